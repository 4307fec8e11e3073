#!/usr/bin/env bash
# Makes the two Linux archives in build/, and tries each of them somewhere else.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/packages.sh
. scripts/packages.sh
[ "$(uname)" = Linux ] || { say "make package is for Linux; docs/install.md has the steps for other systems."; exit 1; }
have patchelf || install_packages patchelf patchelf patchelf

release=$(build/shadowfix --version | cut -d' ' -f2)-linux-$(go env GOARCH)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

# bundled lists the libraries to ship: those from .deps or, with the system's
# OpenCV, that alone, since its own needs are the distribution's to meet.
bundled() {
	ldd build/shadowfix | awk -v deps="$(cd .deps && pwd -P)/" 'index($3, deps) == 1 || $1 ~ /^libopencv_/ { print $3 }'
}

# ldd lists a library once even if it is needed under two names, as OpenBLAS is.
link_aliases() {
	local library name
	for library in "$1"/*; do
		for name in $(patchelf --print-needed "$library"); do
			if [ ! -e "$1/$name" ] && [ -e ".deps/lib/$name" ]; then
				ln -s "$(basename "$(bundled | xargs -d '\n' -I{} find -L {} -samefile ".deps/lib/$name")")" "$1/$name"
			fi
		done
	done
}

desktop() {
	local dir=$stage/shadowfix-$release library
	install -D build/shadowfix "$dir/bin/shadowfix"
	install -D -m 644 packaging/shadowfix.desktop "$dir/share/applications/shadowfix.desktop"
	install -D -m 644 assets/icon.png "$dir/share/pixmaps/shadowfix.png"
	install packaging/install.sh "$dir"
	cp -r README.md LICENSE docs "$dir"
	mkdir "$dir/lib"
	shopt -s nullglob
	# shellcheck disable=SC2016
	bundled | while read -r library; do
		install -m 755 "$library" "$dir/lib"
		case $(patchelf --print-rpath "$library") in
		'$ORIGIN/.' | '$ORIGIN') ;;
		*) patchelf --set-rpath '$ORIGIN' "$dir/lib/${library##*/}" ;;
		esac
		realpath "$library"
	done | xargs -d '\n' scripts/notices.sh build/shadowfix >"$dir/NOTICES"
	link_aliases "$dir/lib"
	# shellcheck disable=SC2016
	patchelf --set-rpath '$ORIGIN/../lib' "$dir/bin/shadowfix"
}

headless() {
	local dir=$stage/shadowfix-headless-$release
	go build -tags nocv,nogui -ldflags '-s -w' -o "$dir/bin/shadowfix" .
	cp LICENSE packaging/*.service "$dir"
	scripts/notices.sh "$dir/bin/shadowfix" >"$dir/NOTICES"
}

# archive NAME packs a staged folder, and runs the demo from a copy that can see nothing of the checkout.
archive() {
	tar -C "$stage" --owner=0 --group=0 -czf "build/$1.tar.gz" "$1"
	rm -r "${stage:?}/$1"
	mkdir -p "$stage/elsewhere"
	tar -C "$stage/elsewhere" -xzf "build/$1.tar.gz"
	if ldd "$stage/elsewhere/$1/bin/shadowfix" | grep -F -e 'not found' -e "$(cd .deps && pwd -P)/"; then
		say "$1 needs libraries that it does not hold."
		exit 1
	fi
	(cd "$stage/elsewhere" && env -i "$1/bin/shadowfix" demo >/dev/null)
	du -h "build/$1.tar.gz"
}

desktop
archive "shadowfix-$release"
headless
archive "shadowfix-headless-$release"
