#!/bin/bash
# Damaged and foreign HDF5 files get one line, with none of the library's own words.
source "$(dirname "$0")/lib.sh"

# HDF5 1.10 leaks an object's header when its checksum is wrong.
export ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0
data=$ROOT/tests/data

# damage FROM OFFSET TO
damage() {
    cp "$1" "$3"
    printf '\377\377\377' | dd of="$3" bs=1 seek="$2" conv=notrunc status=none
}

cp "$data/dataset-1.h5" dataset.h5
damage dataset.h5 109 absurd.h5 # the size of the root's header
damage "$data/model-1.h5" 12 superblock.h5
damage "$data/model-1.h5" 60 root.h5
head -c 4000 "$data/model-1.h5" >short.h5
head -c 8 "$data/model-1.h5" >signature.h5

for file in *.h5; do
    refuses "$file: " tao info "$file"
    refuses "$file: " tao simulate "$data/golden.trace" --model "$file"
    refuses "$file: " tao finetune --uarch B "$data/golden.trace" --from "$file" -o out
done
refuses 'without checksums' tao info absurd.h5
absent out
