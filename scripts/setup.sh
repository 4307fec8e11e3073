#!/usr/bin/env bash
# Readies this machine to build Shadowfix and writes .deps/env, the build
# environment that scripts/go passes to Go. Quick when there is nothing to do.
#
#   scripts/setup.sh         what a build needs
#   scripts/setup.sh test    also what the tests drive: Xvfb, Openbox, Mosquitto, tshark,
#                            Chromium, Poppler, fonts, NumPy and MicroPython
#   scripts/setup.sh lint    also ruff and mypy
#
# TAGS=nocv or TAGS="nocv nogui" skips the set-up of what is left out.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/packages.sh
. scripts/packages.sh

mkdir -p .deps
deps=$(cd .deps && pwd -P)
tags=" ${TAGS:-} "
tags=${tags//,/ }
pkg_config_dir=

tagged() { [[ $tags == *" $1 "* ]]; }

conda_tool() {
	local tool
	for tool in micromamba mamba conda; do have "$tool" && echo "$tool" && return 0; done
	return 1
}

window_libraries() {
	[ "$(uname)" = Linux ] || return 0
	have pkg-config && have c++ && pkg-config --exists gl x11 xcursor xrandr xinerama xi xxf86vm xkbcommon && return 0
	install_packages \
		"g++ pkg-config libgl1-mesa-dev libgl1-mesa-dri xorg-dev libxkbcommon-dev" \
		"gcc-c++ pkgconf mesa-libGL-devel mesa-dri-drivers libXcursor-devel libXrandr-devel libXinerama-devel libXi-devel libXxf86vm-devel libxkbcommon-devel" \
		"pkgconf mesa libxcursor libxrandr libxinerama libxi libxxf86vm libxkbcommon"
}

test_programs() {
	[ "$(uname)" = Linux ] || return 0
	local program
	for program in Xvfb xauth openbox xdotool mosquitto tshark chromium pdftotext; do
		PATH=$PATH:/usr/sbin have "$program" && continue
		install_packages \
			"xvfb xauth openbox xdotool libgl1-mesa-dri mosquitto tshark chromium poppler-utils" \
			"xorg-x11-server-Xvfb xorg-x11-xauth openbox xdotool mosquitto wireshark-cli chromium poppler-utils" \
			"xorg-server-xvfb xorg-xauth openbox xdotool mosquitto wireshark-cli chromium poppler"
		return
	done
}

# Names in Chinese and Arabic are drawn with the system's fonts.
test_fonts() {
	[ "$(uname)" = Linux ] || return 0
	have fc-list && [ -n "$(fc-list :lang=zh)" ] && [ -n "$(fc-list :lang=ar)" ] && return 0
	install_packages \
		"fontconfig fonts-dejavu-core fonts-wqy-microhei" \
		"fontconfig dejavu-sans-fonts wqy-microhei-fonts" \
		"fontconfig ttf-dejavu wqy-microhei"
}

# Python with NumPy runs the example method, and ruff and mypy check it.
python_tools() {
	local PATH=$deps/python/bin:$PATH tool
	have ruff && have mypy && python3 -c 'import numpy' 2>/dev/null && return 0
	if tool=$(conda_tool); then
		say "Installing Python, NumPy, ruff and mypy from conda-forge into .deps/ with $tool."
		rm -rf "${deps:?}/python"
		"$tool" create -y -q -p "$deps/python" --override-channels -c conda-forge python=3.12 numpy ruff mypy >&2 && return 0
	fi
	have mypy && python3 -c 'import numpy' 2>/dev/null ||
		install_packages "python3-numpy mypy" "python3-numpy python3-mypy ruff" "python-numpy mypy ruff"
}

# MicroPython runs the firmware of the ESP32 kit in its tests.
micropython_interpreter() {
	local PATH=$deps/micropython/bin:$PATH tool
	have micropython && return 0
	if tool=$(conda_tool); then
		say "Installing MicroPython from conda-forge into .deps/ with $tool."
		rm -rf "${deps:?}/micropython"
		"$tool" create -y -q -p "$deps/micropython" --override-channels -c conda-forge micropython >&2 && return 0
	fi
	install_packages micropython micropython micropython
}

# gocv needs OpenCV 4.7 for ArUco, and some later releases break it, so the
# last word is the compiler's. A failure is remembered for that version.
system_opencv() {
	have pkg-config && pkg-config --atleast-version=4.7 opencv4 2>/dev/null || return 1
	local refused
	refused=$deps/refused-opencv-$(pkg-config --modversion opencv4)
	[ ! -e "$refused" ] || return 1
	go mod download gocv.io/x/gocv || return 1
	CGO_CXXFLAGS=$(cxx_flags) go build gocv.io/x/gocv 2>"$refused" && rm "$refused"
}

# The prefix also holds GL and X11, which must be the system's to match its
# drivers. So OpenCV is loaded through a folder of links that leaves them out.
link_libraries() {
	[ ! -e "$2/.linked" ] || return 0
	local library name system
	system=$(PATH=$PATH:/sbin ldconfig -p 2>/dev/null || true)
	mkdir -p "$2"
	for library in "$1"/*.so* "$1"/*.dylib; do
		name=${library##*/}
		case $name in
		libGL* | libEGL* | libOpenGL* | libX* | libxcb* | libxkb* | libdrm* | libwayland*)
			[[ $system != *"${name%%.so*}.so"* ]] || continue ;;
		esac
		[ ! -e "$library" ] || ln -sf "$library" "$2/"
	done
	touch "$2/.linked"
}

