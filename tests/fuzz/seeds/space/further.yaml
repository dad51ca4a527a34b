l3: {size: [0, 6MiB], policy: [lru, rrip]}
l2.prefetcher: [none, stride+bop]
clock: [2GHz, 3GHz]
dram.kind: ddr4_2400
