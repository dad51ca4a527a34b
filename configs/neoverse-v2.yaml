# gem5 25.1's NeoverseV2, with units for the three classes of operation that it leaves out. This
# follows gem5's model, not Arm's core.
format_version: 2
gem5: 25.1
clock: 3GHz
fetch_width: 6
rob_size: 320
core:
  decode_width: 6
  rename_width: 8
  squash_width: unlimited
  fetch_to_decode: 3
  decode_to_rename: 2
  dispatch_latency: 1
  decoupled: true
  target_queue: 32
  target_bytes: 64
  search_step: 4
  load_queue: 175
  store_queue: 80
  dependence_shift: 0
  int_registers: 213
  float_registers: 188

queue1: {entries: 22, copies: 2}
unit1: {queue: 1, count: 2, int_alu: 1}
queue2: {entries: 22, copies: 2}
unit2: {queue: 2, count: 1, int_alu: 3, int_mult: 4, int_div: 11, system: 3}
queue3: {entries: 28, copies: 2}
unit3: {queue: 3, count: 2, float_add: 2, float_cmp: 2, float_cvt: 2, float_mult: 3,
        float_mult_acc: 4, float_div: 12, float_misc: 4, float_sqrt: 33,
        simd_add: 3, simd_add_acc: 4, simd_alu: 4, simd_cmp: 4, simd_cvt: 3, simd_misc: 3,
        simd_mult: 6, simd_mult_acc: 5, simd_mat_mult_acc: 5, simd_shift: 3, simd_shift_acc: 3,
        simd_sqrt: 9, simd_float_add: 6, simd_float_alu: 5, simd_float_cmp: 3, simd_float_cvt: 3,
        simd_float_div: 21, simd_float_misc: 3, simd_float_mult: 6, simd_float_mult_acc: 1,
        simd_float_mat_mult_acc: 1, simd_float_sqrt: 9}
queue4: {entries: 16}
unit4: {queue: 4, count: 1, mem_read: 2, float_mem_read: 2}
queue5: {entries: 16, copies: 2}
unit5: {queue: 5, count: 1, mem_read: 2, float_mem_read: 2}
unit6: {queue: 5, count: 1, mem_write: 2, float_mem_write: 2}

branch_predictor: tage_sc_l_64kb
branch: {requires_btb_hit: true, taken_only_history: true, return_stack: 31}
btb: {entries: 12288, assoc: 6, tag_bits: 18}

l1i: {size: 64KiB, assoc: 8, latency: 2, mshrs: 12, targets: 8, policy: rrip,
      prefetcher: fdp+tagged, tagged: {virtual: true}}
l1d: {size: 64KiB, assoc: 8, latency: 4, mshrs: 12, targets: 8, policy: rrip, write_buffers: 16,
      writeback_clean: true, prefetcher: stride+sms+bop, stride: {degree: 8, on_hit: true}}
l2: {size: 2MiB, assoc: 8, latency: 11, mshrs: 96, targets: 8, policy: rrip}
dram: {kind: ddr4_2400_8x8}
