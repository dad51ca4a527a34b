/* A design: plain data, copied by assignment. It holds what its file says; machine.h gives the
 * same with every default filled in. */
#pragma once
#include "base/error.h"
#include "base/number.h"
#include "uarch/design/core_table.h"

enum { LINE_BYTES = 64 };

/* The predictors that the timestamp core has. Plugins number the rest. */
typedef enum PredictorKind {
    PREDICTOR_LOCAL,
    PREDICTOR_BIMODE,
    PREDICTOR_TOURNAMENT,
    PREDICTOR_TAGE_SC_L,
    PREDICTOR_KINDS
} PredictorKind;

typedef struct CacheShape {
    int32_t size, assoc; /* no size: no cache */
} CacheShape;

typedef struct TlbShape {
    int32_t entries, assoc; /* no entries: translation is free */
} TlbShape;

typedef struct KeyValue {
    int32_t key, value;
} KeyValue;

/* A part of a gem5 system that tao does not model as it is. */
typedef struct Unmodelled {
    char part[80], what[112], treated_as[80];
} Unmodelled;

enum { MAX_GIVEN_KEYS = 512, MAX_UNMODELLED = 16 };

typedef struct Design {
    char name[64];

    /* The basic keys, which always have a value. */
    int32_t fetch_width, rob_size;
    int32_t branch_predictor; /* its number among the plugins */
    CacheShape l1d, l1i, l2;
    TlbShape dtlb, itlb;
    CoreTable core;

    /* The further keys that are given, in order. One past the most marks an overflow. */
    int32_t given_count;
    KeyValue given[MAX_GIVEN_KEYS + 1];

    char extra[2048]; /* `extra:` in a canonical form; only ever compared and shown */
    int32_t unmodelled_count;
    Unmodelled unmodelled[MAX_UNMODELLED];
    bool no_range; /* so unlike what tao models that an answer gets no range */

    /* NULL unless a model has added events that it learnt, for the cycle core. The model owns it.
     */
    const struct AdvisorMaker *advisor;
} Design;

/* Each core makes an Advisor of its own: uarch/core/shared/advisor.h. */
typedef struct AdvisorMaker {
    struct Advisor *(*make)(const struct AdvisorMaker *maker, const Design *design, Error *error);
} AdvisorMaker;

/* The basic keys come first, and those of the core table last among them, in its order. */
enum {
    FIRST_CORE_KEY = 13,
    BASIC_KEYS = FIRST_CORE_KEY + sizeof(CoreTable) / sizeof(int32_t),
    /* Stored hashes cover these by number. Later switches count as further keys when off. */
    HASHED_KEYS = FIRST_CORE_KEY + offsetof(CoreTable, line_operations) / sizeof(int32_t),
    MAX_DESIGN_KEYS = 4096,
};

/* What design_get gives for a further key that is not given, and design_put takes to forget it. */
#define KEY_UNSET INT32_MIN

/* Design C, with the default core table. */
Design design_default(void);

/* Every parameter has a flat key, such as "l1d.size" or "l2.stride.degree". The numbers of further
 * keys and of plugins depend on the build, so only their names may be stored. */
size_t design_key_count(void);
const char *design_key(size_t index);
const char *design_key_meaning(size_t index);
int32_t design_get(const Design *design, size_t index);
void design_put(Design *design, size_t index, int32_t value);

/* Whether a further key from `first` to before `end` is given. */
bool design_gives_any(const Design *design, size_t first, size_t end);

/* As design_get, but a further key that is not given has its value in force. KEY_UNSET if the
 * design lacks the key's part. */
int32_t design_value(const Design *design, size_t index);

/* Forgets the keys that would hide this one, as l2.tag_latency hides l2.latency. */
bool design_uncover(Design *design, size_t index, Error *error);

/* Uncovers a key and gives it a value. */
bool design_set(Design *design, const char *key, const char *value, Error *error);

/* A KEY_WORD is shown as text, such as "stride" or "3GHz", and is no count. */
typedef enum KeyKind { KEY_COUNT, KEY_BYTES, KEY_PREDICTOR, KEY_SWITCH, KEY_WORD } KeyKind;

KeyKind design_key_kind(size_t index);

typedef struct KeyRange {
    int32_t least, most;
} KeyRange;

/* Of a basic key, what the timestamp core takes. */
KeyRange design_key_range(size_t index);

/* Ignores case, and takes `-` for `_`. The message for an unknown key suggests the nearest. */
bool design_find_key(const char *key, size_t *index, Error *error);
/* The same without a message, which is slow to make. */
bool design_has_key(const char *key, size_t *index);

/* A value of one key, from and to text such as "32KiB" or "bimode". */
bool design_parse_value(size_t index, const char *text, int32_t *value, Error *error);
ShortText design_format_value(size_t index, int32_t value);

typedef struct ValueText {
    char text[512];
} ValueText;

/* The words that a key takes, as "open, close or ...". Empty for a number. */
ValueText design_key_choices(size_t index);

/* Refuses what cannot be built, such as a cache with no whole set. */
bool design_check(const Design *design, Error *error);

/* Equal in every parameter and in `extra`; names do not count. */
bool design_equal(const Design *a, const Design *b);

/* Warns of the parts that are not modelled, in at most three lines. */
void design_note_unmodelled(const Design *design, const char *origin, const Notes *notes);

/* Mixes in the further keys by name. A design that has none leaves `hash` as it is. */
uint64_t design_hash_further(const Design *design, uint64_t hash);

/* Whether it says more than the timestamp core can model, or sets `core.model: cycle`. */
bool design_needs_cycle_core(const Design *design);
void design_choose_cycle_core(Design *design);

const char *predictor_name(PredictorKind kind);
