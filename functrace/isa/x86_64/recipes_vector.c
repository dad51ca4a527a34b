/* gem5 keeps an xmm register as two of 64 bits. Nearly every operation on one reads its old
 * value, whether it needs it or not. */
#include "functrace/isa/x86_64/recipes.h"

#define BOTH_HALVES "op a = a b; op a' = a' b'"
#define HIGH_HALF_BY_LEA "alu.64 t1 = m; fload u1 = t1; "
#define SHIFT_BYTES(from, to)                                                                      \
    "alu t2 =; alu t1 ec = t2; jump = cond; alu t2 =; alu t1 ec = t2; :; op u1 = u1 " from         \
    "; op " to " = " to "; op " from " = " from "; logic " to " = " to " u1; none"

// clang-format off
const X86Recipe x86_vector_recipes[] = {
    {"movaps", "x m", "fload@8 a' = m; fload@0 a = m"},
    {NULL,     "m x", "fstore@8 = b' m; fstore@0 = b m"},
    {"movaps movups movdqa", "x m", "fload@0 a = m; fload@8 a' = m"},
    {NULL,                   "m x", "fstore@0 = b m; fstore@8 = b' m"},
    {"movaps movups", "x x", "op a = b; op a' = b'"},
    {"movdqa", "x x", BOTH_HALVES},
    {"movntdq", "m x", "alu = m; fstore@0 = b m; fstore@8 = b' m"},
    {"movss", "x m", "constant a =; constant a' =; fload a = m"},
    {NULL,    "x x", "op a = a b"},
    {"movsd", "x m", "constant a' =; fload a = m"},
    {NULL,    "x x", "op a = b"},
    {"movq", "x m", "fload a = m; constant a' ="},
    {NULL,   "x x", "alu a = a b; constant a' ="},
    {NULL,   "x r", "op a = a b; constant a' ="},
    {NULL,   "r x", "op a = a b"},
    {"movlps", "x m", "fload a = m"},
    {"movss movsd movq movlps", "m x", "fstore = b m"},
    {"movhps", "x m", "fload a' = m"},
    {NULL,     "m x", "fstore = b' m"},
    {NULL,     "x x", "op a' = a' b"},
    {"movhlps", "x", "op a = b'"},
    {"movddup", "x m", "fload a = m; op a' = a"},
    {NULL,      "x",   "op a' = b; op a = b"},

    {"unpckhpd", "x m", HIGH_HALF_BY_LEA "op a = a a'; op a' = a' u1"},
    {NULL,       "x",   "op a = a a'; op a' = a' b'"},
    {"punpckl", "x", "op a' = a b; op a = a b"},
    {"punpckh", "x m", HIGH_HALF_BY_LEA "op a = a' u1; op a' = a' u1"},
    {NULL,      "x",   "op a = a' b'; op a' = a' b'"},
    {"pack", "x m", "fload@0 u1 = m; fload@8 u2 = m; op a = a a'; op a' = u1 u2"},
    {NULL,   "x",   "op u1 = a a'; op a' = b b'; alu a = u1"},
    {"shufps", "x m", "fload@0 u1 = m; fload@8 u2 = m; op a = a a'; op a' = a' u1 u2"},
    {NULL,     "x",   "op u1 = u1 a a'; op a' = a' b b'; alu a = u1"},
    {"pshufd", "x m", "op a = a b b'; op a' = a' b b'"},
    {NULL,     "x",   "op u1 = u1 b b'; op a' = a' b b'; alu a = u1"},
    {"pshuflw", "x", "op a = a b"},
    {"pshufhw", "x", "op a' = a' b'"},
    {"pshufb", "x m", "op u1 = b a a'; op u2 = b' a a'; alu a = u1; alu a' = u2"},
    {NULL,     "x",   "alu u1 = b; alu u2 = b'; op u1 = u1 a a'; op u2 = u2 a a'; alu a = u1; "
                      "alu a' = u2"},
    {"palignr", "x", "alu u3 = a; op a = a a' b b'; op a' = a' u3 b b'"},
    {"pmovzx", "x m", "op a = a b; op a' = a' b"},
    {NULL,     "x",   "alu u1 = b; op a = a u1; op a' = a' u1"},
    {"pinsr", "x m", "load t1 = m; op a = a t1; op a' = a' t1"},
    {NULL,    "x",   "op a = a b; op a' = a' b"},
    {"pextr", "m x", "op t1 = t1 b; op t1 = t1 b'; store = t1 m"},
    {NULL,    "r x", "op a = a b; op a = a b'"},
    {"pmovmskb", "r x", "alu a =; op a = a b; op a = a b'"},

    {"pxor andps", "x m", "alu.64 t1 = m; fload@0 u1 = t1; fload@8 u2 = t1; op a = a u1; "
                          "op a' = a' u2"},
    {"pxor andps xorps padd pcmp pmin pmul blend", "x", BOTH_HALVES},
    {"pmaddwd", "x", "op u3 = u3 a b; op u4 = u4 a b; sum a = a u3 u4; op u3 = u3 a' b'; "
                     "op u4 = u4 a' b'; sum a' = a' u3 u4"},
    {"psll", "x x", "op a' = a' b; op a = a b"},
    {NULL,   "x",   "op a = a b; op a' = a' b"},
    /* A shift by eight bytes or more takes another path, of about this length. */
    {"pslldq", "x", SHIFT_BYTES("a", "a'")},
    {"psrldq", "x", SHIFT_BYTES("a'", "a")},

    {"addsd mulsd divsd sqrtsd rcpss minsd cmpsd cvtss2sd", "x", "op a = a b"},
    {"addpd mulpd divpd sqrtpd rcpps minpd cmppd cvtdq2ps", "x", BOTH_HALVES},
    {"haddpd", "x", "op u3 = u3 a a'; op a' = a' b b'; alu a = a u3"},
    {"haddps", "x", "move u3 = u3 a a'; move u4 = u4 a a'; move u1 = u1 b b'; move u2 = u2 b b'; "
                    "op a = a u3 u4; op a' = a' u1 u2"},
    {"comisd", "x", "op flags = a b flags"},
    {"cvtsi2sd", "x r", "move u1 = u1 b; op a = a u1"},
    {NULL,       "x",   "op a = a b"},
    {"cvtsd2si", "r", "op u1 = u1 b; move a = a u1"},
    {"cvtps2pd", "x", "op a' = a' b; op a = a b"},
    {"cvtpd2ps", "x", "op a = a b; op a = a b'; constant a' ="},
    {"roundsd", "x", "alu.64 t1 =; op a = a b t1"},

    /* Moving the top of the x87 stack writes a control register, which drains the pipeline. So
     * between two such moves a register keeps its place, and can be named by it. */
    {"fld", "m", "fload u1 = m; control st0 = u1"},
    {NULL,  "s", "control st0 = a"},
    {NULL,  "",  "constant u1 =; control st0 = u1"},
    {"fst", "m", "fstore = st0 m"},
    {"fstp", "m", "alu u1 = st0; fstore = u1 m; control ="},
    {NULL,   "",  "control a = st0"},
    {"fxch", "", "alu u1 = a; alu a = st0; alu st0 = u1"},
    {"fadd fmul fdiv", "m", "fload u1 = m; op st0 = st0 u1"},
    {NULL,             "",  "op a = a b"},
    {"faddp fmulp fdivp fabs", "", "op_control st0 = st0 a"},
    {"fcomi", "", "op flags = st0 b flags"},
    {"fcomip", "", "op_control flags = st0 b flags"},
    {NULL, NULL, NULL}};
// clang-format on
