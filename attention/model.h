/* A model: weights, and the facts that describe them. */
#pragma once
#include "attention/backbone.h"
#include "attention/parts/learnt_parts.h"
#include "attention/simnet/simnet.h"
#include "base/h5.h"
#include "functrace/isa/isa.h"
#include "uarch/design/latency_ranges.h"

enum { MODEL_FORMAT_VERSION = 2 };

typedef struct ModelInfo {
    int32_t format_version; /* of the file that it came from */
    unsigned features;      /* FEATURE_ mask */
    unsigned labels;        /* LABEL_ mask of the heads that were taught */
    bool any_design;
    bool no_adapter; /* the embedding passes through unchanged, in any further training too */
    Design design;   /* with the core table that it was trained on */
    char teacher[128];
    char training_data[2048];
    double validation_error; /* mean CPI error on data left out, in percent */
    /* The truth lies within a share of the prediction nine times in ten: `cpi_margin` on average,
     * and for one run its ISA's margin times range_scale. 0 if unknown. Files of the first format
     * have only the first. */
    double cpi_margin, margins[ISA_COUNT];
    /* The share of each correction to the core that is taken back, because it did not carry over
     * to the data left out. */
    float shrinkage[MAIN_METRICS];
    float cycle_shrinkage[MAIN_METRICS]; /* an any-design model's, on the cycle-level core */
    uint8_t opcode_seen[OPCODE_LIMIT];
    int32_t core_version;
    /* The table of the design file that it answers for, before any fitting to the labels. */
    CoreTable named_table;
    /* The design inputs that it was trained on. */
    float design_low[DESIGN_INPUTS], design_high[DESIGN_INPUTS];
    LatencyRanges latencies; /* that it was trained on; none in files of the first format */
} ModelInfo;

static inline const float *model_shrinkage(const ModelInfo *info, bool cycle_core) {
    return info->any_design && cycle_core ? info->cycle_shrinkage : info->shrinkage;
}

typedef struct Model {
    ModelInfo info;
    bool is_simnet; /* which of the two networks it has; the other is empty */
    Backbone backbone;
    Simnet simnet;
    LearntParts parts;
    float *parameters; /* model_layout()->size of them */
} Model;

/* With zero weights, and no facts but the features. */
Model *model_create(Shape shape, unsigned features, Error *error);
Model *model_create_simnet(Error *error);
void model_randomise(Model *model, uint64_t seed);
void model_free(Model *model);

Model *model_load(const char *path, Error *error);
bool model_save(const Model *model, const char *path, Error *error);

/* For a file that holds a model and more, such as a checkpoint. */
void model_write(const Model *model, H5File *file);

const ModelInfo *model_info(const Model *model);
const Layout *model_layout(const Model *model);
const char *model_backbone_name(const Model *model);

/* "attention" or "simnet". */
bool backbone_name_parse(const char *name, bool *is_simnet, Error *error);

/* Whether the inference kernels can run it. Others run on BLAS. */
bool model_fits_kernels(const Model *model);

/* The design as its file names it. */
Design model_named_design(const Model *model);

/* `design` with the model's table, but without its learnt parts. */
Design model_table_design(const Model *model, const Design *design);

/* The design that the reference core must run to give this model its inputs for `design`. It may
 * point to the model. */
Design model_core_design(const Model *model, const Design *design);

/* The design's inputs, held to the range that the model was trained on. */
void model_design_inputs(const Model *model, const Design *design, float inputs[DESIGN_INPUTS]);
