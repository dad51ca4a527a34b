/* The features of a row that are the same for every design. */
#pragma once
#include "base/error.h"
#include "functrace/record.h"
#include "uarch/warm_list.h"

/* Groups of inputs, as a mask. A model names those that it uses. */
enum {
    FEATURE_OPCODE = 1,
    FEATURE_REGISTERS = 2,
    FEATURE_BRANCH_HISTORY = 4,
    FEATURE_ACCESS_DISTANCE = 8,
    FEATURE_DEPENDENCES = 16,
    FEATURE_DESIGN_CONTEXT = 32, /* the reference core's outcomes */
    FEATURE_BEHAVIOUR = 64,      /* these two are in observation.h */
    FEATURE_DATAFLOW = 128,
    FEATURES_OBSERVED = FEATURE_BEHAVIOUR | FEATURE_DATAFLOW,
    FEATURES_AGNOSTIC = FEATURE_OPCODE | FEATURE_DEPENDENCES | FEATURES_OBSERVED,
    FEATURES_PAPER = 31,
    FEATURES_ALL = 63 /* the default model's */
};

enum { PRODUCERS = 4, MEMORY_PRODUCER = 3 };
enum { ROW_TAKEN = 1, ROW_ACCESSES = 2, ROW_NEW_LINE = 4, ROW_USES_FLAGS = 8 };

/* The compact form; the embedding unfolds it. It points to nothing, so it outlives its trace. */
typedef struct Features {
    uint64_t registers;      /* bitmap of sources and destinations */
    uint32_t address;        /* for access distances, in words of 8 bytes */
    uint32_t branch_history; /* its bucket's last 32 outcomes, the newest in bit 0 */
    uint16_t opcode;
    uint8_t insn_class, flags;
    /* Rows back to the three nearest register producers and to the store that it reads. */
    uint8_t producers[PRODUCERS];
} Features;

typedef struct FeatureBuilder FeatureBuilder;

FeatureBuilder *features_create(Error *error);
void features_free(FeatureBuilder *builder);
void features_build(FeatureBuilder *builder, const Row *rows, size_t count, Features *features);

/* Keeps the long-lived state warm over rows whose features nobody needs. */
void features_skip(FeatureBuilder *builder, const Row *rows, size_t count);
void features_skip_listed(FeatureBuilder *builder, const WarmList *list);
