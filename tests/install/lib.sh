# shellcheck shell=bash
# What the checks of each way to install share. They build a copy of the sources, then delete it.
TAO=/bin/false # only an installed tao may answer
source "$(dirname "${BASH_SOURCE[0]}")/../cli/lib.sh"
export CMAKE_GENERATOR=Ninja CMAKE_BUILD_PARALLEL_LEVEL=${JOBS:-$(nproc)}

copy_sources() {
    mkdir "$1"
    tar -C "$ROOT" -c --exclude=./.git --exclude='./build*' . | tar -C "$1" -x
}

quietly() {
    "$@" >"$SCRATCH/log" 2>&1 || fail "'$*' failed: $(tail -40 "$SCRATCH/log")"
}

# does_the_main_job TAO: records a program and simulates it, which needs the plugin, a design and a
# model.
does_the_main_job() {
    echo 'int main(void) { for (volatile int i = 0; i < 50000; i++) {} }' >loop.c
    aarch64-linux-gnu-gcc -O1 -static loop.c -o loop
    succeeds "$1" trace -o loop.trace -- ./loop
    succeeds "$1" simulate loop.trace --uarch B --json
    json_holds '.instructions > 200000 and .network_instructions > 0 and .design == "B"'
}

# imports_the_package FOLDER
imports_the_package() {
    succeeds env PYTHONPATH="$1" /usr/bin/python3 -BS -c \
        'import tao; print(tao.simulate("loop.trace", uarch="B").model)'
    contains "$OUT" /share/tao/models/
    [[ -f $1/tao/py.typed ]] || fail 'the package is not marked as typed'
}

runs_the_example() {
    succeeds "$@"
    contains "$OUT" 'cycles a load'
}

builds_the_example_with_cmake() {
    quietly cmake -S "$1/share/tao/examples/embedding" -B with-cmake -DCMAKE_PREFIX_PATH="$1"
    quietly cmake --build with-cmake
    runs_the_example with-cmake/emulator
}
