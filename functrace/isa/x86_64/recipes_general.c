#include "functrace/isa/x86_64/recipes.h"

/* A product reads the one before it, in working out its flags: multiplies never overlap. */
#define MULTIPLY(sources) "op lo hi co = lo hi " sources "; "

/* Each step finds one set bit of the quotient, so the loop's length depends on the data. */
#define DIVIDE_STEP(count, low) count " quo rem = " count " " low " quo rem by; "
#define DIVIDE(count, low)                                                                         \
    "op " count " quo rem = " low " quo rem by; op " DIVIDE_STEP(                                  \
        count, low) ":; "                                                                          \
                    "op*3 " DIVIDE_STEP(count, low) "op ez " DIVIDE_STEP(count,                    \
                                                                         low) "loop = cond; "

/* Halves the part that is left to search, six times over. */
#define SEARCH_STEP "alu.64 t3 ez = t1 t3; alu t4 = a; alu a = a t4 cond; "
#define NARROW SEARCH_STEP "alu t1 = t1 t3 cond; "
#define SEARCH NARROW NARROW NARROW NARROW NARROW SEARCH_STEP "none"

/* Puts the size of an element, signed by the direction flag, in t3. */
#define STRIDE "alu ez = cond; alu.64 t3 = t3 cond; alu.64 t4 =; alu.64 t3 = t3 t4 cond; "
#define REPEAT(access, advance)                                                                    \
    "alu ez = rcx; skip = cond; " STRIDE ":; " access "alu.64 rcx ez = rcx; " advance              \
    "again = cond; none"
#define NEXT_RSI "alu.64 rsi = rsi t3; "
#define NEXT_RDI "alu.64 rdi = rdi t3; "
#define MOVS "load t1 = rsi; store> = t1 rdi; "
#define CMPS "load t1 = rsi; load> t2 = rdi; alu flags = t1 t2; "
#define SCAS "load t1 = rdi; alu flags = rax t1; "
#define PUSHED "alu.64 rsp = rsp"

