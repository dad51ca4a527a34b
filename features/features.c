#include "features/features.h"

#include "base/prefetch.h"
#include "features/branch_history.h"
#include "features/dependences.h"
#include "features/registers.h"
#include "uarch/design/design.h"

#include <stdlib.h>

struct FeatureBuilder {
    BranchHistory branches;
    Dependences dependences;
    uint64_t code_line;
};

FeatureBuilder *features_create(Error *error) {
    FeatureBuilder *builder = allocate(1, sizeof *builder, error);
    if (builder) {
        dependences_restart(&builder->dependences);
        builder->code_line = UINT64_MAX;
    }
    return builder;
}

void features_free(FeatureBuilder *builder) {
    free(builder);
}

static uint32_t pass_branch(FeatureBuilder *builder, const Site *site, bool taken) {
    bool conditional = site->decoded.insn_class == CLASS_BRANCH_CONDITIONAL;
    return branch_history_pass(&builder->branches, site->pc, conditional, taken);
}

void features_build(FeatureBuilder *builder, const Row *rows, size_t count, Features *features) {
    for (size_t i = 0; i < count; i++) {
        const Row *row = &rows[i];
        read_ahead(row);
        write_ahead(&features[i]);
        const Decoded *decoded = &row->site->decoded;
        RegisterUse use = register_use(decoded);
        uint64_t line = row->site->pc / LINE_BYTES;
        features[i] = (Features){
            .registers = use.bitmap,
            .address = row->size ? (uint32_t)(row->addr / 8) : 0,
            .branch_history = pass_branch(builder, row->site, row->taken),
            .opcode = decoded->opcode,
            .insn_class = decoded->insn_class,
            .flags = (uint8_t)((row->taken ? ROW_TAKEN : 0) | (row->size ? ROW_ACCESSES : 0) |
                               (line != builder->code_line ? ROW_NEW_LINE : 0) |
                               (use.flags ? ROW_USES_FLAGS : 0))};
        dependences_pass(&builder->dependences, row, features[i].producers);
        builder->code_line = line;
    }
}

static void resume_after(FeatureBuilder *builder, uint64_t line) {
    builder->code_line = line;
    dependences_restart(&builder->dependences);
}

void features_skip(FeatureBuilder *builder, const Row *rows, size_t count) {
    for (size_t i = 0; i < count; i++)
        pass_branch(builder, rows[i].site, rows[i].taken);
    if (count)
        resume_after(builder, rows[count - 1].site->pc / LINE_BYTES);
}

void features_skip_listed(FeatureBuilder *builder, const WarmList *list) {
    for (size_t i = 0; i < list->branch_count; i++)
        pass_branch(builder, list->branches[i].site, list->branches[i].taken);
    resume_after(builder, warm_list_last_line(list));
}
