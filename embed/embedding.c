#include "embed/embedding.h"

#include "base/matrix.h"
#include "features/dependences.h"

#include <string.h>

enum { ROW_FLAG_SETS = 16, GROUPS_WIDTH = GROUP_COUNT * GROUP_WIDTH };

_Static_assert((int)BEHAVIOUR_INPUTS <= DATAFLOW_INPUTS && (int)OBSERVED_WIDTH <= GROUPS_WIDTH,
               "a pass has room for either group");

static ObservedGroup observed_add(Layout *layout, const char *name, size_t inputs, size_t width) {
    ObservedGroup group = {.first = linear_add(layout, name, inputs, OBSERVED_WIDTH, 2)};
    group.combine = layout_add(layout, name, "combine", OBSERVED_WIDTH, width, 0.15F);
    return group;
}

Embedding embedding_add(Layout *layout, size_t width, unsigned features, bool histogram) {
    Embedding e = {.histogram = histogram};
    /* An opcode starts as no more than its class, so that one never seen behaves as its class. */
    e.opcodes = layout_add(layout, "embedding", "opcodes", OPCODE_LIMIT, GROUP_WIDTH, 1e-3F);
    e.classes = layout_add(layout, "embedding", "classes", CLASS_COUNT, GROUP_WIDTH, 0.7F);
    e.registers = layout_add(layout, "embedding", "registers", REG_COUNT + 1, GROUP_WIDTH, 0.05F);
    e.producers = layout_add(layout, "embedding", "producers", (size_t)PRODUCERS * DISTANCE_BUCKETS,
                             GROUP_WIDTH, 0.2F);
    e.flags = layout_add(layout, "embedding", "flags", ROW_FLAG_SETS, GROUP_WIDTH, 0.4F);
    e.branch = linear_add(layout, "embedding/branch", BRANCH_OUTCOMES, GROUP_WIDTH, 0.5F);
    e.access = linear_add(layout, "embedding/access", ACCESS_DISTANCES, GROUP_WIDTH, 1);
    e.combine = linear_add(layout, "embedding/combine", GROUPS_WIDTH, width, 1);
    if (features & FEATURE_BEHAVIOUR)
        e.observed[OBSERVED_BEHAVIOUR] =
            observed_add(layout, "embedding/behaviour", BEHAVIOUR_INPUTS, width);
    if (features & FEATURE_DATAFLOW)
        e.observed[OBSERVED_DATAFLOW] =
            observed_add(layout, "embedding/dataflow", DATAFLOW_INPUTS, width);
    return e;
}

typedef struct Lookup {
    Group group;
    size_t offset;
} Lookup;

enum { MAX_LOOKUPS = REG_COUNT + PRODUCERS + 4 };

static Lookup lookup(Group group, size_t table, size_t row) {
    return (Lookup){group, table + row * GROUP_WIDTH};
}

static int list_lookups(const Embedding *e, unsigned features, const Features *row,
                        Lookup list[MAX_LOOKUPS]) {
    int count = 0;
    if (features & FEATURE_OPCODE) {
        list[count++] = lookup(GROUP_OPCODE, e->classes, row->insn_class);
        if (row->opcode != OPCODE_UNKNOWN)
            list[count++] = lookup(GROUP_OPCODE, e->opcodes, row->opcode);
    }
    if (features & FEATURE_REGISTERS) {
        for (uint64_t bits = row->registers; bits; bits &= bits - 1)
            list[count++] = lookup(GROUP_REGISTERS, e->registers, (size_t)__builtin_ctzll(bits));
        if (row->flags & ROW_USES_FLAGS)
            list[count++] = lookup(GROUP_REGISTERS, e->registers, REG_FLAGS);
        list[count++] = lookup(GROUP_REGISTERS, e->registers, REG_COUNT);
    }
    if (features & FEATURE_DEPENDENCES)
        for (size_t i = 0; i < PRODUCERS; i++)
            list[count++] = lookup(GROUP_DEPENDENCES, e->producers,
                                   i * DISTANCE_BUCKETS + distance_bucket(row->producers[i]));
    list[count++] = lookup(GROUP_DEPENDENCES, e->flags, row->flags % ROW_FLAG_SETS);
    return count;
}

/* Through a copy, or GCC unrolls the loop before it can see that it may vectorise it. */
static void add_group(float *sum, const float *term) {
    float result[GROUP_WIDTH];
    for (int i = 0; i < GROUP_WIDTH; i++)
        result[i] = sum[i] + term[i];
    memcpy(sum, result, sizeof result);
}

void embedding_look_up(const Embedding *embedding, const float *parameters, unsigned features,
                       const Features *row, float groups[GROUP_COUNT][GROUP_WIDTH]) {
    Lookup list[MAX_LOOKUPS];
    for (int i = 0, count = list_lookups(embedding, features, row, list); i < count; i++)
        add_group(groups[list[i].group], parameters + list[i].offset);
}

static float *pack_row(PackedGroup *group, size_t row, size_t inputs) {
    group->row[group->count] = (uint16_t)row;
    return group->inputs + group->count++ * inputs;
}

