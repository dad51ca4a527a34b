#!/bin/bash
# The Python package, as the build leaves it.
source "$(dirname "$0")/../cli/lib.sh"
! sanitized || skip 'Python cannot load a library that was built with sanitizers'

cp "$ROOT/examples/bfs.trace" "$ROOT/examples/kernels/sort.trace" .
# -S leaves Python only its standard library.
PYTHONPATH=$(dirname "$TAO")/python /usr/bin/python3 -BS "$ROOT/tests/python/package_cases.py"
