/* A design: plain data, copied by assignment. */
#pragma once
#include "base/error.h"
#include "base/number.h"
#include "uarch/design/core_table.h"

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

enum { DESIGN_KEYS = 13 + sizeof(CoreTable) / sizeof(int32_t) };

/* Design C, with the default core table. */
Design design_default(void);

/* Every parameter has a flat key, such as "l1d.size" or "core.l2_latency". */
size_t design_key_count(void);
const char *design_key(size_t index);
int32_t design_get(const Design *design, size_t index);
void design_put(Design *design, size_t index, int32_t value);
bool design_set(Design *design, const char *key, const char *value, Error *error);

typedef enum KeyKind { KEY_COUNT, KEY_BYTES, KEY_PREDICTOR, KEY_SWITCH } KeyKind;

KeyKind design_key_kind(size_t index);

/* Keys of the core table come last, in its order. */
enum { FIRST_CORE_KEY = DESIGN_KEYS - sizeof(CoreTable) / sizeof(int32_t) };

typedef struct KeyRange {
    int32_t least, most;
} KeyRange;

KeyRange design_key_range(size_t index);

/* Ignores case, and takes `-` for `_`. The message for an unknown key suggests the nearest. */
bool design_find_key(const char *key, size_t *index, Error *error);

/* A value of one key, from and to text such as "32KiB" or "bimode". */
bool design_parse_value(size_t index, const char *text, int32_t *value, Error *error);
ShortText design_format_value(size_t index, int32_t value);

/* Refuses what cannot be built, such as a cache with no whole set. */
bool design_check(const Design *design, Error *error);

/* Equal in every parameter and in `extra`; names do not count. */
bool design_equal(const Design *a, const Design *b);

const char *predictor_name(PredictorKind kind);
