/* What a run of the engine came to, and in which mode. */
#pragma once
#include "features/phases.h"
#include "simulate/stages/swap.h"
#include "simulate/totals/statistics.h"

typedef enum Mode { MODE_AUTO, MODE_FULL, MODE_SAMPLED, MODE_REFERENCE, MODE_COUNT } Mode;

const char *mode_name(Mode mode);
bool mode_parse(const char *name, Mode *mode, Error *error);

typedef struct EngineResult {
    Statistics predicted, labelled;
    Mode mode;                                        /* never MODE_AUTO */
    uint64_t first;                                   /* the first counted row */
    bool marked;                                      /* the program's markers chose the rows */
    uint64_t core_instructions, network_instructions; /* those that each ran in full */
    /* Nine times in ten, full mode's cycles lie within this share of the sampled ones. */
    double sampling_error;
    /* The teacher's CPI lies between these nine times in ten. NAN if nobody knows. */
    double cpi_low, cpi_high;
    double unseen_share; /* of the instructions: those with opcodes that the model never saw */
    /* Cycles that hang on what no trace has: the frames of its code, and its divides' values. */
    double frame_doubt, value_doubt;
    PhaseDetector phases; /* their count, and their signatures */
    SwapSummary swap;     /* zeros unless asked for */
    double seconds;
} EngineResult;
