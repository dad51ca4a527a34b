/* TAGE's history and its prediction. */
#include "base/cpu.h"
#include "uarch/branch/tage/tage.h"

#include <string.h>

void tage_start(Tage *tage) {
    tage->kernel = &tage_kernel_plain;
#ifdef __x86_64__
    if (cpu_has(CPU_AVX2))
        tage->kernel = &tage_kernel_avx2;
#endif
    memset(tage->hysteresis, 1, sizeof tage->hysteresis);
    tage->pressure = 512;
}

/* A branch adds two bits that mix its address and direction, and an indirect one three. */
void tage_extend_history(Tage *tage, const Branch *branch) {
    TageHistory *history = &tage->history;
    uint32_t pc = (uint32_t)branch->pc;
    uint32_t bits = pc ^ pc >> 2 ^ branch->taken;
    uint32_t path = pc ^ pc >> 2 ^ pc >> 4;
    int count = branch->insn_class >= CLASS_JUMP_INDIRECT ? 3 : 2;
    unsigned position = history->position;
    unsigned recent = history->ring[position];
    uint32_t whole_path = history->path;
    for (int i = 0; i < count; i++) {
        recent = recent << 1 | (bits >> i & 1);
        position = (position + 1) % TAGE_RING;
        history->ring[position] = history->ring[position + TAGE_RING] = (uint8_t)recent;
        whole_path = whole_path << 1 ^ (path >> i & 127);
    }
    history->position = position;
    history->path = whole_path;
    tage->kernel->fold(history, count);
}

static inline int highest_bit(uint32_t bits) {
    return 31 - __builtin_clz(bits | 1);
}

void tage_predict(const Tage *tage, uint64_t pc, TageLookup *lookup) {
    uint32_t matches = tage->kernel->match(&tage->history, tage->entries, pc, &lookup->keys);
    int provider = highest_bit(matches);
    int alternate = highest_bit(matches & ~(1U << provider));
    lookup->provider = (uint8_t)provider;
    lookup->alternate = (uint8_t)alternate;
    unsigned base = lookup->keys.indices[0] = (pc ^ pc >> 2) % TAGE_BIMODAL_ENTRIES;
    if (alternate) {
        int counter = (int)tage->entries[lookup->keys.indices[alternate]].counter;
        lookup->alternate_taken = counter >= 0;
        lookup->alternate_firm = tage_strength(counter) > 1;
    } else {
        lookup->alternate_taken = tage->bimodal[base];
        lookup->alternate_firm = tage->bimodal[base] == tage->hysteresis[base / 4];
    }
    if (!provider) {
        lookup->taken = lookup->provider_taken = lookup->alternate_taken;
        lookup->strength = lookup->alternate_firm ? 7 : 1;
        return;
    }
    int counter = (int)tage->entries[lookup->keys.indices[provider]].counter;
    lookup->provider_taken = counter >= 0;
    lookup->strength = (uint8_t)tage_strength(counter);
    bool distrusted = lookup->strength == 1 && tage->distrust_new[tage_distrust_index(lookup)] >= 0;
    lookup->taken = distrusted ? lookup->alternate_taken : lookup->provider_taken;
}
