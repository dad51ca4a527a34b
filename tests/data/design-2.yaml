format_version: 2
name: design-2
fetch_width: 4
rob_size: 128
branch_predictor: tournament
gem5: 25.1
clock: 3GHz
l1d: {size: 64KiB, assoc: 8}
l1i: {size: 32KiB, assoc: 8}
l2: {size: 1MiB, assoc: 8, latency: 14, response_latency: 2, prefetcher: stride+bop,
     stride.degree: 8}
core:
  squash_width: unlimited
  fetch_to_decode: 3
pipelined: {int_div: true}
queue1: {entries: 20, copies: 2}
queue2: {entries: 12}
unit1: {queue: 1, count: 2, int_alu: 1, int_mult: yes, int_div: 9}
unit2: {queue: 2, count: 1, mem_read: 2, mem_write: 2}
branch: {return_stack: 0}
btb: {entries: 1024}
l3: {size: 6MiB, assoc: 12, policy: rrip}
membus: {clock: 1GHz}
dram: {kind: ddr4_2400_8x8, channels: 2, tcl: 15.5ns}
extra: {unmodelled: x0123456789ab}
unmodelled:
  - part: system.l1d.prefetcher
    what: SignaturePathPrefetcher
    treated_as: "no prefetcher"
no_range: true
