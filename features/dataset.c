#include "features/dataset.h"

#include "base/h5_columns.h"
#include "base/util.h"
#include "features/access_distance.h"
#include "features/branch_history.h"
#include "features/groups.h"
#include "features/observation.h"
#include "uarch/core/playback.h"
#include "uarch/design/design_file.h"

#include <stdlib.h>
#include <string.h>

typedef struct Unfolded {
    uint64_t pc;
    Row row;
    Features features;
    Observation observation;
    Outcome outcome;
    Label label;
    uint8_t length, tlb_miss, l3_miss;
    uint8_t registers[REG_COUNT], branch_history[BRANCH_OUTCOMES];
    int32_t access_distance[ACCESS_DISTANCES];
} Unfolded;

typedef struct Field {
    const char *name;
    size_t offset, bytes, width;
    unsigned feature, label; /* what it needs, if anything */
} Field;

#define AT(member) offsetof(Unfolded, member), sizeof((Unfolded){0}.member)

static const Field FIELDS[] = {
    {"pc", AT(pc), 1, 0, 0},
    {"addr", AT(row.addr), 1, 0, 0},
    {"size", AT(row.size), 1, 0, 0},
    {"addr2", AT(row.addr2), 1, 0, 0},
    {"size2", AT(row.size2), 1, 0, 0},
    {"length", AT(length), 1, 0, 0},
    {"taken", AT(row.taken), 1, 0, 0},
    {"opcode", AT(features.opcode), 1, FEATURE_OPCODE, 0},
    {"class", AT(features.insn_class), 1, FEATURE_OPCODE, 0},
    {"registers", AT(registers), REG_COUNT, FEATURE_REGISTERS, 0},
    {"branch_history", AT(branch_history), BRANCH_OUTCOMES, FEATURE_BRANCH_HISTORY, 0},
    {"access_distance", AT(access_distance), ACCESS_DISTANCES, FEATURE_ACCESS_DISTANCE, 0},
    {"producers", AT(features.producers), PRODUCERS, FEATURE_DEPENDENCES, 0},
    {"behaviour", AT(observation.behaviour), BEHAVIOURS, FEATURE_BEHAVIOUR, 0},
    {"dataflow", AT(observation.dataflow), sizeof(RowDataflow), FEATURE_DATAFLOW, 0},
    {"context/fetch_step", AT(outcome.fetch_step), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/retire_step", AT(outcome.retire_step), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/latency", AT(outcome.latency), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/queue_wait", AT(outcome.queue_wait), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/operand_wait", AT(outcome.operand_wait), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/unit_wait", AT(outcome.unit_wait), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/execution", AT(outcome.execution), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/mispredict", AT(outcome.mispredict), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/dlevel", AT(outcome.dlevel), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/ilevel", AT(outcome.ilevel), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/tlb_miss", AT(tlb_miss), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/l3_miss", AT(l3_miss), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/cause", AT(outcome.cause), 1, FEATURE_DESIGN_CONTEXT, 0},
    {"context/hints", AT(outcome.hints), OUTCOME_HINTS, FEATURE_DESIGN_CONTEXT, 0},
    {"labels/fetch", AT(label.fetch), 1, 0, LABEL_TIMING},
    {"labels/retire", AT(label.retire), 1, 0, LABEL_TIMING},
    {"labels/mispredict", AT(label.mispredict), 1, 0, LABEL_MISPREDICT},
    {"labels/dlevel", AT(label.dlevel), 1, 0, LABEL_DLEVEL},
    {"labels/ilevel", AT(label.ilevel), 1, 0, LABEL_ILEVEL},
    {"labels/tlb_miss", AT(label.tlb_miss), 1, 0, LABEL_TLB},
    {"labels/l3_miss", AT(label.l3_miss), 1, 0, LABEL_L3},
};
_Static_assert(COUNT_OF(FIELDS) <= H5_MAX_COLUMNS, "every field has a column");

typedef struct Writer {
    H5Columns *file;
    const Field *fields[COUNT_OF(FIELDS)];
    size_t field_count;
    FeatureBuilder *builder;
    ObservationBuilder *observer;      /* NULL unless a group needs it */
    uint32_t recent[ACCESS_DISTANCES]; /* the newest first */
    size_t recent_count;
    Features features[PLAYBACK_SLICE];
    Observation observations[PLAYBACK_SLICE];
    size_t held; /* rows that wait for a whole chunk */
    Unfolded rows[H5_CHUNK_ROWS];
    int32_t column[H5_CHUNK_ROWS * ACCESS_DISTANCES];
} Writer;

