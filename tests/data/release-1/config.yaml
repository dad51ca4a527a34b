fetch_width: 3
rob_size: 96
branch_predictor: bimode
l1d: {size: 32KiB, assoc: 4}
l1i: {size: 16KiB, assoc: 4}
l2: {size: 1MiB, assoc: 4}
core:
  dram_refresh_interval: 31200
  dram_refresh_cycles: 1040
  dram_latency: 167
  dram_activate_latency: 55
  dram_precharge_latency: 56
  dram_burst_latency: 20
extra: {cpu_wbWidth: 4}
