# The core table was fitted by tao calibrate.
fetch_width: 3
rob_size: 80
branch_predictor: tage_sc_l
l1d: {size: 48KiB, assoc: 6}
l1i: {size: 16KiB, assoc: 2}
l2: {size: 2MiB, assoc: 16}
dtlb: {entries: 64, assoc: 8}
itlb: {entries: 32, assoc: 2}
core:
  decode_width: 4
  issue_width: 8
  commit_width: 8
  squash_width: 8
  fetch_queue: 32
  issue_queue: 64
  load_queue: 32
  store_queue: 32
  int_alus: 6
  int_multipliers: 2
  fp_adders: 4
  fp_multipliers: 2
  simd_units: 4
  memory_ports: 4
  l1d_mshrs: 4
  l1i_mshrs: 4
  l2_mshrs: 20
  mshr_targets: 20
  dram_banks: 16
  dram_row_lines: 128
  dram_row_accesses: 16
  dram_write_queue: 32
  dram_refresh_interval: 15600
  dram_refresh_cycles: 520
  frame_run: 512
  store_set_period: 250000
  dispatch_latency: 2
  redirect_latency: 2
  trap_latency: 13
  int_alu_latency: 1
  int_multiply_latency: 3
  int_divide_latency: 20
  fp_add_latency: 2
  fp_multiply_latency: 4
  fp_fused_latency: 5
  fp_misc_latency: 3
  fp_divide_latency: 12
  fp_sqrt_latency: 24
  simd_latency: 1
  forward_latency: 1
  l1d_latency: 2
  l1i_latency: 2
  l2_latency: 6
  dram_latency: 120
  dram_activate_latency: 27
  dram_precharge_latency: 28
  dram_burst_latency: 10
  tlb_miss_latency: 30
  wrong_path_loads: false
extra: {prefetcher: stride}
