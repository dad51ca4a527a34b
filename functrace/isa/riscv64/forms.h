/* The forms of RISC-V's 32-bit instructions; a compressed one takes the form that it expands to.
 * A form's place in the list gives its opcode, and models store weights by opcode, so the list only
 * grows, at its end. The first form that matches wins.
 *
 * X(name, (mask, value), class, op class, "MNEMONIC", "OPERANDS"). Operands are letters:
 *   d s t     the integer registers rd, rs1 and rs2
 *   D S T R   the floating-point registers rd, rs1, rs2 and rs3
 *   V X W Y   the vector registers vd, vs1 and vs2, and the one that is stored
 *   i q u P   the immediates of I, S and U forms, and of a prefetch
 *   > z k     a shift, the immediate of a CSR access, and the function of a gem5 marker
 *   b j       the targets of a branch and of a jump
 *   c f m     a CSR, the sets of a fence, and a rounding mode
 * d, D and V are written. In a mnemonic:
 *   # <       the floating-point format of the result, and of a conversion's source
 *   & $       a move's format, and a conversion's integer type
 *   @         an atomic's width and ordering
 *   ?         the form stands for a whole class of encodings, and has no mnemonic
 *
 * Reserved values inside a form are not refused, since no program commits one. */
#pragma once

/* By major opcode, funct3, and the function in the top bits. */
#define MAJOR(major) (0x0000007f, major)
#define MINOR(major, minor) (0x0000707f, (major) | (minor) << 12)
#define REGISTERS(major, minor, top) (0xfe00707f, (major) | (minor) << 12 | (top##U) << 25)
#define IMMEDIATE_SHIFT(major, minor, top) (0xfc00707f, (major) | (minor) << 12 | (top##U) << 25)
#define UNARY(major, minor, top) (0xfff0707f, (major) | (minor) << 12 | (top##U) << 20)
#define ATOMIC(top) (0xf800607f, 0x202f | (top##U) << 27)
#define FLOAT(top) (0xf800007f, 0x53 | (top##U) << 27)
#define FLOAT_MINOR(top, minor) (0xf800707f, 0x53 | (minor) << 12 | (top##U) << 27)