conda_opencv() {
	local prefix=$deps/opencv tool
	have pkg-config && have c++ || return 1
	if ! grep -qsx "prefix=$prefix" "$prefix/lib/pkgconfig/opencv4.pc"; then
		tool=$(conda_tool) || return 1
		say "Installing OpenCV 4.11 from conda-forge into .deps/ (1 GB) with $tool."
		rm -rf "$prefix" "${deps:?}/lib"
		"$tool" create -y -q -p "$prefix" --override-channels -c conda-forge 'libopencv=4.11.0=headless*' >&2 || return 1
	fi
	pkg_config_dir=$deps/pkgconfig
	mkdir -p "$pkg_config_dir"
	link_libraries "$prefix/lib" "$deps/lib"
	local library libs=
	for library in highgui videoio video objdetect calib3d imgcodecs features2d dnn flann photo imgproc core; do
		libs+=" -lopencv_$library"
	done
	cat >"$pkg_config_dir/opencv4.pc" <<-PC
		Name: OpenCV
		Description: OpenCV from conda-forge
		Version: 4.11.0
		Libs: -L$deps/lib -Wl,-rpath,$deps/lib -Wl,-rpath-link,$prefix/lib$libs
		Cflags: -I$prefix/include/opencv4
	PC
}

# Go's cache does not notice what pkg-config answers. These flags reach gocv
# alone, so naming the OpenCV in them rebuilds gocv, and only gocv, when it moves.
cxx_flags() {
	local -x PKG_CONFIG_PATH=$pkg_config_dir:${PKG_CONFIG_PATH:-}
	local sum
	sum=$({ pkg-config --modversion opencv4 && pkg-config --cflags --libs opencv4; } | cksum)
	echo "-O1 -DSHADOWFIX_OPENCV=${sum%% *}"
}

if ! tagged nogui && ! window_libraries; then
	say 'Or build without the window: make build TAGS="nocv nogui"'
	exit 1
fi
if [ "${1:-}" = test ] && ! { test_programs && test_fonts && micropython_interpreter; }; then
	say "The tests that need them will be skipped."
fi
if [[ ${1:-} == test || ${1:-} == lint ]] && ! python_tools; then
	say "Without them, Python is neither run nor checked."
fi
if ! tagged nocv && ! system_opencv && ! conda_opencv; then
	tags+="nocv "
	say "Building without the camera: no usable OpenCV was found. To get the camera,"
	say "install micromamba, mamba or conda (or OpenCV 4.11) and run make again."
fi

{
	printf 'export SHADOWFIX_TAGS=%q\n' "$(echo "$tags" | xargs | tr ' ' ,)"
	tagged nocv || printf 'export CGO_CXXFLAGS=%q\n' "$(cxx_flags)"
	# shellcheck disable=SC2016
	[ -z "$pkg_config_dir" ] || printf 'export PKG_CONFIG_PATH=%q${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}\n' "$pkg_config_dir"
} >"$deps/env.$$"
mv "$deps/env.$$" "$deps/env"