void embedding_prepare(const Embedding *embedding, EmbeddingPass *pass, unsigned features,
                       const Features *rows, const Observation *observations, size_t first,
                       size_t count) {
    uint32_t addresses[ACCESS_DISTANCES + PASS_ROWS];
    access_list(rows, first, first + count, addresses);
    memcpy(pass->rows, rows + first, count * sizeof *rows);
    pass->features = features;
    pass->count = count;
    pass->branch.count = pass->access.count = 0;
    for (size_t i = 0; i < count; i++) {
        const Features *row = &pass->rows[i];
        if (features & FEATURE_BRANCH_HISTORY && row->insn_class == CLASS_BRANCH_CONDITIONAL)
            branch_history_unfold(row->branch_history, row->flags & ROW_TAKEN,
                                  pack_row(&pass->branch, i, BRANCH_OUTCOMES));
        if (features & FEATURE_ACCESS_DISTANCE && row->flags & ROW_ACCESSES) {
            const uint32_t *oldest = addresses + pass->access.count;
            (embedding->histogram ? access_histogram : access_nearness)(
                oldest, pack_row(&pass->access, i, ACCESS_DISTANCES));
        }
        if (features & FEATURE_BEHAVIOUR)
            behaviour_inputs(&observations[first + i].behaviour,
                             pass->observed[OBSERVED_BEHAVIOUR].inputs + i * BEHAVIOUR_INPUTS);
        if (features & FEATURE_DATAFLOW)
            dataflow_inputs(&observations[first + i].dataflow,
                            pass->observed[OBSERVED_DATAFLOW].inputs + i * DATAFLOW_INPUTS);
    }
}

static void packed_forward(const Linear *layer, const float *parameters, PackedGroup *packed,
                           Group group, EmbeddingPass *pass) {
    linear_forward(layer, parameters, packed->count, packed->inputs, 0, packed->outputs);
    for (size_t i = 0; i < packed->count; i++)
        memcpy(pass->groups[packed->row[i]][group], packed->outputs + i * GROUP_WIDTH,
               GROUP_WIDTH * sizeof(float));
}

static void packed_backward(const Linear *layer, const float *parameters, PackedGroup *packed,
                            Group group, const EmbeddingPass *pass, float *gradients) {
    for (size_t i = 0; i < packed->count; i++)
        memcpy(packed->outputs + i * GROUP_WIDTH, pass->d_groups[packed->row[i]][group],
               GROUP_WIDTH * sizeof(float));
    linear_backward(layer, parameters, packed->count, packed->inputs, packed->outputs, 0, NULL,
                    gradients);
}

static void observed_forward(const Embedding *embedding, int index, const float *parameters,
                             EmbeddingPass *pass) {
    const ObservedGroup *group = &embedding->observed[index];
    ObservedPass *own = &pass->observed[index];
    linear_forward(&group->first, parameters, pass->count, own->inputs, 0, own->hidden);
    relu_forward(own->hidden, pass->count * OBSERVED_WIDTH);
    matrix_multiply(pass->count, embedding->combine.outputs, OBSERVED_WIDTH, own->hidden,
                    parameters + group->combine, 1, pass->output);
}

/* It borrows d_groups. */
static void observed_backward(const Embedding *embedding, int index, const float *parameters,
                              EmbeddingPass *pass, const float *d_output, float *gradients) {
    const ObservedGroup *group = &embedding->observed[index];
    const ObservedPass *own = &pass->observed[index];
    size_t width = embedding->combine.outputs;
    float *d_hidden = (float *)pass->d_groups;
    matrix_multiply_tn(OBSERVED_WIDTH, width, pass->count, own->hidden, d_output, 1,
                       gradients + group->combine);
    matrix_multiply_nt(pass->count, OBSERVED_WIDTH, width, d_output, parameters + group->combine, 0,
                       d_hidden);
    relu_backward(own->hidden, d_hidden, pass->count * OBSERVED_WIDTH);
    linear_backward(&group->first, parameters, pass->count, own->inputs, d_hidden, 0, NULL,
                    gradients);
}

void embedding_forward(const Embedding *embedding, const float *parameters, EmbeddingPass *pass) {
    float *groups = (float *)pass->groups;
    memset(groups, 0, pass->count * sizeof *pass->groups);
    for (size_t i = 0; i < pass->count; i++)
        embedding_look_up(embedding, parameters, pass->features, &pass->rows[i], pass->groups[i]);
    packed_forward(&embedding->branch, parameters, &pass->branch, GROUP_BRANCH, pass);
    packed_forward(&embedding->access, parameters, &pass->access, GROUP_ACCESS, pass);
    relu_forward(groups, pass->count * GROUPS_WIDTH);
    linear_forward(&embedding->combine, parameters, pass->count, groups, 0, pass->output);
    for (int i = 0; i < OBSERVED_GROUPS; i++)
        if (embedding->observed[i].first.inputs)
            observed_forward(embedding, i, parameters, pass);
}

void embedding_backward(const Embedding *embedding, const float *parameters, EmbeddingPass *pass,
                        const float *d_output, float *gradients) {
    float *groups = (float *)pass->groups, *d_groups = (float *)pass->d_groups;
    for (int i = 0; i < OBSERVED_GROUPS; i++)
        if (embedding->observed[i].first.inputs)
            observed_backward(embedding, i, parameters, pass, d_output, gradients);
    linear_backward(&embedding->combine, parameters, pass->count, groups, d_output, 0, d_groups,
                    gradients);
    relu_backward(groups, d_groups, pass->count * GROUPS_WIDTH);
    packed_backward(&embedding->branch, parameters, &pass->branch, GROUP_BRANCH, pass, gradients);
    packed_backward(&embedding->access, parameters, &pass->access, GROUP_ACCESS, pass, gradients);
    for (size_t row = 0; row < pass->count; row++) {
        Lookup list[MAX_LOOKUPS];
        int count = list_lookups(embedding, pass->features, &pass->rows[row], list);
        for (int i = 0; i < count; i++)
            add_group(gradients + list[i].offset, pass->d_groups[row][list[i].group]);
    }
}
