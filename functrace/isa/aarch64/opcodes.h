/* The forms of AArch64 instructions. A form's place in the list is its opcode, and models store
 * weights by opcode, so the list only grows, at its end. The first form that matches wins.
 *
 * X(name, (mask, value), class, "DESTINATIONS=SOURCES"). Operands are letters:
 *   d n m a   general registers in bits 0, 5, 16 and 10; 31 is the zero register
 *   D N M A   vector registers in the same fields
 *   p s       d and n where 31 is the stack pointer
 *   +         the register after the one before
 *   f l 0 8   the flags, x30, x0 and x8
 *   H         D, if a narrowing form writes only its upper half
 *   E         the register of an indexed element
 *   L T       the register list of a structure access, and of a table lookup
 *   w i       a structure access's base and increment, if it writes back
 *
 * Forms that differ only in size, signedness, rounding, or scalar against vector share an opcode.
 * Reserved values inside a form are not refused, since no program commits one. */
#pragma once

/* Advanced SIMD groups. `u` is the U bit and `a` is bit 23: 0, 1 or ANY. */
enum { ANY = 2 };
#define SIMD_FORM(mask, value, u, a)                                                               \
    ((mask) | ((u) != ANY) << 29 | ((a) != ANY) << 23, (value) | ((u)&1) << 29 | ((a)&1) << 23)
#define THREE_SAME(u, a, op) SIMD_FORM(0x8f20fc00, 0x0e200400 | (op) << 11, u, a)
#define THREE_DIFFERENT(op) SIMD_FORM(0x8f20fc00, 0x0e200000 | (op) << 12, ANY, ANY)
#define TWO_MISC(u, a, op) SIMD_FORM(0x8f3ffc00, 0x0e200800 | (op) << 12, u, a)
#define ACROSS(op) SIMD_FORM(0x8f3ffc00, 0x0e300800 | (op) << 12, ANY, ANY)
#define SHIFT(u, op) SIMD_FORM(0x8f80fc00, 0x0f000400 | (op) << 11, u, 0)
#define ELEMENT(u, op) SIMD_FORM(0x8f00f400, 0x0f000000 | (op) << 12, u, ANY)

