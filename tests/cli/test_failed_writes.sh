#!/bin/bash
# A full disk or a closed pipe gets one line or silence, and never harms an existing output.
source "$(dirname "$0")/lib.sh"

cp "$ROOT/tests/data/golden.trace" in.trace
tao export in.trace >in.csv
printf 'trace,start,count,cycles\nin.trace,0,5000,9000\nin.trace,5000,5000,8000\n' >measured.csv
mkdir out

# No file may grow. Standard error goes through a pipe, which the limit does not touch.
without_room() { { (ulimit -f 0 && exec "$@") 2>&1 >/dev/null | cat >&2; }; }

# keeps_output NAME COMMAND...: the command's last argument is to be the output.
keeps_output() {
    local file=out/$1
    # ThreadSanitizer writes a file of its own before the program starts.
    if ! grep -q __tsan_init "$TAO"; then
        echo old >"$file"
        exits 1 without_room "${@:2}" "$file"
        contains "$ERR" 'File too large'
        equal "$(ls -A out)" "$1"
        equal "$(<"$file")" old
    fi

    ln -sf /dev/full "$file"
    exits 1 "${@:2}" "$file"
    contains "${ERR##*$'\n'}" "$file: cannot write: No space left on device"
    rm "$file"

    exits 1 "${@:2}" "missing/$1"
    contains "${ERR##*$'\n'}" 'No such file or directory'
}

keeps_output a.trace tao import in.csv -o
keeps_output a.trace tao label in.trace -o
keeps_output a.trace tao align in.trace in.csv -o
keeps_output a.h5 tao dataset in.trace --count 100 -o
keeps_output a.html tao simulate in.trace --mode reference --report
keeps_output a.csv tao sweep in.trace --vary rob_size=32,64 --csv
keeps_output a.html tao sweep in.trace --vary rob_size=32,64 --report
keeps_output a.yaml tao calibrate measured.csv --passes 4 -o
keeps_output a.h5 tao finetune --uarch B in.trace --keep-core --instructions 5k -o
mkdir A C
for design in A C; do
    tao label in.trace --uarch $design -o $design/one.trace
done
keeps_output a.h5 tao pretrain --uarch A --data A --uarch C --data C --instructions 5k -o

to_full_disk() { "$@" >/dev/full; }
refuses 'No space left on device' to_full_disk tao --help
refuses 'No space left on device' to_full_disk tao export in.trace
refuses 'No space left on device' to_full_disk tao info in.trace
refuses 'No space left on device' to_full_disk tao simulate in.trace --mode reference --json

into_head() { env --default-signal=PIPE "$@" | head -1; }
exits 141 into_head tao export in.trace
equal "$ERR" ''

# Devices and standard output are written directly.
succeeds tao import in.csv -o /dev/null
tao import in.csv -o - | tao export - | cmp - in.csv
