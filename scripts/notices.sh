#!/usr/bin/env bash
# Prints the licences of all that is in a binary and the libraries beside it:
#   scripts/notices.sh BINARY [LIBRARY...]
set -euo pipefail
cd "$(dirname "$0")/.."
binary=$1
shift

heading() { printf '\n================================================================\n%s\n\n' "$*"; }

# licences DIR DEPTH
licences() {
	find "$1" -maxdepth "$2" -type f \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'notice*' -o -iname 'ofl*' -o -iname 'e[dp]l-v*' -o -iname 'ftl.txt' \) \
		! -name '*.go' ! -path '*/testdata/*' -print0 | sort -z | xargs -0 -r cat
}

field() { sed -n "s/^ *\"$1\": \"\(.*\)\",\?$/\1/p" "$2" | head -n 1; }

echo "Shadowfix is under the MIT licence (LICENSE). It is bundled with the following."
heading "The Go standard library, $(go env GOVERSION)"
licences "$(go env GOROOT)" 1
heading "SQLite is in the public domain."

go version -m "$binary" | awk '$1 == "dep" { print $2 }' | xargs go list -m -f '{{.Path}} {{.Version}} {{.Dir}}' |
	while read -r module version dir; do
		heading "$module $version"
		licences "$dir" 4 # deep enough for the fonts and C code inside a module
		# Some modules hold compiled code of others, and not its licences.
		more=packaging/licences/${module##*/}.txt
		[ ! -f "$more" ] || cat "$more"
	done

for library in "$@"; do
	grep -lsF "\"lib/${library##*/}\"" .deps/opencv/conda-meta/*.json || true
done | sort -u | while read -r record; do
	heading "$(field name "$record") $(field version "$record"), conda-forge build $(field build "$record"): $(field license "$record")"
	texts=$(field extracted_package_dir "$record")/info/licenses
	[ ! -d "$texts" ] || find "$texts" -type f -exec cat {} +
done
