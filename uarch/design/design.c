#include "uarch/design/design.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { KIB = 1 << 10, MIB = 1 << 20, MAX_WAYS = 512, MAX_TLB_ENTRIES = 1 << 16 };

typedef struct Key {
    const char *name;
    size_t offset;
    KeyKind kind;
    int32_t least, most;
} Key;

/* clang-format off */
#define KEY(field, kind, least, most) {#field, offsetof(Design, field), kind, least, most}
/* clang-format on */

static const Key keys[] = {KEY(fetch_width, KEY_COUNT, 1, 16),
                           KEY(rob_size, KEY_COUNT, 1, 4096),
                           KEY(branch_predictor, KEY_PREDICTOR, 0, PREDICTOR_KINDS - 1),
                           KEY(l1d.size, KEY_BYTES, 1, 16 * MIB),
                           KEY(l1d.assoc, KEY_COUNT, 1, MAX_WAYS),
                           KEY(l1i.size, KEY_BYTES, 1, 16 * MIB),
                           KEY(l1i.assoc, KEY_COUNT, 1, MAX_WAYS),
                           KEY(l2.size, KEY_BYTES, 1, 512 * MIB),
                           KEY(l2.assoc, KEY_COUNT, 1, MAX_WAYS),
                           KEY(dtlb.entries, KEY_COUNT, 0, MAX_TLB_ENTRIES),
                           KEY(dtlb.assoc, KEY_COUNT, 1, MAX_WAYS),
                           KEY(itlb.entries, KEY_COUNT, 0, MAX_TLB_ENTRIES),
                           KEY(itlb.assoc, KEY_COUNT, 1, MAX_WAYS),
#define X(name, kind, value, least, most, meaning)                                                 \
    KEY(core.name, (kind) == CORE_SWITCH && (most) == 1 ? KEY_SWITCH : KEY_COUNT, least, most),
                           CORE_PARAMETERS(X)
#undef X
};

_Static_assert(COUNT_OF(keys) == DESIGN_KEYS, "DESIGN_KEYS counts every key");

Design design_default(void) {
    Design design = {
        .name = "C",
        .fetch_width = 4,
        .rob_size = 128,
        .branch_predictor = PREDICTOR_TOURNAMENT,
        .l1d = {64 * KIB, 8},
        .l1i = {32 * KIB, 8},
        .l2 = {4 * MIB, 8},
        .dtlb = {0, 4},
        .itlb = {0, 4},
    };
#define X(name, kind, value, ...) design.core.name = (value);
    CORE_PARAMETERS(X)
#undef X
    return design;
}

size_t design_key_count(void) {
    return DESIGN_KEYS;
}

const char *design_key(size_t index) {
    return keys[index].name;
}

KeyKind design_key_kind(size_t index) {
    return keys[index].kind;
}

KeyRange design_key_range(size_t index) {
    return (KeyRange){keys[index].least, keys[index].most};
}

int32_t design_get(const Design *design, size_t index) {
    int32_t value;
    memcpy(&value, (const char *)design + keys[index].offset, sizeof value);
    return value;
}

void design_put(Design *design, size_t index, int32_t value) {
    memcpy((char *)design + keys[index].offset, &value, sizeof value);
}

bool design_set(Design *design, const char *key, const char *value, Error *error) {
    size_t index;
    int32_t number;
    if (!design_find_key(key, &index, error) || !design_parse_value(index, value, &number, error))
        return false;
    design_put(design, index, number);
    return true;
}

const char *predictor_name(PredictorKind kind) {
    static const char *const names[] = {"local", "bimode", "tournament", "tage_sc_l"};
    return (unsigned)kind < PREDICTOR_KINDS ? names[kind] : "unknown";
}

/* Case and punctuation do not count, so that gem5's class names and the paper's both work. */
static bool parse_predictor(const char *text, double *value, Error *error) {
    static const char *const spellings[PREDICTOR_KINDS][3] = {
        {"local", "localbp", "2bitlocal"},
        {"bimode", "bimodebp"},
        {"tournament", "tournamentbp"},
        {"tagescl", "tagescl8kb", "tagesclbp"},
    };
    char bare[32] = "";
    size_t length = 0;
    for (const char *c = text; *c && length + 1 < sizeof bare; c++)
        if (!strchr("_- ()", *c))
            bare[length++] = *c;
    for (int kind = 0; kind < PREDICTOR_KINDS; kind++)
        for (size_t i = 0; i < COUNT_OF(spellings[kind]) && spellings[kind][i]; i++)
            if (strcasecmp(bare, spellings[kind][i]) == 0) {
                *value = kind;
                return true;
            }
    return FAIL(error,
                "unknown predictor '%.60s'; choose local, bimode, tournament or tage_sc_l (the "
                "8 KB one)",
                text);
}