#define RISCV_INTEGER_FORMS(X)                                                                     \
    X(nop, (0xffffffff, 0x00000013), CLASS_NOP, INT_ALU, "nop", "")                                \
    X(li, (0x000ff07f, 0x00000013), CLASS_INT_ALU, INT_ALU, "li", "d,i")                           \
    X(mv, (0xfff0707f, 0x00000013), CLASS_INT_ALU, INT_ALU, "mv", "d,s")                           \
    X(prefetch_i, (0x01f07fff, 0x00006013), CLASS_PREFETCH, MEM_READ, "prefetch.i", "P(s)")        \
    X(prefetch_r, (0x01f07fff, 0x00106013), CLASS_PREFETCH, MEM_READ, "prefetch.r", "P(s)")        \
    X(prefetch_w, (0x01f07fff, 0x00306013), CLASS_PREFETCH, MEM_READ, "prefetch.w", "P(s)")        \
    X(lui, MAJOR(0x37), CLASS_INT_ALU, INT_ALU, "lui", "d,u")                                      \
    X(auipc, MAJOR(0x17), CLASS_INT_ALU, INT_ALU, "auipc", "d,u")                                  \
    X(addi, MINOR(0x13, 0), CLASS_INT_ALU, INT_ALU, "addi", "d,s,i")                               \
    X(slti, MINOR(0x13, 2), CLASS_INT_ALU, INT_ALU, "slti", "d,s,i")                               \
    X(sltiu, MINOR(0x13, 3), CLASS_INT_ALU, INT_ALU, "sltiu", "d,s,i")                             \
    X(xori, MINOR(0x13, 4), CLASS_INT_ALU, INT_ALU, "xori", "d,s,i")                               \
    X(ori, MINOR(0x13, 6), CLASS_INT_ALU, INT_ALU, "ori", "d,s,i")                                 \
    X(andi, MINOR(0x13, 7), CLASS_INT_ALU, INT_ALU, "andi", "d,s,i")                               \
    X(slli, IMMEDIATE_SHIFT(0x13, 1, 0x00), CLASS_INT_ALU, INT_ALU, "slli", "d,s,>")               \
    X(srli, IMMEDIATE_SHIFT(0x13, 5, 0x00), CLASS_INT_ALU, INT_ALU, "srli", "d,s,>")               \
    X(srai, IMMEDIATE_SHIFT(0x13, 5, 0x20), CLASS_INT_ALU, INT_ALU, "srai", "d,s,>")               \
    X(addiw, MINOR(0x1b, 0), CLASS_INT_ALU, INT_ALU, "addiw", "d,s,i")                             \
    X(slliw, REGISTERS(0x1b, 1, 0x00), CLASS_INT_ALU, INT_ALU, "slliw", "d,s,>")                   \
    X(srliw, REGISTERS(0x1b, 5, 0x00), CLASS_INT_ALU, INT_ALU, "srliw", "d,s,>")                   \
    X(sraiw, REGISTERS(0x1b, 5, 0x20), CLASS_INT_ALU, INT_ALU, "sraiw", "d,s,>")                   \
    X(add, REGISTERS(0x33, 0, 0x00), CLASS_INT_ALU, INT_ALU, "add", "d,s,t")                       \
    X(sll, REGISTERS(0x33, 1, 0x00), CLASS_INT_ALU, INT_ALU, "sll", "d,s,t")                       \
    X(slt, REGISTERS(0x33, 2, 0x00), CLASS_INT_ALU, INT_ALU, "slt", "d,s,t")                       \
    X(sltu, REGISTERS(0x33, 3, 0x00), CLASS_INT_ALU, INT_ALU, "sltu", "d,s,t")                     \
    X(xor, REGISTERS(0x33, 4, 0x00), CLASS_INT_ALU, INT_ALU, "xor", "d,s,t")                       \
    X(srl, REGISTERS(0x33, 5, 0x00), CLASS_INT_ALU, INT_ALU, "srl", "d,s,t")                       \
    X(or, REGISTERS(0x33, 6, 0x00), CLASS_INT_ALU, INT_ALU, "or", "d,s,t")                         \
    X(and, REGISTERS(0x33, 7, 0x00), CLASS_INT_ALU, INT_ALU, "and", "d,s,t")                       \
    X(sub, REGISTERS(0x33, 0, 0x20), CLASS_INT_ALU, INT_ALU, "sub", "d,s,t")                       \
    X(sra, REGISTERS(0x33, 5, 0x20), CLASS_INT_ALU, INT_ALU, "sra", "d,s,t")                       \
    X(addw, REGISTERS(0x3b, 0, 0x00), CLASS_INT_ALU, INT_ALU, "addw", "d,s,t")                     \
    X(subw, REGISTERS(0x3b, 0, 0x20), CLASS_INT_ALU, INT_ALU, "subw", "d,s,t")                     \
    X(sllw, REGISTERS(0x3b, 1, 0x00), CLASS_INT_ALU, INT_ALU, "sllw", "d,s,t")                     \
    X(srlw, REGISTERS(0x3b, 5, 0x00), CLASS_INT_ALU, INT_ALU, "srlw", "d,s,t")                     \
    X(sraw, REGISTERS(0x3b, 5, 0x20), CLASS_INT_ALU, INT_ALU, "sraw", "d,s,t")                     \
    X(mul, REGISTERS(0x33, 0, 0x01), CLASS_INT_MULTIPLY, INT_MULT, "mul", "d,s,t")                 \
    X(mulh, REGISTERS(0x33, 1, 0x01), CLASS_INT_MULTIPLY, INT_MULT, "mulh", "d,s,t")               \
    X(mulhsu, REGISTERS(0x33, 2, 0x01), CLASS_INT_MULTIPLY, INT_MULT, "mulhsu", "d,s,t")           \
    X(mulhu, REGISTERS(0x33, 3, 0x01), CLASS_INT_MULTIPLY, INT_MULT, "mulhu", "d,s,t")             \
    X(div, REGISTERS(0x33, 4, 0x01), CLASS_INT_DIVIDE, INT_DIV, "div", "d,s,t")                    \
    X(divu, REGISTERS(0x33, 5, 0x01), CLASS_INT_DIVIDE, INT_DIV, "divu", "d,s,t")                  \
    X(rem, REGISTERS(0x33, 6, 0x01), CLASS_INT_DIVIDE, INT_DIV, "rem", "d,s,t")                    \
    X(remu, REGISTERS(0x33, 7, 0x01), CLASS_INT_DIVIDE, INT_DIV, "remu", "d,s,t")                  \
    X(mulw, REGISTERS(0x3b, 0, 0x01), CLASS_INT_MULTIPLY, INT_MULT, "mulw", "d,s,t")               \
    X(divw, REGISTERS(0x3b, 4, 0x01), CLASS_INT_DIVIDE, INT_DIV, "divw", "d,s,t")                  \
    X(divuw, REGISTERS(0x3b, 5, 0x01), CLASS_INT_DIVIDE, INT_DIV, "divuw", "d,s,t")                \
    X(remw, REGISTERS(0x3b, 6, 0x01), CLASS_INT_DIVIDE, INT_DIV, "remw", "d,s,t")                  \
    X(remuw, REGISTERS(0x3b, 7, 0x01), CLASS_INT_DIVIDE, INT_DIV, "remuw", "d,s,t")

