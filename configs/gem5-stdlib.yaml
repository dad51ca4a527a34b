# The O3 core and the caches of gem5 25.1's standard library, as its tutorials size them.
format_version: 2
gem5: 25.1
clock: 3GHz
fetch_width: 8
rob_size: 192
core: {squash_width: unlimited}
branch_predictor: tournament
branch: {shift: 0}
l1i: {size: 32KiB, assoc: 8, latency: 1, mshrs: 16, prefetcher: stride, read_only: false}
l1d: {size: 32KiB, assoc: 8, latency: 1, mshrs: 16, prefetcher: stride}
l2: {size: 256KiB, assoc: 16, latency: 10, response_latency: 1, prefetcher: stride}
dram: {kind: ddr4_2400_8x8}
