#!/usr/bin/env bash
# Runs every fuzz target in turn, each for the given time, such as 3m.
# Go keeps a finding under the package's testdata, where it is a test from then on.
set -euo pipefail
cd "$(dirname "$0")/.."

for package in $(go list ./...); do
  for target in $(go test -list '^Fuzz' "$package" | grep '^Fuzz' || true); do
    echo "== $package $target"
    go test -run '^$' -fuzz "^$target\$" -fuzztime "${1:?usage: fuzz.sh TIME}" -fuzzminimizetime 2s "$package"
  done
done