#define INTEGER_FORMS(X)                                                                           \
    X(adr, (0x9f000000, 0x10000000), CLASS_INT_ALU, "d=")                                          \
    X(adrp, (0x9f000000, 0x90000000), CLASS_INT_ALU, "d=")                                         \
    X(add_imm, (0x7f800000, 0x11000000), CLASS_INT_ALU, "p=s")                                     \
    X(adds_imm, (0x7f800000, 0x31000000), CLASS_INT_ALU, "df=s")                                   \
    X(sub_imm, (0x7f800000, 0x51000000), CLASS_INT_ALU, "p=s")                                     \
    X(cmp_imm, (0x7f80001f, 0x7100001f), CLASS_INT_ALU, "f=s")                                     \
    X(subs_imm, (0x7f800000, 0x71000000), CLASS_INT_ALU, "df=s")                                   \
    X(and_imm, (0x7f800000, 0x12000000), CLASS_INT_ALU, "p=n")                                     \
    X(orr_imm, (0x7f800000, 0x32000000), CLASS_INT_ALU, "p=n")                                     \
    X(eor_imm, (0x7f800000, 0x52000000), CLASS_INT_ALU, "p=n")                                     \
    X(ands_imm, (0x7f800000, 0x72000000), CLASS_INT_ALU, "df=n")                                   \
    X(movn, (0x7f800000, 0x12800000), CLASS_INT_ALU, "d=")                                         \
    X(movz, (0x7f800000, 0x52800000), CLASS_INT_ALU, "d=")                                         \
    X(movk, (0x7f800000, 0x72800000), CLASS_INT_ALU, "d=d")                                        \
    X(sbfm, (0x7f800000, 0x13000000), CLASS_INT_ALU, "d=n")                                        \
    X(bfm, (0x7f800000, 0x33000000), CLASS_INT_ALU, "d=dn")                                        \
    X(ubfm, (0x7f800000, 0x53000000), CLASS_INT_ALU, "d=n")                                        \
    X(extr, (0x7f800000, 0x13800000), CLASS_INT_ALU, "d=nm")                                       \
    X(and, (0x7f200000, 0x0a000000), CLASS_INT_ALU, "d=nm")                                        \
    X(bic, (0x7f200000, 0x0a200000), CLASS_INT_ALU, "d=nm")                                        \
    X(mov, (0x7fe0ffe0, 0x2a0003e0), CLASS_INT_ALU, "d=m")                                         \
    X(orr, (0x7f200000, 0x2a000000), CLASS_INT_ALU, "d=nm")                                        \
    X(orn, (0x7f200000, 0x2a200000), CLASS_INT_ALU, "d=nm")                                        \
    X(eor, (0x7f200000, 0x4a000000), CLASS_INT_ALU, "d=nm")                                        \
    X(eon, (0x7f200000, 0x4a200000), CLASS_INT_ALU, "d=nm")                                        \
    X(ands, (0x7f200000, 0x6a000000), CLASS_INT_ALU, "df=nm")                                      \
    X(bics, (0x7f200000, 0x6a200000), CLASS_INT_ALU, "df=nm")                                      \
    X(add, (0x7f200000, 0x0b000000), CLASS_INT_ALU, "d=nm")                                        \
    X(adds, (0x7f200000, 0x2b000000), CLASS_INT_ALU, "df=nm")                                      \
    X(sub, (0x7f200000, 0x4b000000), CLASS_INT_ALU, "d=nm")                                        \
    X(cmp, (0x7f20001f, 0x6b00001f), CLASS_INT_ALU, "f=nm")                                        \
    X(subs, (0x7f200000, 0x6b000000), CLASS_INT_ALU, "df=nm")                                      \
    X(add_extend, (0x7fe00000, 0x0b200000), CLASS_INT_ALU, "p=sm")                                 \
    X(adds_extend, (0x7fe00000, 0x2b200000), CLASS_INT_ALU, "df=sm")                               \
    X(sub_extend, (0x7fe00000, 0x4b200000), CLASS_INT_ALU, "p=sm")                                 \
    X(subs_extend, (0x7fe00000, 0x6b200000), CLASS_INT_ALU, "df=sm")                               \
    X(adc, (0x7fe0fc00, 0x1a000000), CLASS_INT_ALU, "d=nmf")                                       \
    X(adcs, (0x7fe0fc00, 0x3a000000), CLASS_INT_ALU, "df=nmf")                                     \
    X(sbc, (0x7fe0fc00, 0x5a000000), CLASS_INT_ALU, "d=nmf")                                       \
    X(sbcs, (0x7fe0fc00, 0x7a000000), CLASS_INT_ALU, "df=nmf")                                     \
    X(ccmp, (0x3fe00c10, 0x3a400000), CLASS_INT_ALU, "f=nmf")                                      \
    X(ccmp_imm, (0x3fe00c10, 0x3a400800), CLASS_INT_ALU, "f=nf")                                   \
    X(csel, (0x7fe00c00, 0x1a800000), CLASS_INT_ALU, "d=nmf")                                      \
    X(csinc, (0x7fe00c00, 0x1a800400), CLASS_INT_ALU, "d=nmf")                                     \
    X(csinv, (0x7fe00c00, 0x5a800000), CLASS_INT_ALU, "d=nmf")                                     \
    X(csneg, (0x7fe00c00, 0x5a800400), CLASS_INT_ALU, "d=nmf")                                     \
    X(udiv, (0x7fe0fc00, 0x1ac00800), CLASS_INT_DIVIDE, "d=nm")                                    \
    X(sdiv, (0x7fe0fc00, 0x1ac00c00), CLASS_INT_DIVIDE, "d=nm")                                    \
    X(lslv, (0x7fe0fc00, 0x1ac02000), CLASS_INT_ALU, "d=nm")                                       \
    X(lsrv, (0x7fe0fc00, 0x1ac02400), CLASS_INT_ALU, "d=nm")                                       \
    X(asrv, (0x7fe0fc00, 0x1ac02800), CLASS_INT_ALU, "d=nm")                                       \
    X(rorv, (0x7fe0fc00, 0x1ac02c00), CLASS_INT_ALU, "d=nm")                                       \
    X(crc32, (0x7fe0e000, 0x1ac04000), CLASS_INT_ALU, "d=nm")                                      \
    X(rbit, (0x7ffffc00, 0x5ac00000), CLASS_INT_ALU, "d=n")                                        \
    X(rev, (0x7ffff000, 0x5ac00000), CLASS_INT_ALU, "d=n")                                         \
    X(clz, (0x7ffff800, 0x5ac01000), CLASS_INT_ALU, "d=n")                                         \
    X(pac, (0xffffe000, 0xdac10000), CLASS_INT_ALU, "d=ds")                                        \
    X(xpac, (0xffff8000, 0xdac10000), CLASS_INT_ALU, "d=d")                                        \
    X(mul, (0x7fe0fc00, 0x1b007c00), CLASS_INT_MULTIPLY, "d=nm")                                   \
    X(madd, (0x7fe08000, 0x1b000000), CLASS_INT_MULTIPLY, "d=nma")                                 \
    X(msub, (0x7fe08000, 0x1b008000), CLASS_INT_MULTIPLY, "d=nma")                                 \
    X(maddl, (0xff608000, 0x9b200000), CLASS_INT_MULTIPLY, "d=nma")                                \
    X(msubl, (0xff608000, 0x9b208000), CLASS_INT_MULTIPLY, "d=nma")                                \
    X(mulh, (0xff608000, 0x9b400000), CLASS_INT_MULTIPLY, "d=nm")

