#include "attention/kernels/kernel.h"

#include <stdlib.h>

Workspace *workspace_create(Shape shape, Error *error) {
    size_t size = sizeof(Workspace) + sizeof(History) * shape.layers * shape.heads;
    Workspace *workspace = aligned_alloc(_Alignof(Workspace), size);
    if (!workspace) {
        error_set(error, "out of memory");
        return NULL;
    }
    /* The cache's entries are most of it, and a small program never touches their pages. */
    size_t skipped = offsetof(Workspace, cache.sets);
    memset((char *)workspace + skipped, 0, size - skipped);
    workspace->cache.keys[0] = (CacheKey){0};
    return workspace;
}

const Kernel *kernel_for(CpuLevel level, unsigned features) {
    switch (level) {
#if defined(__x86_64__)
    case CPU_AVX2:
        return &kernel_avx2_fp32;
    case CPU_AVX2_INTEGER:
        return features & FEATURE_DESIGN_CONTEXT ? &kernel_avx2 : &kernel_avx2_fp32;
    case CPU_AVX_VNNI:
        return features & FEATURE_DESIGN_CONTEXT ? &kernel_avx_vnni : &kernel_avx2_fp32;
    case CPU_AVX512:
        return &kernel_avx512;
    case CPU_AVX512_BF16:
        return &kernel_avx512_bf16;
    case CPU_AVX512_VNNI:
        if (features & FEATURE_DESIGN_CONTEXT)
            return &kernel_avx512_vnni;
        return cpu_has(CPU_AVX512_BF16) ? &kernel_avx512_bf16 : &kernel_avx512;
#elif defined(__aarch64__)
    case CPU_NEON:
        return &kernel_neon;
#endif
    default:
        (void)features;
        return &kernel_plain;
    }
}
