#!/usr/bin/env bash
# Builds the release archives, the Debian packages and their checksums in dist/.
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

version=${1:?usage: dist.sh VERSION}
dist=$PWD/dist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rm -rf "$dist"
mkdir "$dist"
export SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git log -1 --format=%ct)}

common=$work/common
go run ./scripts/manual "$common"
cp -r README.md docs "$common"

# The programs are static, so they carry the notices of what they link.
{
  echo "== Go"
  cat "$(go env GOROOT)/LICENSE"
  for os in linux windows; do
    GOOS=$os go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/...
  done | sort -u | while read -r module directory; do
    printf '\n== %s\n' "$module"
    find "$directory" -maxdepth 1 -name 'NOTICE*' -exec cat {} +
    cat "$directory"/LICEN[CS]E*
  done
} >"$common/THIRD-PARTY-NOTICES"

# Windows has no links that a zip file could hold, so there the other names are scripts.
add_other_names() {
  local directory=$1 os=$2
  if [[ $os == windows ]]; then
    printf '@"%%~dp0mdz.exe" -d %%*\r\n' >"$directory/unmdz.cmd"
    printf '@"%%~dp0mdz.exe" -dc %%*\r\n' >"$directory/mdzcat.cmd"
  else
    ln -s mdz "$directory/unmdz"
    ln -s mdz "$directory/mdzcat"
  fi
}

debian_package() {
  local from=$1 arch=$2 root=$work/deb-$2
  install -D -t "$root/usr/bin" "$from/mdz" "$from/mdz-remote"
  add_other_names "$root/usr/bin" linux
  install -Dm644 -t "$root/usr/share/man/man1" "$from"/man/*
  gzip -9n "$root"/usr/share/man/man1/*
  install -Dm644 "$from/completions/mdz.bash" "$root/usr/share/bash-completion/completions/mdz"
  install -Dm644 -t "$root/usr/share/zsh/vendor-completions" "$from/completions/_mdz"
  install -Dm644 -t "$root/usr/share/fish/vendor_completions.d" "$from/completions/mdz.fish"
  install -Dm644 -t "$root/usr/share/doc/mdz" "$from/README.md" "$from/THIRD-PARTY-NOTICES"
  cp -r "$from/docs" "$root/usr/share/doc/mdz"
  mkdir "$root/DEBIAN"
  cat >"$root/DEBIAN/control" <<CONTROL
Package: mdz
Version: $version
Architecture: $arch
Maintainer: $(git log -1 --format='%an <%ae>')
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Section: utils
Priority: optional
Description: text compressor whose files can be searched and repaired
 mdz codes words and phrases with multi-delimiter codewords, so that a file
 can be searched, read from the middle and repaired without unpacking it.
CONTROL
  dpkg-deb --root-owner-group -Zxz --build "$root" "$dist/mdz_${version}_$arch.deb" >/dev/null
}

for os in linux darwin windows; do
  for arch in amd64 arm64; do
    name=mdz-$version-$os-$arch
    cp -r "$common" "$work/$name"
    CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -o "$work/$name/" \
      -ldflags "-s -w -X github.com/mdz/mdz/internal/cli.version=$version" ./cmd/...
    add_other_names "$work/$name" "$os"
    case $os in
    windows) (cd "$work" && zip -qrX "$dist/$name.zip" "$name") ;;
    *) tar -C "$work" --sort=name --owner=0 --group=0 --mtime="@$SOURCE_DATE_EPOCH" -czf "$dist/$name.tar.gz" "$name" ;;
    esac
    if [[ $os == linux ]]; then
      debian_package "$work/$name" "$arch"
    fi
  done
done
(cd "$dist" && sha256sum mdz* >SHA256SUMS)
ls "$dist"