#define CONTROL_FORMS(X)                                                                           \
    X(b, (0xfc000000, 0x14000000), CLASS_JUMP, "=")                                                \
    X(bl, (0xfc000000, 0x94000000), CLASS_CALL, "l=")                                              \
    X(b_cond, (0xff000000, 0x54000000), CLASS_BRANCH_CONDITIONAL, "=f")                            \
    X(cbz, (0x7f000000, 0x34000000), CLASS_BRANCH_CONDITIONAL, "=d")                               \
    X(cbnz, (0x7f000000, 0x35000000), CLASS_BRANCH_CONDITIONAL, "=d")                              \
    X(tbz, (0x7f000000, 0x36000000), CLASS_BRANCH_CONDITIONAL, "=d")                               \
    X(tbnz, (0x7f000000, 0x37000000), CLASS_BRANCH_CONDITIONAL, "=d")                              \
    X(br, (0xfffff000, 0xd61f0000), CLASS_JUMP_INDIRECT, "=n")                                     \
    X(blr, (0xfffff000, 0xd63f0000), CLASS_CALL_INDIRECT, "l=n")                                   \
    X(ret, (0xfffffc1f, 0xd65f0000), CLASS_RETURN, "=n")                                           \
    X(braa, (0xfffff800, 0xd71f0800), CLASS_JUMP_INDIRECT, "=np")                                  \
    X(blraa, (0xfffff800, 0xd73f0800), CLASS_CALL_INDIRECT, "l=np")                                \
    X(retaa, (0xfffffbff, 0xd65f0bff), CLASS_RETURN, "=ls")                                        \
    X(svc, (0xffe0001f, 0xd4000001), CLASS_SYSCALL, "0=08")                                        \
    X(brk, (0xff00001c, 0xd4000000), CLASS_SYSTEM, "=")                                            \
    X(nop, (0xffffffff, 0xd503201f), CLASS_NOP, "=")                                               \
    X(hint, (0xfffff01f, 0xd503201f), CLASS_NOP, "=")                                              \
    X(clrex, (0xfffff0ff, 0xd503305f), CLASS_SYSTEM, "=")                                          \
    X(dsb, (0xfffff0ff, 0xd503309f), CLASS_BARRIER, "=")                                           \
    X(dmb, (0xfffff0ff, 0xd50330bf), CLASS_BARRIER, "=")                                           \
    X(isb, (0xfffff0df, 0xd50330df), CLASS_BARRIER, "=")                                           \
    X(msr_imm, (0xfff8f01f, 0xd500401f), CLASS_SYSTEM, "=")                                        \
    X(dc_zva, (0xffffffe0, 0xd50b7420), CLASS_STORE, "=d")                                         \
    X(sys, (0xfff80000, 0xd5080000), CLASS_SYSTEM, "=d")                                           \
    X(mrs_nzcv, (0xffffffe0, 0xd53b4200), CLASS_SYSTEM, "d=f")                                     \
    X(msr_nzcv, (0xffffffe0, 0xd51b4200), CLASS_SYSTEM, "f=d")                                     \
    X(mrs_tpidr, (0xffffffe0, 0xd53bd040), CLASS_SYSTEM, "d=")                                     \
    X(mrs, (0xfff00000, 0xd5300000), CLASS_SYSTEM, "d=")                                           \
    X(msr, (0xfff00000, 0xd5100000), CLASS_SYSTEM, "=d")

