#!/usr/bin/env bash
# Runs the main job outside the checkout: from the archive and the .deb that
# make dist built, from go install of a clone, and from a separate module.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
arch=$(go env GOARCH)
work=$(mktemp -d)
trap 'kill "${COPROC_PID:-}" 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work"

(cd "$checkout/dist" && sha256sum --quiet -c SHA256SUMS)
cat "$checkout"/docs/*.md >text

# This server gives no ranges, which is enough to show that mdz finds mdz-remote.
coproc { exec /usr/bin/python3 -u -m http.server --bind 127.0.0.1 0 2>/dev/null; }
read -r _ _ _ _ _ port _ <&"${COPROC[0]}"
url=http://127.0.0.1:$port/text.mdz

main_job() {
  "$1" compress -f text
  "$1" decompress -c text.mdz | cmp - text
  "$1" grep -n codeword text.mdz | cmp - <(grep -n codeword text)
  "$1" cat "$url" | cmp - text
  "$1" stats --codes D2,D235,Fib3 text | grep D235 >/dev/null
  echo "ok: $2"
}

other_names() {
  "$1/mdzcat" text.mdz | cmp - text
  "$1/mdzcat" "$url" | cmp - text
  "$1/unmdz" <text.mdz | cmp - text
}

tar -xzf "$checkout"/dist/mdz-*-linux-"$arch".tar.gz
main_job ./mdz-*/mdz "the archive"
other_names ./mdz-*/

dpkg-deb -x "$checkout"/dist/mdz_*_"$arch".deb deb
test -s deb/usr/share/man/man1/mdz-grep.1.gz
main_job deb/usr/bin/mdz "the .deb"
test -s deb/usr/share/man/man1/unmdz.1.gz
other_names deb/usr/bin

git -c advice.detachedHead=false clone -q "file://$checkout" clone
(cd clone && GOBIN=$work/installed go install ./cmd/...)
main_job installed/mdz "go install"

make -s -C clone install DESTDIR="$work/made" PREFIX=/usr
main_job made/usr/bin/mdz "make install"
other_names made/usr/bin

mkdir user
cat >user/main.go <<'GO'
package main

import (
	"io"
	"log"
	"os"

	"github.com/mdz/mdz/pkg/mdz"
)

func main() {
	r, err := mdz.NewReader(os.Stdin)
	if err == nil {
		_, err = io.Copy(os.Stdout, r)
	}
	if err != nil {
		log.Fatal(err)
	}
}
GO
cd user
go mod init user 2>/dev/null
go mod edit -replace "github.com/mdz/mdz=$work/clone"
go mod tidy
go run . <../text.mdz | cmp - ../text
echo "ok: a separate module"