/* x1 and x5 are link registers: to write one is a call, and otherwise to read one is a return. */
#define RISCV_CONTROL_FORMS(X)                                                                     \
    X(j, (0x00000fff, 0x0000006f), CLASS_JUMP, INT_ALU, "j", "j")                                  \
    X(call, (0x00000dff, 0x000000ef), CLASS_CALL, INT_ALU, "jal", "d,j")                           \
    X(jal, MAJOR(0x6f), CLASS_JUMP, INT_ALU, "jal", "d,j")                                         \
    X(call_indirect, (0x00007dff, 0x000000e7), CLASS_CALL_INDIRECT, INT_ALU, "jalr", "d,i(s)")     \
    X(ret, (0x000df07f, 0x00008067), CLASS_RETURN, INT_ALU, "jalr", "d,i(s)")                      \
    X(jalr, MINOR(0x67, 0), CLASS_JUMP_INDIRECT, INT_ALU, "jalr", "d,i(s)")                        \
    X(beq, MINOR(0x63, 0), CLASS_BRANCH_CONDITIONAL, INT_ALU, "beq", "s,t,b")                      \
    X(bne, MINOR(0x63, 1), CLASS_BRANCH_CONDITIONAL, INT_ALU, "bne", "s,t,b")                      \
    X(blt, MINOR(0x63, 4), CLASS_BRANCH_CONDITIONAL, INT_ALU, "blt", "s,t,b")                      \
    X(bge, MINOR(0x63, 5), CLASS_BRANCH_CONDITIONAL, INT_ALU, "bge", "s,t,b")                      \
    X(bltu, MINOR(0x63, 6), CLASS_BRANCH_CONDITIONAL, INT_ALU, "bltu", "s,t,b")                    \
    X(bgeu, MINOR(0x63, 7), CLASS_BRANCH_CONDITIONAL, INT_ALU, "bgeu", "s,t,b")                    \
    X(fence, MINOR(0x0f, 0), CLASS_BARRIER, NONE, "fence", "f")                                    \
    X(fence_i, MINOR(0x0f, 1), CLASS_BARRIER, NONE, "fence.i", "")                                 \
    X(ecall, (0xffffffff, 0x00000073), CLASS_SYSCALL, NONE, "ecall", "")                           \
    X(ebreak, (0xffffffff, 0x00100073), CLASS_SYSTEM, NONE, "ebreak", "")                          \
    X(csrrw, MINOR(0x73, 1), CLASS_SYSTEM, NONE, "csrrw", "d,c,s")                                 \
    X(csrrs, MINOR(0x73, 2), CLASS_SYSTEM, NONE, "csrrs", "d,c,s")                                 \
    X(csrrc, MINOR(0x73, 3), CLASS_SYSTEM, NONE, "csrrc", "d,c,s")                                 \
    X(csrrwi, MINOR(0x73, 5), CLASS_SYSTEM, NONE, "csrrwi", "d,c,z")                               \
    X(csrrsi, MINOR(0x73, 6), CLASS_SYSTEM, NONE, "csrrsi", "d,c,z")                               \
    X(csrrci, MINOR(0x73, 7), CLASS_SYSTEM, NONE, "csrrci", "d,c,z")                               \
    X(m5op, (0x01ffffff, 0x0000007b), CLASS_NOP, INT_ALU, "m5op", "k")

