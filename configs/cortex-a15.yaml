# gem5 25.1's O3_ARM_v7a, which resembles a Cortex-A15. This follows gem5's model, not Arm's core.
format_version: 2
gem5: 25.1
clock: 2GHz
fetch_width: 3
rob_size: 40
core:
  decode_width: 3
  dispatch_width: 6
  fetch_buffer: 16
  fetch_to_decode: 3
  decode_to_rename: 2
  dispatch_latency: 1
  issue_queue: 32
  load_queue: 16
  store_queue: 16
  dependence_shift: 0
  int_registers: 128
  float_registers: 192
  vector_registers: 48

unit1: {count: 2, int_alu: 1}
unit2: {count: 1, int_mult: 3, int_div: 12, system: 3}
unit3: {count: 1, mem_read: 2, float_mem_read: 2}
unit4: {count: 1, mem_write: 2, float_mem_write: 2}
unit5: {count: 2, float_add: 5, float_cmp: 5, float_cvt: 5, float_mult: 4, float_mult_acc: 5,
        float_div: 9, float_misc: 3, float_sqrt: 33,
        simd_add: 4, simd_add_acc: 4, simd_alu: 4, simd_cmp: 4, simd_cvt: 3, simd_misc: 3,
        simd_mult: 5, simd_mult_acc: 5, simd_mat_mult_acc: 5, simd_shift: 3, simd_shift_acc: 3,
        simd_sqrt: 9, simd_float_add: 5, simd_float_alu: 5, simd_float_cmp: 3, simd_float_cvt: 3,
        simd_float_div: 3, simd_float_misc: 3, simd_float_mult: 3, simd_float_mult_acc: 5,
        simd_float_mat_mult_acc: 5, simd_float_sqrt: 9}

branch_predictor: bimode
btb: {entries: 2048, tag_bits: 18}

l1i: {size: 32KiB, assoc: 2, latency: 1, mshrs: 2, targets: 8}
l1d: {size: 32KiB, assoc: 2, latency: 2, mshrs: 6, targets: 8, write_buffers: 16,
      writeback_clean: true}
l2: {size: 1MiB, assoc: 16, latency: 12, mshrs: 16, targets: 8, clusivity: mostly_excl,
     policy: random, prefetcher: stride, stride: {degree: 8, on_hit: true}}
dram: {kind: lpddr3_1600_1x32}