static void unfold(Writer *writer, const Slice *slice, size_t i, Outcome outcome) {
    Unfolded *out = &writer->rows[writer->held++];
    const Features *features = &writer->features[i];
    *out = (Unfolded){.pc = slice->rows[i].site->pc,
                      .row = slice->rows[i],
                      .features = *features,
                      .observation = writer->observations[i],
                      .outcome = outcome,
                      .label = slice->labels ? slice->labels[i] : (Label){0},
                      .length = slice->rows[i].site->encoding.length,
                      .tlb_miss = outcome.tlb_miss,
                      .l3_miss = outcome.l3_miss};
    for (int reg = 0; reg < REG_FLAGS; reg++)
        out->registers[reg] = features->registers >> reg & 1;
    out->registers[REG_FLAGS] = (features->flags & ROW_USES_FLAGS) != 0;
    for (int age = 0; age < BRANCH_OUTCOMES; age++)
        out->branch_history[age] = features->branch_history >> age & 1;
    if (!(features->flags & ROW_ACCESSES)) {
        out->row.addr = 0;
        return;
    }
    for (size_t age = 0; age < writer->recent_count; age++)
        out->access_distance[age] = (int32_t)(features->address - writer->recent[age]);
    memmove(writer->recent + 1, writer->recent, sizeof writer->recent - sizeof *writer->recent);
    writer->recent[0] = features->address;
    writer->recent_count += writer->recent_count < ACCESS_DISTANCES;
}

static bool write_chunk(Writer *writer, Error *error) {
    size_t count = writer->held;
    writer->held = 0;
    for (size_t column = 0; column < writer->field_count; column++) {
        const Field *field = writer->fields[column];
        for (size_t i = 0; i < count; i++)
            memcpy((char *)writer->column + i * field->bytes,
                   (char *)&writer->rows[i] + field->offset, field->bytes);
        if (!h5_columns_append(writer->file, column, writer->column, count, error))
            return false;
    }
    return true;
}

static bool take_slice(void *context, const Slice *slice, const Outcome *outcomes, Error *error) {
    Writer *writer = context;
    features_build(writer->builder, slice->rows, slice->count, writer->features);
    if (writer->observer)
        observations_build(writer->observer, slice, writer->observations);
    for (size_t i = 0; i < slice->count; i++) {
        unfold(writer, slice, i, outcomes ? outcomes[i] : (Outcome){0});
        if (writer->held == H5_CHUNK_ROWS && !write_chunk(writer, error))
            return false;
    }
    return true;
}

static bool create_file(Writer *writer, const TraceInfo *info, unsigned features,
                        const Design *design, Error *error) {
    H5Column columns[COUNT_OF(FIELDS)];
    for (const Field *field = FIELDS; field < FIELDS + COUNT_OF(FIELDS); field++) {
        if (field->feature & ~features || field->label & ~info->labels)
            continue;
        columns[writer->field_count] =
            (H5Column){field->name, field->width, field->bytes / field->width,
                       field->feature & (FEATURE_ACCESS_DISTANCE | FEATURE_BEHAVIOUR)};
        writer->fields[writer->field_count++] = field;
    }
    char *yaml = design ? design_format(design, true, error) : NULL;
    if (design && !yaml)
        return false;
    GroupNames groups = feature_groups_format(features);
    const char *const texts[] = {"format",
                                 "tao dataset",
                                 "features",
                                 groups.text,
                                 "source",
                                 info->source,
                                 "teacher",
                                 info->teacher,
                                 "labelled_design",
                                 info->design,
                                 "context_design",
                                 yaml ? yaml : "",
                                 "isa",
                                 isa_table(info->isa)->name,
                                 NULL};
    writer->file =
        h5_columns_create(columns, writer->field_count, DATASET_FORMAT_VERSION, texts, error);
    free(yaml);
    return writer->file;
}

bool dataset_write(TraceReader *reader, unsigned features, const Design *design, uint64_t *count,
                   const char *path, Error *error) {
    Writer *writer = allocate(1, sizeof *writer, error);
    if (!writer)
        return false;
    design = features & FEATURE_DESIGN_CONTEXT ? design : NULL;
    writer->builder = features_create(error);
    bool built = writer->builder && (!(features & FEATURES_OBSERVED) ||
                                     (writer->observer = observations_create(error)));
    Playback *playback = built ? playback_create(reader, design, error) : NULL;
    bool ok = playback && create_file(writer, trace_info(reader), features, design, error) &&
              playback_run(playback, *count, take_slice, writer, error) &&
              (!writer->held || write_chunk(writer, error));
    *count = playback ? playback_row(playback) : 0;
    if (writer->file)
        ok &= h5_columns_finish(writer->file, ok ? path : NULL, error);
    playback_free(playback);
    observations_free(writer->observer);
    features_free(writer->builder);
    free(writer);
    return ok;
}
