#!/usr/bin/env bash
# Runs the arm64 build under qemu-user: the kernels against their twins, the arena, the golden
# files, and the command against this machine's own. It needs Debian's qemu-user.
#
# The emulated processor has nothing past ARMv8.0, and its pages are 16 KiB, as on a Mac.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CGO_ENABLED=0 QEMU_CPU=cortex-a53 QEMU_PAGESIZE=16384

emulated_test() { GOARCH=arm64 go test -trimpath -exec qemu-aarch64 "$@"; }

GOARCH=arm64 go vet -trimpath ./internal/machine/...
emulated_test ./internal/machine/kernel ./internal/machine/arena
emulated_test -short -run 'Golden|EveryBuildWritesTheSameBytes' ./pkg/mdz

go build -trimpath -o "$work/native" ./cmd/mdz
GOARCH=arm64 go build -trimpath -o "$work/arm64" ./cmd/mdz

# Prose, source code and a log take different kernels.
cat README.md docs/*.md >"$work/prose"
find internal pkg -name '*.go' -exec cat {} + >"$work/source"
awk 'BEGIN {
  for (i = 0; i < 20000; i++)
    printf "10.%d.%d.%d [%02d:%02d:%02d] \"GET /the/page/%d\" %d id=%08x\n",
      rand() * 4, rand() * 256, rand() * 256, i / 3600, i / 60 % 60, i % 60, rand() * rand() * 900, i % 97 ? 200 : 404, rand() * 2^31
}' >"$work/log"

cd "$work"
for text in prose source log; do
  ./native -c "$text" >"$text.mdz"
  ./native grep -n -e the -e 404 "$text.mdz" >"$text.found"
  for tier in neon portable; do
    export MDZ_CPU=$tier
    qemu-aarch64 ./arm64 -c "$text" | cmp - "$text.mdz"
    qemu-aarch64 ./arm64 -dc "$text.mdz" | cmp - "$text"
    qemu-aarch64 ./arm64 grep -n -e the -e 404 "$text.mdz" | cmp - "$text.found"
    unset MDZ_CPU
  done
done
echo "arm64: the same bytes"
