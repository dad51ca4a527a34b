#!/bin/bash
# Another project takes tao with FetchContent, from a local git URL.
source "$(dirname "$0")/lib.sh"

copy_sources checkout
quietly git -C checkout init
quietly git -C checkout add .
quietly git -C checkout -c user.name=test -c user.email=test@localhost commit -m Sources

mkdir host
cp checkout/examples/embedding/emulator.c host
cat >host/CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.21)
project(host C)
include(FetchContent)
FetchContent_Declare(tao GIT_REPOSITORY file://$PWD/checkout GIT_TAG $(git -C checkout rev-parse HEAD))
FetchContent_MakeAvailable(tao)
add_executable(emulator emulator.c)
target_link_libraries(emulator PRIVATE tao::tao)
add_custom_target(tests) # a name that tao must leave to its host
file(GENERATE OUTPUT where CONTENT \$<TARGET_FILE:tao::cli>)
END
quietly cmake -S host -B host/build
commands=$(ninja -C host/build -t commands emulator)
contains "$(grep 'uarch/core/core\.c$' <<<"$commands")" ' -O2 '
lacks "$(grep 'host/emulator\.c$' <<<"$commands")" ' -O'
quietly cmake --build host/build
absent host/build/compile_commands.json
rm -rf checkout

runs_the_example host/build/emulator
does_the_main_job "$(<host/build/where)"
quietly cmake --install host/build --prefix "$PWD/prefix"
rm -rf host
does_the_main_job prefix/bin/tao
imports_the_package "$PWD/prefix/lib/python3/dist-packages"
builds_the_example_with_cmake "$PWD/prefix"
echo 'FetchContent: passed'
