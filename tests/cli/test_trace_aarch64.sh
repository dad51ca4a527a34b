#!/bin/bash
source "$(dirname "$0")/lib.sh"
ISA=aarch64
source "$ROOT/tests/cli/recording.sh"
