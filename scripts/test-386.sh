#!/usr/bin/env bash
# Runs the short tests as 32-bit programs.
#
# Some kernels run none, and Go's 386 runtime crashes under Debian 12's
# qemu-user. The library's tests then run in an emulated machine with Debian's
# kernel, which needs qemu-system-x86 and cpio.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

GOARCH=386 go build -o "$work/mdz" ./cmd/mdz
if "$work/mdz" --version 2>/dev/null; then
  GOARCH=386 go test -short ./...
  exit
fi
GOARCH=386 go vet ./...

root=$work/root
mkdir -p "$root"/{src,dev,proc,tmp}
git ls-files -z docs '*testdata/*' | xargs -0 cp --parents -t "$root/src"
packages=$(go list -f '{{if or .TestGoFiles .XTestGoFiles}}{{.Dir}}{{end}}' ./internal/... ./pkg/... | sed "s|^$PWD/||" | xargs)
for package in $packages; do
  GOARCH=386 go test -c -o "$root/src/$package/run.test" "./$package"
done

(
  cd "$work"
  kernel=$(apt-cache depends linux-image-cloud-amd64 | awk '/Depends: linux-image-/ { print $2; exit }')
  apt-get download -qq "$kernel" busybox-static 2>&1 | { grep -v '^W:' || true; }
  for deb in *.deb; do dpkg-deb -x "$deb" debs; done
  cp "$(find debs -path '*/bin/busybox' -type f | head -n 1)" "$root/busybox"
)
cat >"$root/init" <<INIT
#!/busybox sh
/busybox mount -t devtmpfs dev /dev
/busybox mount -t proc proc /proc
verdict=passed
for package in $packages; do
  echo "386: \$package"
  (cd /src/\$package && ./run.test -test.short -test.timeout 30m) || verdict=failed
done
echo "386: all \$verdict"
/busybox reboot -f
INIT
chmod +x "$root/init"
(cd "$root" && find . | cpio --quiet -o -H newc) >"$work/initramfs"

timeout 40m qemu-system-x86_64 -cpu max -m 2G -smp 2 -nic none -display none -serial stdio -no-reboot \
  -kernel "$work"/debs/boot/vmlinuz-* -initrd "$work/initramfs" -append 'console=ttyS0 quiet panic=-1' </dev/null | tee "$work/log"
grep -q '^386: all passed' "$work/log"
