#!/bin/bash
source "$(dirname "$0")/lib.sh"
ISA=x86_64
source "$ROOT/tests/cli/recording.sh"