static bool parse_switch(const char *text, double *value, Error *error) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(text, words[i]) == 0) {
            *value = (double)(i % 2);
            return true;
        }
    return FAIL(error, "'%.60s' is neither true nor false", text);
}

static bool parse_bytes(const char *text, double *value, Error *error) {
    uint64_t bytes;
    if (!parse_size(text, &bytes, error))
        return false;
    *value = (double)bytes;
    return true;
}

/* No suffixes: "1k" entries could mean 1,000 or 1,024, and so could "1.024". */
static bool parse_whole(const char *text, double *value, Error *error) {
    const char *point = strchr(text, '.');
    if (!parse_real(text, value, error) || *value != floor(*value) ||
        (point && strcmp(point, ".000") == 0))
        return FAIL(error, "'%.60s' is not a whole number", text);
    return true;
}

static bool check_range(size_t index, double value, const char *text, Error *error) {
    const Key *key = &keys[index];
    if (value >= key->least && value <= key->most)
        return true;
    return FAIL(error, "%s: %.60s is out of range (%s to %s)", key->name, text,
                design_format_value(index, key->least).text,
                design_format_value(index, key->most).text);
}

bool design_parse_value(size_t index, const char *text, int32_t *value, Error *error) {
    static bool (*const parsers[])(const char *, double *, Error *) = {
        [KEY_COUNT] = parse_whole,
        [KEY_BYTES] = parse_bytes,
        [KEY_PREDICTOR] = parse_predictor,
        [KEY_SWITCH] = parse_switch,
    };
    if (!*text)
        return FAIL(error, "%s has no value", keys[index].name);
    double number;
    if (!parsers[keys[index].kind](text, &number, error)) {
        error_prefix(error, "%s", keys[index].name);
        return false;
    }
    if (!check_range(index, number, text, error))
        return false;
    *value = (int32_t)number;
    return true;
}

ShortText design_format_value(size_t index, int32_t value) {
    ShortText shown;
    KeyKind kind = keys[index].kind;
    if (kind == KEY_BYTES && value > 0 && value % KIB == 0)
        return format_size((uint64_t)value);
    if (kind == KEY_PREDICTOR)
        snprintf(shown.text, sizeof shown.text, "%s", predictor_name((PredictorKind)value));
    else if (kind == KEY_SWITCH)
        snprintf(shown.text, sizeof shown.text, "%s", value ? "true" : "false");
    else
        snprintf(shown.text, sizeof shown.text, "%d", value);
    return shown;
}

static bool check_cache(const char *name, CacheShape cache, Error *error) {
    if (cache.size >= LINE_BYTES * cache.assoc)
        return true;
    return FAIL(error,
                "%s: impossible cache: %d bytes hold no whole set of %d ways of %d bytes; give a "
                "larger %s.size, such as 32KiB",
                name, cache.size, cache.assoc, LINE_BYTES, name);
}

static bool check_tlb(const char *name, TlbShape tlb, Error *error) {
    if (tlb.entries == 0 || tlb.entries >= tlb.assoc)
        return true;
    return FAIL(error, "%s: impossible TLB: %d entries hold no whole set of %d ways", name,
                tlb.entries, tlb.assoc);
}

bool design_check(const Design *design, Error *error) {
    for (size_t i = 0; i < DESIGN_KEYS; i++) {
        int32_t value = design_get(design, i);
        if (value < keys[i].least || value > keys[i].most)
            return check_range(i, value, design_format_value(i, value).text, error);
    }
    return check_cache("l1d", design->l1d, error) && check_cache("l1i", design->l1i, error) &&
           check_cache("l2", design->l2, error) && check_tlb("dtlb", design->dtlb, error) &&
           check_tlb("itlb", design->itlb, error);
}

bool design_equal(const Design *a, const Design *b) {
    for (size_t i = 0; i < DESIGN_KEYS; i++)
        if (design_get(a, i) != design_get(b, i))
            return false;
    return strcmp(a->extra, b->extra) == 0;
}
