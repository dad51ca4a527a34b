/* The register bitmap: every source and destination. The flags register has no bit here. */
#pragma once
#include "functrace/isa/decode.h"

typedef struct RegisterUse {
    uint64_t bitmap;
    bool flags;
} RegisterUse;

static inline void register_use_add(RegisterUse *use, const uint8_t *registers, int count) {
    for (int i = 0; i < count; i++) {
        if (registers[i] == REG_FLAGS)
            use->flags = true;
        else
            use->bitmap |= (uint64_t)1 << registers[i];
    }
}

static inline RegisterUse register_use(const Decoded *decoded) {
    RegisterUse use = {0};
    register_use_add(&use, decoded->sources, decoded->source_count);
    register_use_add(&use, decoded->destinations, decoded->destination_count);
    return use;
}