#define MEMORY_FORMS(X)                                                                            \
    X(prfm, (0xffc00000, 0xf9800000), CLASS_PREFETCH, "=s")                                        \
    X(prfm_unscaled, (0xffe00c00, 0xf8800000), CLASS_PREFETCH, "=s")                               \
    X(prfm_index, (0xffe00c00, 0xf8a00800), CLASS_PREFETCH, "=sm")                                 \
    X(prfm_literal, (0xff000000, 0xd8000000), CLASS_PREFETCH, "=")                                 \
    X(ldr_literal, (0x3f000000, 0x18000000), CLASS_LOAD, "d=")                                     \
    X(ldr_v_literal, (0x3f000000, 0x1c000000), CLASS_LOAD, "D=")                                   \
    X(ldr, (0x3fc00000, 0x39400000), CLASS_LOAD, "d=s")                                            \
    X(ldr_unscaled, (0x3fe00400, 0x38400000), CLASS_LOAD, "d=s")                                   \
    X(ldr_post, (0x3fe00c00, 0x38400400), CLASS_LOAD, "ds=s")                                      \
    X(ldr_pre, (0x3fe00c00, 0x38400c00), CLASS_LOAD, "ds=s")                                       \
    X(ldr_index, (0x3fe00c00, 0x38600800), CLASS_LOAD, "d=sm")                                     \
    X(ldrs, (0x3f800000, 0x39800000), CLASS_LOAD, "d=s")                                           \
    X(ldrs_unscaled, (0x3fa00400, 0x38800000), CLASS_LOAD, "d=s")                                  \
    X(ldrs_post, (0x3fa00c00, 0x38800400), CLASS_LOAD, "ds=s")                                     \
    X(ldrs_pre, (0x3fa00c00, 0x38800c00), CLASS_LOAD, "ds=s")                                      \
    X(ldrs_index, (0x3fa00c00, 0x38a00800), CLASS_LOAD, "d=sm")                                    \
    X(ldr_v, (0x3f400000, 0x3d400000), CLASS_LOAD, "D=s")                                          \
    X(ldr_v_unscaled, (0x3f600c00, 0x3c400000), CLASS_LOAD, "D=s")                                 \
    X(ldr_v_post, (0x3f600c00, 0x3c400400), CLASS_LOAD, "Ds=s")                                    \
    X(ldr_v_pre, (0x3f600c00, 0x3c400c00), CLASS_LOAD, "Ds=s")                                     \
    X(ldr_v_index, (0x3f600c00, 0x3c600800), CLASS_LOAD, "D=sm")                                   \
    X(str, (0x3fc00000, 0x39000000), CLASS_STORE, "=sd")                                           \
    X(str_unscaled, (0x3fe00400, 0x38000000), CLASS_STORE, "=sd")                                  \
    X(str_post, (0x3fe00c00, 0x38000400), CLASS_STORE, "s=sd")                                     \
    X(str_pre, (0x3fe00c00, 0x38000c00), CLASS_STORE, "s=sd")                                      \
    X(str_index, (0x3fe00c00, 0x38200800), CLASS_STORE, "=smd")                                    \
    X(str_v, (0x3f400000, 0x3d000000), CLASS_STORE, "=sD")                                         \
    X(str_v_unscaled, (0x3f600c00, 0x3c000000), CLASS_STORE, "=sD")                                \
    X(str_v_post, (0x3f600c00, 0x3c000400), CLASS_STORE, "s=sD")                                   \
    X(str_v_pre, (0x3f600c00, 0x3c000c00), CLASS_STORE, "s=sD")                                    \
    X(str_v_index, (0x3f600c00, 0x3c200800), CLASS_STORE, "=smD")                                  \
    X(ldp, (0x3ec00000, 0x28400000), CLASS_LOAD, "da=s")                                           \
    X(ldp_post, (0x3fc00000, 0x28c00000), CLASS_LOAD, "das=s")                                     \
    X(ldp_pre, (0x3fc00000, 0x29c00000), CLASS_LOAD, "das=s")                                      \
    X(ldp_v, (0x3ec00000, 0x2c400000), CLASS_LOAD, "DA=s")                                         \
    X(ldp_v_post, (0x3fc00000, 0x2cc00000), CLASS_LOAD, "DAs=s")                                   \
    X(ldp_v_pre, (0x3fc00000, 0x2dc00000), CLASS_LOAD, "DAs=s")                                    \
    X(stp, (0x3ec00000, 0x28000000), CLASS_STORE, "=sda")                                          \
    X(stp_post, (0x3fc00000, 0x28800000), CLASS_STORE, "s=sda")                                    \
    X(stp_pre, (0x3fc00000, 0x29800000), CLASS_STORE, "s=sda")                                     \
    X(stp_v, (0x3ec00000, 0x2c000000), CLASS_STORE, "=sDA")                                        \
    X(stp_v_post, (0x3fc00000, 0x2c800000), CLASS_STORE, "s=sDA")                                  \
    X(stp_v_pre, (0x3fc00000, 0x2d800000), CLASS_STORE, "s=sDA")                                   \
    X(ld1, (0xbf602000, 0x0c402000), CLASS_LOAD, "Lw=si")                                          \
    X(ld2, (0xbf60f000, 0x0c408000), CLASS_LOAD, "Lw=si")                                          \
    X(ld3, (0xbf60f000, 0x0c404000), CLASS_LOAD, "Lw=si")                                          \
    X(ld4, (0xbf60f000, 0x0c400000), CLASS_LOAD, "Lw=si")                                          \
    X(ld_replicate, (0xbf40c000, 0x0d40c000), CLASS_LOAD, "Lw=si")                                 \
    X(ld_lane, (0xbf400000, 0x0d400000), CLASS_LOAD, "Lw=siL")                                     \
    X(st1, (0xbf602000, 0x0c002000), CLASS_STORE, "w=siL")                                         \
    X(st2, (0xbf60f000, 0x0c008000), CLASS_STORE, "w=siL")                                         \
    X(st3, (0xbf60f000, 0x0c004000), CLASS_STORE, "w=siL")                                         \
    X(st4, (0xbf60f000, 0x0c000000), CLASS_STORE, "w=siL")                                         \
    X(st_lane, (0xbf400000, 0x0d000000), CLASS_STORE, "w=siL")                                     \
    X(ldxr, (0x3fe08000, 0x08400000), CLASS_LOAD, "d=s")                                           \
    X(ldaxr, (0x3fe08000, 0x08408000), CLASS_LOAD, "d=s")                                          \
    X(ldxp, (0xbfe00000, 0x88600000), CLASS_LOAD, "da=s")                                          \
    X(ldar, (0x3fe00000, 0x08c00000), CLASS_LOAD, "d=s")                                           \
    X(ldapr, (0x3ffffc00, 0x38bfc000), CLASS_LOAD, "d=s")                                          \
    X(stxr, (0x3fe08000, 0x08000000), CLASS_STORE, "m=sd")                                         \
    X(stlxr, (0x3fe08000, 0x08008000), CLASS_STORE, "m=sd")                                        \
    X(stxp, (0xbfe00000, 0x88200000), CLASS_STORE, "m=sda")                                        \
    X(stlr, (0x3fe00000, 0x08800000), CLASS_STORE, "=sd")                                          \
    X(stlur, (0x3fe00c00, 0x19000000), CLASS_STORE, "=sd")                                         \
    X(ldapur, (0x3f200c00, 0x19000000), CLASS_LOAD, "d=s")                                         \
    X(cas, (0x3fa07c00, 0x08a07c00), CLASS_ATOMIC, "m=smd")                                        \
    X(casp, (0xbfa17c01, 0x08207c00), CLASS_ATOMIC, "m+=sm+d+")                                    \
    X(swp, (0x3f20fc00, 0x38208000), CLASS_ATOMIC, "d=sm")                                         \
    X(ldadd, (0x3f208c00, 0x38200000), CLASS_ATOMIC, "d=sm")