#define RISCV_MEMORY_FORMS(X)                                                                      \
    X(lb, MINOR(0x03, 0), CLASS_LOAD, MEM_READ, "lb", "d,i(s)")                                    \
    X(lh, MINOR(0x03, 1), CLASS_LOAD, MEM_READ, "lh", "d,i(s)")                                    \
    X(lw, MINOR(0x03, 2), CLASS_LOAD, MEM_READ, "lw", "d,i(s)")                                    \
    X(ld, MINOR(0x03, 3), CLASS_LOAD, MEM_READ, "ld", "d,i(s)")                                    \
    X(lbu, MINOR(0x03, 4), CLASS_LOAD, MEM_READ, "lbu", "d,i(s)")                                  \
    X(lhu, MINOR(0x03, 5), CLASS_LOAD, MEM_READ, "lhu", "d,i(s)")                                  \
    X(lwu, MINOR(0x03, 6), CLASS_LOAD, MEM_READ, "lwu", "d,i(s)")                                  \
    X(sb, MINOR(0x23, 0), CLASS_STORE, MEM_WRITE, "sb", "t,q(s)")                                  \
    X(sh, MINOR(0x23, 1), CLASS_STORE, MEM_WRITE, "sh", "t,q(s)")                                  \
    X(sw, MINOR(0x23, 2), CLASS_STORE, MEM_WRITE, "sw", "t,q(s)")                                  \
    X(sd, MINOR(0x23, 3), CLASS_STORE, MEM_WRITE, "sd", "t,q(s)")                                  \
    X(flh, MINOR(0x07, 1), CLASS_LOAD, FLOAT_MEM_READ, "flh", "D,i(s)")                            \
    X(flw, MINOR(0x07, 2), CLASS_LOAD, FLOAT_MEM_READ, "flw", "D,i(s)")                            \
    X(fld, MINOR(0x07, 3), CLASS_LOAD, FLOAT_MEM_READ, "fld", "D,i(s)")                            \
    X(fsh, MINOR(0x27, 1), CLASS_STORE, FLOAT_MEM_WRITE, "fsh", "T,q(s)")                          \
    X(fsw, MINOR(0x27, 2), CLASS_STORE, FLOAT_MEM_WRITE, "fsw", "T,q(s)")                          \
    X(fsd, MINOR(0x27, 3), CLASS_STORE, FLOAT_MEM_WRITE, "fsd", "T,q(s)")                          \
    X(lr, ATOMIC(0x02), CLASS_LOAD, MEM_READ, "lr.@", "d,(s)")                                     \
    X(sc, ATOMIC(0x03), CLASS_STORE, MEM_WRITE, "sc.@", "d,t,(s)")                                 \
    X(amoadd, ATOMIC(0x00), CLASS_ATOMIC, MEM_READ, "amoadd.@", "d,t,(s)")                         \
    X(amoswap, ATOMIC(0x01), CLASS_ATOMIC, MEM_READ, "amoswap.@", "d,t,(s)")                       \
    X(amoxor, ATOMIC(0x04), CLASS_ATOMIC, MEM_READ, "amoxor.@", "d,t,(s)")                         \
    X(amoor, ATOMIC(0x08), CLASS_ATOMIC, MEM_READ, "amoor.@", "d,t,(s)")                           \
    X(amoand, ATOMIC(0x0c), CLASS_ATOMIC, MEM_READ, "amoand.@", "d,t,(s)")                         \
    X(amomin, ATOMIC(0x10), CLASS_ATOMIC, MEM_READ, "amomin.@", "d,t,(s)")                         \
    X(amomax, ATOMIC(0x14), CLASS_ATOMIC, MEM_READ, "amomax.@", "d,t,(s)")                         \
    X(amominu, ATOMIC(0x18), CLASS_ATOMIC, MEM_READ, "amominu.@", "d,t,(s)")                       \
    X(amomaxu, ATOMIC(0x1c), CLASS_ATOMIC, MEM_READ, "amomaxu.@", "d,t,(s)")                       \
    X(cbo_inval, (0xfff07fff, 0x0000200f), CLASS_SYSTEM, MEM_WRITE, "cbo.inval", "(s)")            \
    X(cbo_clean, (0xfff07fff, 0x0010200f), CLASS_SYSTEM, MEM_WRITE, "cbo.clean", "(s)")            \
    X(cbo_flush, (0xfff07fff, 0x0020200f), CLASS_SYSTEM, MEM_WRITE, "cbo.flush", "(s)")            \
    X(cbo_zero, (0xfff07fff, 0x0040200f), CLASS_STORE, MEM_WRITE, "cbo.zero", "(s)")

