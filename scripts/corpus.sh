#!/usr/bin/env bash
# Builds benchmark texts in the given directory from Debian's packages, and puts the Linux
# source in its folder named source. It downloads and unpacks them, and installs nothing.
# Run apt-get update first.
set -euo pipefail
export LC_ALL=C

target=${1:?usage: corpus.sh DIRECTORY}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir texts

# current NAME PREFIX prints the versioned package that NAME depends on.
current() {
  apt-cache depends "$1" | awk -v prefix="$2" '$1 == "Depends:" && index($2, prefix) == 1 && !found++ { print $2 }'
}

kernel=$(current linux-doc linux-doc-)
linux=$(current linux-source linux-source-)
apt-get download -qq "$kernel" "$linux" "$(current python3-doc python3.)" libgtk-3-dev python3-statsmodels \
  bible-kjv bible-kjv-text dict-gcide fortunes-ru fortunes-zh \
  python3-botocore tor-geoipdb manpages-ja iso-codes ieee-data perl-modules-"$(perl -e 'printf "%vd", $^V' | cut -d. -f1,2)" git
for package in *.deb; do
  dpkg-deb -x "$package" root
done
share=root/usr/share

# joined COMMAND FIND-ARGUMENTS... runs the command on the files, in byte order of their names.
joined() {
  find "${@:2}" -type f -print0 | sort -z | xargs -0 "$1"
}

root/usr/bin/bible -p root/usr/lib -f gen1:1-rev22:21 | cut -d' ' -f2- >texts/kjv.txt
joined zcat "$share/doc/$kernel/Documentation" -name '*.rst.gz' -not -path '*/translations/*' >texts/kernel.txt
joined cat "$share/games/fortunes/ru" -not -name '*.dat' >texts/russian.txt
cp "$share/games/fortunes/chinese" texts/chinese.txt
joined zcat "$share/man/ja" -name '*.gz' >texts/japanese.txt
zcat "$share/dictd/gcide.dict.dz" >texts/dictionary.txt
joined cat "$share/iso-codes/json" -name 'iso_*.json' >texts/iso-codes.json
cp "$share/ieee-data/oui.csv" texts/oui.csv
joined cat "$share/perl" -name '*.pm' >texts/perl-source.txt
dpkg-deb --fsys-tarfile iso-codes_*.deb >texts/iso-codes.tar
cp root/usr/bin/git texts/git.bin
joined cat "$share"/doc/python3.*/html -path '*/library/[a-l]*.html' >texts/python.html
joined cat "$share/gir-1.0" -name '*.gir' >texts/gtk.xml
joined cat root/usr/lib/python3/dist-packages/statsmodels -name '*.csv' >texts/numbers.csv
joined cat root/usr/lib/python3/dist-packages/botocore/data -path '*/data/[e-f]*' -name 'service-2.json' >texts/services.json
cp "$share/tor/geoip" texts/ipv4-ranges.csv
cp "$share/tor/geoip6" texts/ipv6-ranges.csv

mkdir texts/source
mv "root/usr/src/$linux.tar.xz" texts/source
tar -xf "texts/source/$linux.tar.xz" "$linux/kernel" "$linux/mm" "$linux/arch/arm/boot/dts"
joined cat "$linux/kernel" "$linux/mm" -name '*.[ch]' >texts/c-source.txt
joined cat "$linux/arch" -name '*.dts*' >texts/device-trees.txt

# json_lines ENCODING makes a record of each 2,000 characters or so. In ascii, other characters become \u escapes.
json_lines() {
  perl -MJSON::PP -CI -e '
    my $encoding = shift;
    my $json = JSON::PP->new->canonical->$encoding;
    my ($id, $text) = (0, "");
    while (<STDIN>) {
      $text .= $_;
      next if length $text < 2000 and not eof;
      print $json->encode({id => $id++, text => $text}), "\n";
      $text = "";
    }' "$1"
}
json_lines utf8 <texts/kjv.txt >texts/kjv.jsonl
json_lines utf8 <texts/russian.txt >texts/russian.jsonl
json_lines ascii <texts/russian.txt >texts/russian-escaped.jsonl

# No package holds a real server log, so this one is made up, by a generator that every awk runs alike.
awk 'function pick(n) { seed = seed * 16807 % 2147483647; return seed % n }
BEGIN {
  seed = 1
  split("/api/v1/users/ /static/img/ /index.html?q= /api/v1/orders/ /login?next=", paths, " ")
  split("Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0|curl/8.1.2|Mozilla/5.0 (iPhone) Safari/604.1", agents, "|")
  for (line = 0; line < 150000; line++) {
    now += pick(2); host = pick(3000)
    printf "10.%d.%d.%d - - [12/Mar/2025:%02d:%02d:%02d +0000] \"GET %s%d HTTP/1.1\" %d %d \"-\" \"%s\"\n",
      host % 7, host * 31 % 251, host % 241, now / 3600, now / 60 % 60, now % 60,
      paths[1 + pick(5)], pick(5000), pick(10) ? 200 : 404, pick(20000), agents[1 + pick(3)]
  }
}' >texts/made-up.log

cd "$OLDPWD"
mkdir -p "$target"
cp -R "$work"/texts/* "$target"