#define FLOAT_FORMS(X)                                                                             \
    X(fmov, (0xff3ffc00, 0x1e204000), CLASS_FP_MISC, "D=N")                                        \
    X(fabs, (0xff3ffc00, 0x1e20c000), CLASS_FP_MISC, "D=N")                                        \
    X(fneg, (0xff3ffc00, 0x1e214000), CLASS_FP_MISC, "D=N")                                        \
    X(fsqrt, (0xff3ffc00, 0x1e21c000), CLASS_FP_SQRT, "D=N")                                       \
    X(fcvt, (0xff3e7c00, 0x1e224000), CLASS_FP_ADD, "D=N")                                         \
    X(fcmp, (0xff20fc0f, 0x1e202000), CLASS_FP_ADD, "f=NM")                                        \
    X(fcmp_zero, (0xff20fc0f, 0x1e202008), CLASS_FP_ADD, "f=N")                                    \
    X(frint, (0xff307c00, 0x1e204000), CLASS_FP_MISC, "D=N")                                       \
    X(fmov_imm, (0xff201fe0, 0x1e201000), CLASS_FP_MISC, "D=")                                     \
    X(fccmp, (0xff200c00, 0x1e200400), CLASS_FP_ADD, "f=NMf")                                      \
    X(fcsel, (0xff200c00, 0x1e200c00), CLASS_FP_MISC, "D=NMf")                                     \
    X(fmul, (0xff207c00, 0x1e200800), CLASS_FP_MULTIPLY, "D=NM")                                   \
    X(fdiv, (0xff20fc00, 0x1e201800), CLASS_FP_DIVIDE, "D=NM")                                     \
    X(fadd, (0xff20fc00, 0x1e202800), CLASS_FP_ADD, "D=NM")                                        \
    X(fsub, (0xff20fc00, 0x1e203800), CLASS_FP_ADD, "D=NM")                                        \
    X(fmax, (0xff20dc00, 0x1e204800), CLASS_FP_ADD, "D=NM")                                        \
    X(fmin, (0xff20dc00, 0x1e205800), CLASS_FP_ADD, "D=NM")                                        \
    X(fmadd, (0xff008000, 0x1f000000), CLASS_FP_FUSED, "D=NMA")                                    \
    X(fmsub, (0xff008000, 0x1f008000), CLASS_FP_FUSED, "D=NMA")                                    \
    X(cvtf, (0x7f3efc00, 0x1e220000), CLASS_FP_ADD, "D=n")                                         \
    X(cvtf_fixed, (0x7f3e0000, 0x1e020000), CLASS_FP_ADD, "D=n")                                   \
    X(fmov_to_general, (0x7f37fc00, 0x1e260000), CLASS_FP_MISC, "d=N")                             \
    X(fmov_from_general, (0x7f3ffc00, 0x1e270000), CLASS_FP_MISC, "D=n")                           \
    X(fmov_to_upper, (0xfffffc00, 0x9eaf0000), CLASS_FP_MISC, "D=Dn")                              \
    X(fcvt_to_general, (0x7f20fc00, 0x1e200000), CLASS_FP_ADD, "d=N")                              \
    X(fcvt_to_fixed, (0x7f3e0000, 0x1e180000), CLASS_FP_ADD, "d=N")