#define RISCV_FLOAT_FORMS(X)                                                                       \
    X(fmadd, MAJOR(0x43), CLASS_FP_FUSED, FLOAT_MULT_ACC, "fmadd.#", "D,S,T,Rm")                   \
    X(fmsub, MAJOR(0x47), CLASS_FP_FUSED, FLOAT_MULT_ACC, "fmsub.#", "D,S,T,Rm")                   \
    X(fnmsub, MAJOR(0x4b), CLASS_FP_FUSED, FLOAT_MULT_ACC, "fnmsub.#", "D,S,T,Rm")                 \
    X(fnmadd, MAJOR(0x4f), CLASS_FP_FUSED, FLOAT_MULT_ACC, "fnmadd.#", "D,S,T,Rm")                 \
    X(fadd, FLOAT(0x00), CLASS_FP_ADD, FLOAT_ADD, "fadd.#", "D,S,Tm")                              \
    X(fsub, FLOAT(0x01), CLASS_FP_ADD, FLOAT_ADD, "fsub.#", "D,S,Tm")                              \
    X(fmul, FLOAT(0x02), CLASS_FP_MULTIPLY, FLOAT_MULT, "fmul.#", "D,S,Tm")                        \
    X(fdiv, FLOAT(0x03), CLASS_FP_DIVIDE, FLOAT_DIV, "fdiv.#", "D,S,Tm")                           \
    X(fsqrt, FLOAT(0x0b), CLASS_FP_SQRT, FLOAT_SQRT, "fsqrt.#", "D,Sm")                            \
    X(fsgnj, FLOAT_MINOR(0x04, 0), CLASS_FP_MISC, FLOAT_MISC, "fsgnj.#", "D,S,T")                  \
    X(fsgnjn, FLOAT_MINOR(0x04, 1), CLASS_FP_MISC, FLOAT_MISC, "fsgnjn.#", "D,S,T")                \
    X(fsgnjx, FLOAT_MINOR(0x04, 2), CLASS_FP_MISC, FLOAT_MISC, "fsgnjx.#", "D,S,T")                \
    X(fmin, FLOAT_MINOR(0x05, 0), CLASS_FP_ADD, FLOAT_CMP, "fmin.#", "D,S,T")                      \
    X(fmax, FLOAT_MINOR(0x05, 1), CLASS_FP_ADD, FLOAT_CMP, "fmax.#", "D,S,T")                      \
    X(fle, FLOAT_MINOR(0x14, 0), CLASS_FP_ADD, FLOAT_CMP, "fle.#", "d,S,T")                        \
    X(flt, FLOAT_MINOR(0x14, 1), CLASS_FP_ADD, FLOAT_CMP, "flt.#", "d,S,T")                        \
    X(feq, FLOAT_MINOR(0x14, 2), CLASS_FP_ADD, FLOAT_CMP, "feq.#", "d,S,T")                        \
    X(fcvt, FLOAT(0x08), CLASS_FP_ADD, FLOAT_CVT, "fcvt.#.<", "D,Sm")                              \
    X(fcvt_to_int, FLOAT(0x18), CLASS_FP_ADD, FLOAT_CVT, "fcvt.$.#", "d,Sm")                       \
    X(fcvt_from_int, FLOAT(0x1a), CLASS_FP_ADD, FLOAT_CVT, "fcvt.#.$", "D,sm")                     \
    X(fmv_to_int, FLOAT_MINOR(0x1c, 0), CLASS_FP_MISC, FLOAT_CVT, "fmv.x.&", "d,S")                \
    X(fmv_from_int, FLOAT_MINOR(0x1e, 0), CLASS_FP_MISC, FLOAT_CVT, "fmv.&.x", "D,s")              \
    X(fclass, FLOAT_MINOR(0x1c, 1), CLASS_FP_MISC, FLOAT_MISC, "fclass.#", "d,S")

