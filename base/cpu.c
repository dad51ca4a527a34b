#include "base/cpu.h"

#include <stdlib.h>
#include <strings.h>

#if defined(__x86_64__)
#include <cpuid.h>

/* Clang 14's __builtin_cpu_supports does not know it, and a virtual machine is slow to answer. */
static bool has_avx_vnni(void) {
    static _Atomic int known = -1;
    unsigned a = 0, b = 0, c = 0, d = 0;
    if (known < 0)
        known = __builtin_cpu_supports("avx2") && __get_cpuid_count(7, 1, &a, &b, &c, &d) &&
                a & bit_AVXVNNI;
    return known;
}
#endif

static bool hardware_has(CpuLevel level) {
    switch (level) {
    case CPU_PLAIN:
#if defined(__aarch64__)
    case CPU_NEON:
#endif
        return true;
#if defined(__x86_64__)
    case CPU_AVX2:
    case CPU_AVX2_INTEGER:
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    case CPU_AVX_VNNI:
        return __builtin_cpu_supports("fma") && has_avx_vnni();
    case CPU_AVX512_VNNI:
        return __builtin_cpu_supports("avx512vnni") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    case CPU_AVX512:
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    case CPU_AVX512_BF16:
        return __builtin_cpu_supports("avx512bf16") && __builtin_cpu_supports("avx512vnni") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
    default:
        return false;
    }
}

CpuLevel cpu_level_named(const char *name) {
    CpuLevel level = CPU_PLAIN;
    while (level < CPU_LEVELS && strcasecmp(name, cpu_level_name(level)) != 0)
        level++;
    return level;
}

bool cpu_has(CpuLevel level) {
    const char *cap = getenv("TAO_KERNELS");
    return hardware_has(level) && (!cap || level <= cpu_level_named(cap));
}

CpuLevel cpu_best(void) {
    CpuLevel level = CPU_LEVELS - 1;
    while (!cpu_has(level))
        level--;
    return level;
}

const char *cpu_level_name(CpuLevel level) {
    static const char *const names[CPU_LEVELS] = {
        "plain", "neon", "avx2-fp32", "avx2", "avx-vnni", "avx512", "avx512-bf16", "avx512-vnni"};
    return level < CPU_LEVELS ? names[level] : "unknown";
}
