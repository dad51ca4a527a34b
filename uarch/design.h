/* A design: plain data, copied by assignment. */
#pragma once
#include "base/error.h"
#include "uarch/core_table.h"

enum { LINE_BYTES = 64 };

typedef enum PredictorKind {
    PREDICTOR_LOCAL,
    PREDICTOR_BIMODE,
    PREDICTOR_TOURNAMENT,
    PREDICTOR_TAGE_SC_L,
    PREDICTOR_KINDS
} PredictorKind;

typedef struct CacheShape {
    int32_t size, assoc;
} CacheShape;

typedef struct TlbShape {
    int32_t entries, assoc; /* no entries: translation is free */
} TlbShape;

typedef struct Design {
    char name[64];
    int32_t fetch_width, rob_size;
    int32_t branch_predictor; /* a PredictorKind */
    CacheShape l1d, l1i, l2;
    TlbShape dtlb, itlb;
    CoreTable core;
    char extra[2048]; /* `extra:` in a canonical form; only ever compared and shown */
} Design;

/* Design C, with the default core table. */
Design design_default(void);

/* Every parameter has a flat key, such as "l1d.size" or "core.l2_latency". */
size_t design_key_count(void);
const char *design_key(size_t index);
int32_t design_get(const Design *design, size_t index);
bool design_set(Design *design, const char *key, const char *value, Error *error);

/* Refuses what cannot be built, such as a cache with no whole set. */
bool design_check(const Design *design, Error *error);

/* Equal in every parameter and in `extra`; names do not count. */
bool design_equal(const Design *a, const Design *b);

const char *predictor_name(PredictorKind kind);
