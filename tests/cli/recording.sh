# shellcheck shell=bash
# What must hold of a recording on every ISA. Set $ISA, and source this after lib.sh.
source "$ROOT/tests/cli/qemu.sh"

# QEMU starts a static program much sooner.
"$CC" -O1 -pthread -c "$ROOT/tests/data/guest.c"
"$CC" -pthread -static guest.o -o guest
"$CC" -pthread guest.o -o dynamic
warnings() { tao info t.trace | sed -n 's/^warning  *//p'; }

# The program is left alone.
GREETING='a,b=c' succeeds trace -- guest echo --help '' 'x y' -- <<<input
equal "$OUT" '[guest][echo][--help][][x y][--][a,b=c]input'
equal "$(stored isa)" "${ISA/_/-}"
printf '#!/usr/bin/env -S ./guest echo\n' >through-env
printf '#! %s echo \n' "$PWD/guest" >script
GREETING=hello succeeds trace -- ./through-env a </dev/null
equal "$OUT" '[./guest][echo][./through-env][a][hello]'
GREETING=hello succeeds trace -- ./script </dev/null
equal "$OUT" "[$PWD/guest][echo][./script][hello]"

# Functions of the program and of its libraries are named, though both load where QEMU likes.
succeeds trace -- ./dynamic
succeeds tao simulate t.trace --mode reference --top 300
contains "$OUT" busy_function
contains "$OUT" close
contains "$OUT" 'geo::Grid<long>::sum(int)'

# A steady program records alike, and what the C library does at start-up draws no warning.
succeeds trace -- ./dynamic steps m
equal "$(warnings)" ''
equal "$(stored exit_status)" 0
mv t.trace first.trace
succeeds trace -- ./dynamic steps m
equal "$(rows t.trace | cksum)" "$(rows first.trace | cksum)"

succeeds trace -- ./guest steps mGT
equal "$(warnings)" "two recordings may differ, since the program used the kernel's randomness (getrandom) and the host's clock (clock_gettime, time or the like)"
succeeds trace -- ./guest steps UCAP
for source in /dev/urandom counter timer 'process ID'; do
    contains "$(warnings)" "$source"
done

# works COUNT: how many calls of busy_function so many instructions amount to.
succeeds trace -- ./guest steps rwd
one_work=$(($(stored region_end) - $(stored region_first)))
works() { echo $((($1 + one_work / 20) / one_work)); }

# The second thread takes the place in QEMU that the first has left.
succeeds trace -- ./guest steps IWI
contains "$(warnings)" 'had 4 threads, and only the first was recorded'
contains "$(warnings)" '--thread 2 records'
for thread_works in 1:0 2:1; do
    succeeds trace --thread "${thread_works%:*}" -- ./guest steps IWI
    equal "$(works "$(stored instructions)")" "${thread_works#*:}"
done
refuses 'its last was --thread 1' trace --thread 2 -- ./guest steps I

succeeds trace -- ./guest children
contains "$(warnings)" 'forked 2 child processes'
contains "$(warnings)" 'killed by signal 11'
lacks "$(warnings)" 'may differ'
equal "$(stored exit_signal)" 11
equal "$(($(stored stores) / 100000))" 0

succeeds trace -- ./guest exec
contains "$(warnings)" 'called exec; what followed (/bin/sh) was not recorded'
equal "$(stored exit_status)" 5

succeeds trace --count 300k -- ./guest faults
equal "$(stored instructions)" 300000

# The frame of a signal is no instruction's access.
succeeds trace --count 20M -- ./guest signals
lacks "$(warnings)" accesses

succeeds trace -- ./guest jit
equal "${OUT#* }" 6
equal "$(rows t.trace | grep "^${OUT% *}," | cut -d, -f2 | sort -u | wc -l)" 3

# Markers: the steps, and how much of their work is counted.
for steps_works in wrwdw:1 wcxrwrwwdw:2 'w(w(w)w)w:3' wDwwDw:2 wdrwwdrw:2 wrww:2 'rwdw(w)w:2'; do
    succeeds trace -- ./guest steps "${steps_works%:*}"
    equal "$OUT" 'done'
    equal "$(works $(($(stored region_end) - $(stored region_first))))" "${steps_works#*:}"
done
contains "$(warnings)" 'bound 2 regions'
succeeds trace --thread 1 -- ./guest steps rWdw
equal "$(works $(($(stored region_end) - $(stored region_first))))" 1
succeeds trace --count 10M -- ./guest steps rwdw
contains "$(warnings)" 'markers chose no region'
equal "$(($(stored stores) / 100000))" 2

# A live run counts the same region.
succeeds tao simulate --mode reference --json -- ./guest steps wrwdw
json_holds ".instructions == $one_work and .exit_status == 0 and .warnings == []"
