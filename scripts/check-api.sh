#!/usr/bin/env bash
# Fails if the exported Go API would break a program that was written for the last release.
# With --record, run on the commit of a release, it makes that commit the baseline instead.
set -euo pipefail
cd "$(dirname "$0")/.."
apidiff=${1:?usage: check-api.sh APIDIFF [--record]}
baseline=testdata/released-api.zip
module=$(go list -m)
export GOFLAGS=-trimpath # The baseline names source files, and must not name the checkout.

log=$(mktemp)
trap 'rm -f "$log"' EXIT

# apidiff mentions each internal package that it leaves out.
quietly() {
  "$@" 2>"$log" || {
    cat "$log" >&2
    return 1
  }
}

if [[ ${2:-} == --record ]]; then
  quietly "$apidiff" -m -w "$baseline" "$module"
  exit
fi

# apidiff exits with 0 whatever it finds.
breaks=$(quietly "$apidiff" -m -incompatible "$baseline" "$module")
if [[ -n $breaks ]]; then
  printf 'These changes break the released API:\n%s\n' "$breaks" >&2
  exit 1
fi
echo "ok: the released API still holds"
