#!/bin/bash
# cmake --install and the .deb, from one build.
source "$(dirname "$0")/lib.sh"

copy_sources checkout
quietly cmake -S checkout -B checkout/build
quietly cmake --build checkout/build
quietly cmake --install checkout/build --prefix "$PWD/first"
PYTHONUSERBASE=$PWD/user quietly cmake --install checkout/build --prefix "$PWD/user"
PYTHONUSERBASE=$PWD/user succeeds python3 -c 'import tao'
quietly cpack --config checkout/build/CPackConfig.cmake -B packages
lacks "$(<"$SCRATCH/log")" Warning
lacks "$(<checkout/build/compile_commands.json)" '=native'
rm -r checkout

mv first 'moved prefix'
does_the_main_job "$PWD/moved prefix/bin/tao"
imports_the_package "$PWD/moved prefix/lib/python3/dist-packages"
mv 'moved prefix' prefix
prefix=$PWD/prefix
ln -s "$prefix/bin/tao" linked
does_the_main_job ./linked
cmp "$prefix/share/man/man1/tao.1" <(./linked --man-page)
cmp "$prefix/share/bash-completion/completions/tao" <(./linked --bash-completion)

builds_the_example_with_cmake "$prefix"

example=$prefix/share/tao/examples/embedding
PKG_CONFIG_PATH=$(dirname "$(find "$prefix" -name tao.pc)")
export PKG_CONFIG_PATH
read -ra flags < <(pkg-config --cflags --libs tao)
cc -std=c99 -Wall -Wextra -Wpedantic -Werror "$example/emulator.c" "${flags[@]}" -o with-pkg-config
runs_the_example env LD_LIBRARY_PATH="$(pkg-config --variable=libdir tao)" ./with-pkg-config

# The program that docs/library.md shows, as C++.
awk '/^```/ { inside = $0 == "```c"; next } inside' "$ROOT/docs/library.md" >shown.cc
c++ -Wall -Wpedantic -Werror shown.cc "${flags[@]}" -o shown
succeeds env -C "$prefix/share/tao" LD_LIBRARY_PATH="$(pkg-config --variable=libdir tao)" "$PWD/shown"
contains "$OUT" CPI
echo 'cmake --install: passed'

deb=$(echo packages/tao_*.deb)
depends=$(dpkg-deb --field "$deb" Depends)
for package in libargtable2 libcapstone libhdf5 libopenblas libyaml libzstd; do
    contains "$depends" "$package"
done
contains "$(dpkg-deb --field "$deb" Recommends)" qemu-user
contains "$(dpkg-deb --info "$deb" shlibs)" 'libtao 0 tao (>= '
quietly apt-get --simulate --no-install-recommends install "./$deb"
rm -r prefix
dpkg-deb --extract "$deb" unpacked
does_the_main_job unpacked/usr/bin/tao
imports_the_package "$PWD/unpacked/usr/lib/python3/dist-packages"
echo '.deb: passed'
