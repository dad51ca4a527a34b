#!/bin/bash
source "$(dirname "$0")/lib.sh"
ISA=riscv64
source "$ROOT/tests/cli/recording.sh"
