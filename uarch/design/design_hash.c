/* Keys are hashed by name, since their numbers depend on the build. */
#include "base/random.h"
#include "uarch/design/design.h"

static uint64_t hash_text(uint64_t hash, const char *text) {
    do
        hash = hash_mix(hash + (unsigned char)*text);
    while (*text++);
    return hash;
}

uint64_t design_hash_further(const Design *design, uint64_t hash) {
    for (size_t key = HASHED_KEYS; key < BASIC_KEYS; key++)
        if (!design_get(design, key))
            hash = hash_text(hash, design_key(key));
    if (design->branch_predictor >= PREDICTOR_KINDS)
        hash = hash_text(hash, predictor_name((PredictorKind)design->branch_predictor));
    for (const KeyValue *given = design->given; given < design->given + design->given_count;
         given++)
        hash = hash_text(hash_text(hash, design_key((size_t)given->key)),
                         design_format_value((size_t)given->key, given->value).text);
    return hash;
}
