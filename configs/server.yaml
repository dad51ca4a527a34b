# The baseline of a typical recent paper, as gem5 25.1 runs it: wide, deep, with three levels of
# cache. It is no real processor.
format_version: 2
gem5: 25.1
clock: 4GHz
fetch_width: 6
rob_size: 512
core:
  decode_width: 6
  commit_width: 6
  squash_width: unlimited
  fetch_to_decode: 4
  decode_to_rename: 3
  fetch_queue: 64
  issue_queue: 160
  load_queue: 192
  store_queue: 112
  int_registers: 280
  float_registers: 280
  vector_registers: 280

branch_predictor: tage_sc_l_64kb
branch: {return_stack: 32}
btb: {entries: 8192, assoc: 4}

l1i: {size: 32KiB, assoc: 8, latency: 2, mshrs: 8, targets: 16, writeback_clean: false}
l1d: {size: 48KiB, assoc: 12, latency: 4, mshrs: 16, targets: 16, prefetcher: stride}
l2: {size: 1280KiB, assoc: 20, latency: 14, mshrs: 32, targets: 16, prefetcher: bop}
l3: {size: 6MiB, assoc: 12, latency: 36, mshrs: 64, targets: 16, policy: rrip}
dram: {kind: ddr4_2400_16x4, channels: 2}