/* Zba, Zbb, Zbc, Zbs and Zicond; then the rest of their major opcodes, such as cryptography. */
#define RISCV_BIT_FORMS(X)                                                                         \
    X(add_uw, REGISTERS(0x3b, 0, 0x04), CLASS_INT_ALU, INT_ALU, "add.uw", "d,s,t")                 \
    X(sh1add, REGISTERS(0x33, 2, 0x10), CLASS_INT_ALU, INT_ALU, "sh1add", "d,s,t")                 \
    X(sh2add, REGISTERS(0x33, 4, 0x10), CLASS_INT_ALU, INT_ALU, "sh2add", "d,s,t")                 \
    X(sh3add, REGISTERS(0x33, 6, 0x10), CLASS_INT_ALU, INT_ALU, "sh3add", "d,s,t")                 \
    X(sh1add_uw, REGISTERS(0x3b, 2, 0x10), CLASS_INT_ALU, INT_ALU, "sh1add.uw", "d,s,t")           \
    X(sh2add_uw, REGISTERS(0x3b, 4, 0x10), CLASS_INT_ALU, INT_ALU, "sh2add.uw", "d,s,t")           \
    X(sh3add_uw, REGISTERS(0x3b, 6, 0x10), CLASS_INT_ALU, INT_ALU, "sh3add.uw", "d,s,t")           \
    X(slli_uw, IMMEDIATE_SHIFT(0x1b, 1, 0x04), CLASS_INT_ALU, INT_ALU, "slli.uw", "d,s,>")         \
    X(andn, REGISTERS(0x33, 7, 0x20), CLASS_INT_ALU, INT_ALU, "andn", "d,s,t")                     \
    X(orn, REGISTERS(0x33, 6, 0x20), CLASS_INT_ALU, INT_ALU, "orn", "d,s,t")                       \
    X(xnor, REGISTERS(0x33, 4, 0x20), CLASS_INT_ALU, INT_ALU, "xnor", "d,s,t")                     \
    X(clz, UNARY(0x13, 1, 0x600), CLASS_INT_ALU, INT_ALU, "clz", "d,s")                            \
    X(ctz, UNARY(0x13, 1, 0x601), CLASS_INT_ALU, INT_ALU, "ctz", "d,s")                            \
    X(cpop, UNARY(0x13, 1, 0x602), CLASS_INT_ALU, INT_ALU, "cpop", "d,s")                          \
    X(sext_b, UNARY(0x13, 1, 0x604), CLASS_INT_ALU, INT_ALU, "sext.b", "d,s")                      \
    X(sext_h, UNARY(0x13, 1, 0x605), CLASS_INT_ALU, INT_ALU, "sext.h", "d,s")                      \
    X(clzw, UNARY(0x1b, 1, 0x600), CLASS_INT_ALU, INT_ALU, "clzw", "d,s")                          \
    X(ctzw, UNARY(0x1b, 1, 0x601), CLASS_INT_ALU, INT_ALU, "ctzw", "d,s")                          \
    X(cpopw, UNARY(0x1b, 1, 0x602), CLASS_INT_ALU, INT_ALU, "cpopw", "d,s")                        \
    X(zext_h, UNARY(0x3b, 4, 0x080), CLASS_INT_ALU, INT_ALU, "zext.h", "d,s")                      \
    X(orc_b, UNARY(0x13, 5, 0x287), CLASS_INT_ALU, INT_ALU, "orc.b", "d,s")                        \
    X(rev8, UNARY(0x13, 5, 0x6b8), CLASS_INT_ALU, INT_ALU, "rev8", "d,s")                          \
    X(clmul, REGISTERS(0x33, 1, 0x05), CLASS_INT_ALU, INT_ALU, "clmul", "d,s,t")                   \
    X(clmulr, REGISTERS(0x33, 2, 0x05), CLASS_INT_ALU, INT_ALU, "clmulr", "d,s,t")                 \
    X(clmulh, REGISTERS(0x33, 3, 0x05), CLASS_INT_ALU, INT_ALU, "clmulh", "d,s,t")                 \
    X(min, REGISTERS(0x33, 4, 0x05), CLASS_INT_ALU, INT_ALU, "min", "d,s,t")                       \
    X(minu, REGISTERS(0x33, 5, 0x05), CLASS_INT_ALU, INT_ALU, "minu", "d,s,t")                     \
    X(max, REGISTERS(0x33, 6, 0x05), CLASS_INT_ALU, INT_ALU, "max", "d,s,t")                       \
    X(maxu, REGISTERS(0x33, 7, 0x05), CLASS_INT_ALU, INT_ALU, "maxu", "d,s,t")                     \
    X(rol, REGISTERS(0x33, 1, 0x30), CLASS_INT_ALU, INT_ALU, "rol", "d,s,t")                       \
    X(ror, REGISTERS(0x33, 5, 0x30), CLASS_INT_ALU, INT_ALU, "ror", "d,s,t")                       \
    X(rolw, REGISTERS(0x3b, 1, 0x30), CLASS_INT_ALU, INT_ALU, "rolw", "d,s,t")                     \
    X(rorw, REGISTERS(0x3b, 5, 0x30), CLASS_INT_ALU, INT_ALU, "rorw", "d,s,t")                     \
    X(rori, IMMEDIATE_SHIFT(0x13, 5, 0x30), CLASS_INT_ALU, INT_ALU, "rori", "d,s,>")               \
    X(roriw, REGISTERS(0x1b, 5, 0x30), CLASS_INT_ALU, INT_ALU, "roriw", "d,s,>")                   \
    X(bclr, REGISTERS(0x33, 1, 0x24), CLASS_INT_ALU, INT_ALU, "bclr", "d,s,t")                     \
    X(bclri, IMMEDIATE_SHIFT(0x13, 1, 0x24), CLASS_INT_ALU, INT_ALU, "bclri", "d,s,>")             \
    X(bext, REGISTERS(0x33, 5, 0x24), CLASS_INT_ALU, INT_ALU, "bext", "d,s,t")                     \
    X(bexti, IMMEDIATE_SHIFT(0x13, 5, 0x24), CLASS_INT_ALU, INT_ALU, "bexti", "d,s,>")             \
    X(binv, REGISTERS(0x33, 1, 0x34), CLASS_INT_ALU, INT_ALU, "binv", "d,s,t")                     \
    X(binvi, IMMEDIATE_SHIFT(0x13, 1, 0x34), CLASS_INT_ALU, INT_ALU, "binvi", "d,s,>")             \
    X(bset, REGISTERS(0x33, 1, 0x14), CLASS_INT_ALU, INT_ALU, "bset", "d,s,t")                     \
    X(bseti, IMMEDIATE_SHIFT(0x13, 1, 0x14), CLASS_INT_ALU, INT_ALU, "bseti", "d,s,>")             \
    X(czero_eqz, REGISTERS(0x33, 5, 0x07), CLASS_INT_ALU, INT_ALU, "czero.eqz", "d,s,t")           \
    X(czero_nez, REGISTERS(0x33, 7, 0x07), CLASS_INT_ALU, INT_ALU, "czero.nez", "d,s,t")           \
    X(other_unary, (0x00000077, 0x00000013), CLASS_INT_ALU, INT_ALU, "?", "d,s")                   \
    X(other_binary, (0x00000077, 0x00000033), CLASS_INT_ALU, INT_ALU, "?", "d,s,t")