// clang-format off
const X86Recipe x86_general_recipes[] = {
    {"mov", "r m", "load a = m"},
    {NULL,  "m i", "alu t1 =; store = t1 m"},
    {NULL,  "m",   "store = b m"},
    {NULL,  "",    "alu a = b"},
    {"movzx movsx", "r r8", "alu.8 t1 = b; alu a = t1"},
    {"movsx", "r m16", "load a = m; alu a = a"},
    {"movzx movsx movsxd", "", "alu a = b"},
    {"lea", "", "alu a = m"},
    {"cmov", "r m", "load t1 = m; alu a = a cond; alu a = a t1 cond"},
    {NULL,   "",    "alu a = a cond; alu a = a b cond"},
    {"set", "m", "alu*2 t1 = t1 cond; store = t1 m"},
    {NULL,  "",  "alu*2 a = a cond"},
    {"xchg", "r r", "alu a = a b; alu b = a b; alu a = a b"},
    {NULL,   "m",   "own t1 = m; store = b m; alu b = t1"},
    {"cdqe", "", "alu rax = rax"},
    {"cqo", "", "alu rdx = rax; alu rdx = rdx"},
    {"bswap", "r64", "alu a = a; alu t1 = a t1; alu*2 t1 = t1; alu t2 = a; alu*3 t2 = t2; "
                     "alu a = t1 t2"},
    {NULL,    "",    "alu*3 a = a"},

    {"push", "i", "alu t1 =; store = t1 rsp; " PUSHED},
    {NULL,   "m", "store> = a rsp; " PUSHED},
    {NULL,   "",  "store = a rsp; " PUSHED},
    {"pop", "m", "load t1 = rsp; alu = m; alu.64 rsp = rsp; store> = t1 m"},
    {NULL,  "",  "load t1 = rsp; alu.64 rsp = rsp; alu a = t1"},
    {"leave", "", "alu t1 = rbp; load rbp = t1; alu rsp = t1; alu rsp = rsp"},

    {"and", "m i", "own t2 = m; alu t1 =; alu t2 flags = t2 t1; store = t2 m"},
    {"add sub and or xor", "m i", "alu t2 =; alu a flags = a t2"},
    {NULL,                 "r i", "alu t1 =; alu a flags = a t1"},
    {NULL,                 "",    "alu a flags = a b"},
    {"adc", "m i", "alu t2 =; alu a flags = a t2 co"},
    {NULL,  "r i", "alu t1 =; alu a flags = a t1 co"},
    {NULL,  "",    "alu a flags = a b co"},
    {"test", "m i", "load t1 = m; alu t2 =; alu flags = t1 t2"},
    {"cmp test", "m i", "alu t2 =; alu flags = a t2"},
    {NULL,       "r i", "alu t1 =; alu flags = a t1"},
    {NULL,       "",    "alu flags = a b"},
    {"inc", "", "alu a flags = a co"},
    {"neg", "", "alu a flags = a"},
    {"not", "m", "alu t1 =; own t2 = m; alu t2 = t2 t1; store = t2 m"},
    {NULL,  "",  "alu t1 =; alu a = a t1"},
    /* A shift leaves the adjust flag alone, so it waits for whatever last set the flags. */
    {"shl shr", "", "alu a flags = a b zs"},
    {"rol", "", "alu a co = a b"},
    {"rcl", "", "alu a co = a b co"},
    {"shld", "", "alu in = b; alu a flags = a c in zs"},
    {"bt", "m r", "alu.64 t2 = b; alu.64 t3 = t2; alu.64 t3 = t3 m; load t1 = t3; "
                  "alu co = t1 b co"},
    {NULL, "m",   "alu.64 t1 =; alu co = a co"},
    {NULL, "",    "alu co = a b co"},
    {"bts", "m r", "alu.64 t2 = b; alu.64 t3 = t2; alu.64 t3 = t3 m; alu t4 =; alu t4 = t4 b; "
                   "own t1 = t3; alu co = t1 b co; alu t1 = t1 t4; store = t1 t3"},
    {NULL,  "m",   "alu.64 t1 =; alu t4 =; alu t4 = t4; alu co = a co; alu a = a t4"},
    {NULL,  "",    "alu co = a b co; alu t1 =; alu t1 = t1 b; alu a = a t1"},
    {"bsf", "", "alu.64 t1 =; alu t1 zs = b zs; skip = cond; alu a = a; alu t2 = t1; "
                "alu t1 = t2 t1; " SEARCH},
    {"bsr", "", "alu.64 t1 =; alu t1 zs = b zs; skip = cond; alu a = a; " SEARCH},
    {"popcnt", "", "alu a = a b"},
    {"xadd", "m", "own t1 = m; alu t2 flags = t1 b; store = t2 m; alu b = t1"},
    {NULL,   "",  "alu t2 flags = a b; alu b = a; alu a = t2"},
    {"cmpxchg", "m", "own t1 = m; alu flags = rax t1; alu t1 = t1 b cond; store = t1 m; "
                     "alu rax = rax t1 cond"},
    {NULL,      "",  "alu flags = rax a; alu a = a b cond; alu rax = rax a cond"},
    {"cmpxchg16b", "", "alu t1 = m; own t2 t3 = t1; alu zs = rax t2 zs; alu = cond; "
                       "alu zs = rdx t3 zs; alu t2 = t2 rbx cond; alu t3 = t3 rcx cond; "
                       "alu rax = rax t2 cond; alu rdx = rdx t3 cond; store = t2 t3 t1"},
    {"cld", "", "alu.64 t1 = cond; alu.64 t2 =; alu.64 t1 = t1 t2; alu cond = t1"},
    {"lahf", "", "alu.64 t1 = cond; alu.8 rax = t1"},
    {"sahf", "", "alu.64 t1 = cond; alu.8 t1 = rax; alu cond = t1"},
    {"pushf", "", "alu t1 = cond; store = t1 rsp; " PUSHED},
    {"popf", "", "load t1 = rsp; alu.64 rsp = rsp; control cond = t1"},

    {"imul", "r m i", "alu t1 =; load t2 = m; " MULTIPLY("t1 t2") "alu a = lo; alu = hi"},
    {NULL,   "r r i", "alu t1 =; " MULTIPLY("t1 b") "alu a = lo; alu = hi"},
    {NULL,   "r ?",   MULTIPLY("a b") "alu a = lo; alu = hi"},
    {NULL,   "?8",    MULTIPLY("rax a") "alu rax = lo; alu rax = hi"},
    {NULL,   "",      MULTIPLY("rax a") "alu rax = lo; alu rdx = hi"},
    {"div idiv", "?8", "op quo rem by = rax a; " DIVIDE("t1", "rax") "alu rax = quo; "
                       "alu rax = rem"},
    {"div", "", "op quo rem by = rdx a; " DIVIDE("t1", "rax") "alu rax = quo; alu rdx = rem"},
    /* Takes the signs off, divides, and puts them back. */
    {"idiv", "", "alu t1 ec = rax; alu t4 ez = cond; alu t2 = rdx; alu t2 = t2 t4; alu ec = a; "
                 "alu t3 = a; alu t3 = t3 a cond; alu ec = rdx; alu t1 = t1 rax cond; "
                 "alu t2 = t2 rdx cond; op quo rem by = t2 t3; " DIVIDE("t4", "t1")
                 "alu t5 = quo; alu t6 = rem; alu t4 = t6; alu rdx = rdx t4 cond; "
                 "alu rdx = rdx t6 cond; alu t4 = t5; alu t5 = t5 t4 cond; alu ec = a; "
                 "alu t4 = t5; alu rax = rax t4 cond; alu rax = rax t5 cond"},

    {"movs", "rep", REPEAT(MOVS, NEXT_RDI NEXT_RSI)},
    {NULL,   "",    STRIDE MOVS NEXT_RDI NEXT_RSI},
    {"stos", "rep", REPEAT("store = rax rdi; ", NEXT_RDI)},
    {NULL,   "",    STRIDE "store = rax rdi; " NEXT_RDI},
    {"lods", "rep", REPEAT("load rax = rsi; ", NEXT_RSI)},
    {NULL,   "",    STRIDE "load rax = rsi; " NEXT_RSI},
    {"scas", "rep", REPEAT(SCAS, NEXT_RDI)},
    {NULL,   "",    STRIDE SCAS NEXT_RDI},
    {"cmps", "rep", REPEAT(CMPS, NEXT_RDI NEXT_RSI)},
    {NULL,   "",    STRIDE CMPS NEXT_RDI NEXT_RSI},

    {"jcc", "", "alu.64 t1 =; alu.64 t2 =; branch = t1 t2 cond"},
    {"jmp", "i", "alu.64 t1 =; alu.64 t2 =; branch = t1 t2"},
    {NULL,  "",  "branch = a"},
    {"jrcxz", "", "alu.64 t1 =; alu ez = rcx; branch = t1 cond"},
    {"loop", "", "alu.64 t1 =; alu.64 rcx ez = rcx; branch = t1 cond"},
    {"call", "i", "alu t1 =; alu t7 =; store = t7 rsp; " PUSHED "; branch = t7 t1"},
    {NULL,   "m", "alu t7 =; load t1 = m; store> = t7 rsp; " PUSHED "; branch = t1"},
    {NULL,   "",  "alu t1 =; store = t1 rsp; " PUSHED "; branch = a"},
    {"ret", "i", "alu t2 =; load t1 = rsp; alu rsp = rsp; alu rsp = rsp t2; branch = t1"},
    {NULL,  "",  "load t1 = rsp; alu rsp = rsp; branch = t1"},

    {"nop", "?", "none"},
    {NULL,  "",  "alu ="},
    /* gem5 ignores every prefetch but those into the first level. */
    {"endbr prefetchnta vzeroupper", "", "none"},
    {"prefetcht0", "", "prefetch = m"},
    {"clflush", "", "flush = m; fence"},
    {"clflushopt", "", "flush = m"},
    {"clwb", "", "clean = m"},
    {"mfence", "", "fence"},
    {"lfence", "", "read_fence"},
    {"sfence", "", "write_fence"},
    {"syscall", "", "trap"},
    {"m5op", "", "certain rax ="},
    {"cpuid", "", "drain_after rax rbx rcx rdx = rax rcx"},
    {"rdtsc", "", "drain_before t1 =; alu rax = t1; alu rdx = t1"},
    {"stmxcsr", "m", "alu.64 t1 =; store = t1 m"},
    {NULL,      "",  "alu.64 t1 =; alu.16 a = t1"},
    {"ldmxcsr", "", "control = a"},
    /* These two run to more micro-ops than a split may hold, so the x87 registers are left out. */
    {"fxsave", "", "alu*24 t1 =; fstore*32 = m"},
    {"fxrstor", "", "fload*32 u1 = m; alu*16 t1 =; control*9 = t1"},
    {NULL, NULL, NULL}};
// clang-format on
