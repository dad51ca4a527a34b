# gem5 25.1's `se.py --cpu-type O3CPU --caches --l2cache`.
format_version: 2
gem5: 25.1
clock: 2GHz
fetch_width: 8
rob_size: 192
core: {squash_width: unlimited}
branch_predictor: tournament
branch: {shift: 0}
l1i: {size: 32KiB, assoc: 2}
l1d: {size: 64KiB, assoc: 2}
l2: {size: 2MiB, assoc: 8}
dram: {kind: ddr3_1600_8x8}