#define RISCV_VECTOR_FORMS(X)                                                                      \
    X(vsetvli, (0x8000707f, 0x00007057), CLASS_SVE, SIMD_CONFIG, "?", "d,s")                       \
    X(vsetivli, (0xc000707f, 0xc0007057), CLASS_SVE, SIMD_CONFIG, "?", "d")                        \
    X(vsetvl, MINOR(0x57, 7), CLASS_SVE, SIMD_CONFIG, "?", "d,s,t")                                \
    X(vload_indexed, (0x0400007f, 0x04000007), CLASS_SVE, FLOAT_MEM_READ, "?", "V,(s),W")          \
    X(vload_strided, (0x0800007f, 0x08000007), CLASS_SVE, FLOAT_MEM_READ, "?", "V,(s),t")          \
    X(vload, MAJOR(0x07), CLASS_SVE, FLOAT_MEM_READ, "?", "V,(s)")                                 \
    X(vstore_indexed, (0x0400007f, 0x04000027), CLASS_SVE, FLOAT_MEM_WRITE, "?", "Y,(s),W")        \
    X(vstore_strided, (0x0800007f, 0x08000027), CLASS_SVE, FLOAT_MEM_WRITE, "?", "Y,(s),t")        \
    X(vstore, MAJOR(0x27), CLASS_SVE, FLOAT_MEM_WRITE, "?", "Y,(s)")                               \
    X(v_to_int, (0xfc00707f, 0x40002057), CLASS_SVE, SIMD_MISC, "?", "d,W")                        \
    X(v_to_float, (0xfc00707f, 0x40001057), CLASS_SVE, SIMD_MISC, "?", "D,W")                      \
    X(v_unary, (0xe000707f, 0x40002057), CLASS_SVE, SIMD_MISC, "?", "V,W")                         \
    X(vf_unary, (0xf000707f, 0x40001057), CLASS_SVE, SIMD_FLOAT_CVT, "?", "V,W")                   \
    X(v_vv, MINOR(0x57, 0), CLASS_SVE, SIMD_ALU, "?", "V,W,X")                                     \
    X(vf_vv, MINOR(0x57, 1), CLASS_SVE, SIMD_FLOAT_ADD, "?", "V,W,X")                              \
    X(vm_vv, MINOR(0x57, 2), CLASS_SVE, SIMD_ALU, "?", "V,W,X")                                    \
    X(v_vi, MINOR(0x57, 3), CLASS_SVE, SIMD_ALU, "?", "V,W")                                       \
    X(v_vx, MINOR(0x57, 4), CLASS_SVE, SIMD_ALU, "?", "V,W,s")                                     \
    X(vf_vf, MINOR(0x57, 5), CLASS_SVE, SIMD_FLOAT_ADD, "?", "V,W,S")                              \
    X(vm_vx, MINOR(0x57, 6), CLASS_SVE, SIMD_ALU, "?", "V,W,s")

#define RISCV_FORMS(X)                                                                             \
    RISCV_INTEGER_FORMS(X)                                                                         \
    RISCV_CONTROL_FORMS(X)                                                                         \
    RISCV_MEMORY_FORMS(X) RISCV_FLOAT_FORMS(X) RISCV_BIT_FORMS(X) RISCV_VECTOR_FORMS(X)

typedef enum RiscvForm {
    RISCV_unknown,
#define X(name, ...) RISCV_##name,
    RISCV_FORMS(X)
#undef X
        RISCV_FORM_COUNT
} RiscvForm;
