#!/usr/bin/env bash
# Fuzzes every parser in turn, each for the given time: scripts/fuzz.sh 20s
set -euo pipefail
cd "$(dirname "$0")/.."
grep -rEo --include='*_test.go' --exclude-dir=.deps '^func Fuzz\w+' . | sort | while IFS=: read -r file declaration; do
	target=${declaration#func }
	echo "== ${file%/*} $target"
	scripts/go test -run '^$' -fuzz "^$target\$" -fuzztime "$1" "./${file%/*}" </dev/null | tail -n 20
done