#define SIMD_FORMS(X)                                                                              \
    X(aes_round, (0xffffec00, 0x4e284800), CLASS_SIMD, "D=DN")                                     \
    X(aes_mix, (0xffffec00, 0x4e286800), CLASS_SIMD, "D=N")                                        \
    X(sha_round, (0xffe08c00, 0x5e000000), CLASS_SIMD, "D=DNM")                                    \
    X(sha1h, (0xfffffc00, 0x5e280800), CLASS_SIMD, "D=N")                                          \
    X(sha_schedule, (0xffffcc00, 0x5e280800), CLASS_SIMD, "D=DN")                                  \
    X(eor3, (0xff808000, 0xce000000), CLASS_SIMD, "D=NMA")                                         \
    X(crypto_other, (0xff000000, 0xce000000), CLASS_SIMD, "D=DNM")                                 \
    X(dup_element, (0xafe0fc00, 0x0e000400), CLASS_SIMD, "D=N")                                    \
    X(dup_general, (0xbfe0fc00, 0x0e000c00), CLASS_SIMD, "D=n")                                    \
    X(ins_general, (0xffe0fc00, 0x4e001c00), CLASS_SIMD, "D=Dn")                                   \
    X(ins_element, (0xffe08400, 0x6e000400), CLASS_SIMD, "D=DN")                                   \
    X(umov, (0xbfe0ec00, 0x0e002c00), CLASS_SIMD, "d=N")                                           \
    X(uzp, (0xbf20bc00, 0x0e001800), CLASS_SIMD, "D=NM")                                           \
    X(trn, (0xbf20bc00, 0x0e002800), CLASS_SIMD, "D=NM")                                           \
    X(zip, (0xbf20bc00, 0x0e003800), CLASS_SIMD, "D=NM")                                           \
    X(ext, (0xbfe08400, 0x2e000000), CLASS_SIMD, "D=NM")                                           \
    X(tbl, (0xbfe09c00, 0x0e000000), CLASS_SIMD, "D=TM")                                           \
    X(tbx, (0xbfe09c00, 0x0e001000), CLASS_SIMD, "D=DTM")                                          \
    X(orr_v_imm32, (0x9ff89c00, 0x0f001400), CLASS_SIMD, "D=D")                                    \
    X(orr_v_imm16, (0x9ff8dc00, 0x0f009400), CLASS_SIMD, "D=D")                                    \
    X(movi, (0x9ff80400, 0x0f000400), CLASS_SIMD, "D=")                                            \
    X(and_v, THREE_SAME(0, 0, 0x03), CLASS_SIMD, "D=NM")                                           \
    X(orr_v, THREE_SAME(0, 1, 0x03), CLASS_SIMD, "D=NM")                                           \
    X(eor_v, (0xbfe0fc00, 0x2e201c00), CLASS_SIMD, "D=NM")                                         \
    X(bsl, THREE_SAME(1, ANY, 0x03), CLASS_SIMD, "D=DNM")                                          \
    X(hadd, (0x8f20ec00, 0x0e200400), CLASS_SIMD, "D=NM")                                          \
    X(hsub, THREE_SAME(ANY, ANY, 0x04), CLASS_SIMD, "D=NM")                                        \
    X(qadd, THREE_SAME(ANY, ANY, 0x01), CLASS_SIMD, "D=NM")                                        \
    X(qsub, THREE_SAME(ANY, ANY, 0x05), CLASS_SIMD, "D=NM")                                        \
    X(cmgt, (0x8f20f400, 0x0e203400), CLASS_SIMD, "D=NM")                                          \
    X(shl_v, (0x8f20ec00, 0x0e204400), CLASS_SIMD, "D=NM")                                         \
    X(qshl, (0x8f20ec00, 0x0e204c00), CLASS_SIMD, "D=NM")                                          \
    X(max, THREE_SAME(ANY, ANY, 0x0c), CLASS_SIMD, "D=NM")                                         \
    X(min, THREE_SAME(ANY, ANY, 0x0d), CLASS_SIMD, "D=NM")                                         \
    X(abd, THREE_SAME(ANY, ANY, 0x0e), CLASS_SIMD, "D=NM")                                         \
    X(aba, THREE_SAME(ANY, ANY, 0x0f), CLASS_SIMD, "D=DNM")                                        \
    X(add_v, THREE_SAME(0, ANY, 0x10), CLASS_SIMD, "D=NM")                                         \
    X(sub_v, THREE_SAME(1, ANY, 0x10), CLASS_SIMD, "D=NM")                                         \
    X(cmeq, THREE_SAME(ANY, ANY, 0x11), CLASS_SIMD, "D=NM")                                        \
    X(mla, THREE_SAME(ANY, ANY, 0x12), CLASS_SIMD, "D=DNM")                                        \
    X(mul_v, THREE_SAME(ANY, ANY, 0x13), CLASS_SIMD, "D=NM")                                       \
    X(maxp, (0x8f20f400, 0x0e20a400), CLASS_SIMD, "D=NM")                                          \
    X(qdmulh, THREE_SAME(ANY, ANY, 0x16), CLASS_SIMD, "D=NM")                                      \
    X(addp, THREE_SAME(ANY, ANY, 0x17), CLASS_SIMD, "D=NM")                                        \
    X(fmaxnm_v, THREE_SAME(ANY, ANY, 0x18), CLASS_SIMD, "D=NM")                                    \
    X(fmla, THREE_SAME(ANY, ANY, 0x19), CLASS_SIMD, "D=DNM")                                       \
    X(fadd_v, THREE_SAME(ANY, ANY, 0x1a), CLASS_SIMD, "D=NM")                                      \
    X(fmul_v, THREE_SAME(ANY, ANY, 0x1b), CLASS_SIMD, "D=NM")                                      \
    X(fcmeq, THREE_SAME(ANY, ANY, 0x1c), CLASS_SIMD, "D=NM")                                       \
    X(fmlal, THREE_SAME(0, ANY, 0x1d), CLASS_SIMD, "D=DNM")                                        \
    X(facge, THREE_SAME(1, ANY, 0x1d), CLASS_SIMD, "D=NM")                                         \
    X(fmax_v, THREE_SAME(ANY, ANY, 0x1e), CLASS_SIMD, "D=NM")                                      \
    X(frecps, THREE_SAME(0, ANY, 0x1f), CLASS_SIMD, "D=NM")                                        \
    X(fdiv_v, THREE_SAME(1, ANY, 0x1f), CLASS_SIMD, "D=NM")                                        \
    X(addl, (0x8f20ec00, 0x0e200000), CLASS_SIMD, "D=NM")                                          \
    X(subl, (0x8f20ec00, 0x0e202000), CLASS_SIMD, "D=NM")                                          \
    X(addhn, (0x8f20dc00, 0x0e204000), CLASS_SIMD, "D=HNM")                                        \
    X(abal, THREE_DIFFERENT(0x5), CLASS_SIMD, "D=DNM")                                             \
    X(abdl, THREE_DIFFERENT(0x7), CLASS_SIMD, "D=NM")                                              \
    X(mlal, (0x8f20dc00, 0x0e208000), CLASS_SIMD, "D=DNM")                                         \
    X(qdmlal, (0x8f20dc00, 0x0e209000), CLASS_SIMD, "D=DNM")                                       \
    X(mull, THREE_DIFFERENT(0xc), CLASS_SIMD, "D=NM")                                              \
    X(qdmull, THREE_DIFFERENT(0xd), CLASS_SIMD, "D=NM")                                            \
    X(pmull, THREE_DIFFERENT(0xe), CLASS_SIMD, "D=NM")                                             \
    X(rev_v, (0x8f3fec00, 0x0e200800), CLASS_SIMD, "D=N")                                          \
    X(addlp, TWO_MISC(ANY, ANY, 0x02), CLASS_SIMD, "D=N")                                          \
    X(suqadd, TWO_MISC(ANY, ANY, 0x03), CLASS_SIMD, "D=DN")                                        \
    X(clz_v, TWO_MISC(ANY, ANY, 0x04), CLASS_SIMD, "D=N")                                          \
    X(cnt, TWO_MISC(0, ANY, 0x05), CLASS_SIMD, "D=N")                                              \
    X(not, TWO_MISC(1, ANY, 0x05), CLASS_SIMD, "D=N")                                              \
    X(adalp, TWO_MISC(ANY, ANY, 0x06), CLASS_SIMD, "D=DN")                                         \
    X(qabs, TWO_MISC(ANY, ANY, 0x07), CLASS_SIMD, "D=N")                                           \
    X(abs, TWO_MISC(ANY, ANY, 0x0b), CLASS_SIMD, "D=N")                                            \
    X(cmeq_zero, (0x8f3fcc00, 0x0e208800), CLASS_SIMD, "D=N")                                      \
    X(fabs_v, TWO_MISC(ANY, ANY, 0x0f), CLASS_SIMD, "D=N")                                         \
    X(fcmeq_zero, (0x8f3fcc00, 0x0e20c800), CLASS_SIMD, "D=N")                                     \
    X(xtn, TWO_MISC(0, ANY, 0x12), CLASS_SIMD, "D=HN")                                             \
    X(qxtun, TWO_MISC(1, ANY, 0x12), CLASS_SIMD, "D=HN")                                           \
    X(shll, TWO_MISC(ANY, ANY, 0x13), CLASS_SIMD, "D=N")                                           \
    X(qxtn, TWO_MISC(ANY, ANY, 0x14), CLASS_SIMD, "D=HN")                                          \
    X(fcvtn, TWO_MISC(ANY, ANY, 0x16), CLASS_SIMD, "D=HN")                                         \
    X(fcvtl, TWO_MISC(ANY, ANY, 0x17), CLASS_SIMD, "D=N")                                          \
    X(frint_v, (0x8f3fec00, 0x0e218800), CLASS_SIMD, "D=N")                                        \
    X(frecpe, (0x8fbfec00, 0x0ea1c800), CLASS_SIMD, "D=N")                                         \
    X(cvtf_v, TWO_MISC(ANY, 0, 0x1d), CLASS_SIMD, "D=N")                                           \
    X(fsqrt_v, TWO_MISC(1, 1, 0x1f), CLASS_SIMD, "D=N")                                            \
    X(fcvt_v, (0x8f3f8c00, 0x0e218800), CLASS_SIMD, "D=N")                                         \
    X(addlv, ACROSS(0x03), CLASS_SIMD, "D=N")                                                      \
    X(maxv, (0x8f3efc00, 0x0e30a800), CLASS_SIMD, "D=N")                                           \
    X(addv, ACROSS(0x1b), CLASS_SIMD, "D=N")                                                       \
    X(faddp_scalar, ACROSS(0x0d), CLASS_SIMD, "D=N")                                               \
    X(fmaxv, (0x8f3fcc00, 0x0e30c800), CLASS_SIMD, "D=N")                                          \
    X(shr, (0x8f80dc00, 0x0f000400), CLASS_SIMD, "D=N")                                            \
    X(sra, (0x8f80dc00, 0x0f001400), CLASS_SIMD, "D=DN")                                           \
    X(sli, (0xaf80ec00, 0x2f004400), CLASS_SIMD, "D=DN")                                           \
    X(shl_imm, SHIFT(0, 0x0a), CLASS_SIMD, "D=N")                                                  \
    X(qshl_imm, (0x8f80ec00, 0x0f006400), CLASS_SIMD, "D=N")                                       \
    X(shrn, (0xaf80f400, 0x0f008400), CLASS_SIMD, "D=HN")                                          \
    X(qshrn, (0x8f80e400, 0x0f008400), CLASS_SIMD, "D=HN")                                         \
    X(shll_imm, SHIFT(ANY, 0x14), CLASS_SIMD, "D=N")                                               \
    X(cvtf_v_fixed, SHIFT(ANY, 0x1c), CLASS_SIMD, "D=N")                                           \
    X(fcvt_v_fixed, SHIFT(ANY, 0x1f), CLASS_SIMD, "D=N")                                           \
    X(mla_element, (0xaf00b400, 0x2f000000), CLASS_SIMD, "D=DNE")                                  \
    X(fmla_element, (0xaf00b400, 0x0f001000), CLASS_SIMD, "D=DNE")                                 \
    X(mlal_element, (0x8f00b400, 0x0f002000), CLASS_SIMD, "D=DNE")                                 \
    X(qdmlal_element, (0xaf00b400, 0x0f003000), CLASS_SIMD, "D=DNE")                               \
    X(mul_element, ELEMENT(0, 0x8), CLASS_SIMD, "D=NE")                                            \
    X(fmul_element, ELEMENT(ANY, 0x9), CLASS_SIMD, "D=NE")                                         \
    X(mull_element, ELEMENT(ANY, 0xa), CLASS_SIMD, "D=NE")                                         \
    X(qdmull_element, ELEMENT(0, 0xb), CLASS_SIMD, "D=NE")                                         \
    X(qdmulh_element, (0xaf00e400, 0x0f00c000), CLASS_SIMD, "D=NE")                                \
    X(dot_element, (0x8f000400, 0x0f000000), CLASS_SIMD, "D=DNE")                                  \
    X(dot, (0x8f208400, 0x0e008400), CLASS_SIMD, "D=DNM")                                          \
    X(half_fmla, (0xaf60fc00, 0x0e400c00), CLASS_SIMD, "D=DNM")                                    \
    X(half_binary, (0x8f60c400, 0x0e400400), CLASS_SIMD, "D=NM")                                   \
    X(half_unary, (0x8f7e0c00, 0x0e780800), CLASS_SIMD, "D=N")

#define SVE_FORMS(X)                                                                               \
    X(sve_store, (0xfe000000, 0xe4000000), CLASS_SVE, "=sD")                                       \
    X(sve_load, (0x9e000000, 0x84000000), CLASS_SVE, "D=s")                                        \
    X(sve_count, (0xff20c000, 0x0420c000), CLASS_SVE, "d=")                                        \
    X(sve_predicate, (0xff000000, 0x25000000), CLASS_SVE, "f=")                                    \
    X(sve, (0x9e000000, 0x04000000), CLASS_SVE, "D=NM")

#define LATER_FORMS(X) X(m5op, (0xff00ffff, 0xff000110), CLASS_NOP, "=")

#define OPCODE_FORMS(X)                                                                            \
    INTEGER_FORMS(X)                                                                               \
    CONTROL_FORMS(X) MEMORY_FORMS(X) FLOAT_FORMS(X) SIMD_FORMS(X) SVE_FORMS(X) LATER_FORMS(X)

typedef enum Opcode {
    OPCODE_unknown,
#define X(name, ...) OPCODE_##name,
    OPCODE_FORMS(X)
#undef X
        OPCODE_COUNT
} Opcode;
