#include "simulate/stages/cores.h"

#include "attention/coverage.h"

Design cores_own_design(const Model *model, const Design *design) {
    return model ? model_core_design(model, design) : *design;
}

bool cores_need_familiar(const Model *model, const Design *design) {
    if (!model)
        return false;
    Design own = model_core_design(model, design),
           familiar = coverage_familiar_design(&model->info, &own);
    return !design_equal(&own, &familiar);
}

bool cores_create(Cores *cores, const Model *model, const Design *design, Error *error) {
    Design own = cores_own_design(model, design);
    *cores = (Cores){.own = core_create(&own, error)};
    if (!cores->own || !cores_need_familiar(model, design))
        return cores->own != NULL;
    Design familiar = coverage_familiar_design(&model->info, &own);
    cores->familiar = core_create(&familiar, error);
    return cores->familiar != NULL;
}

void cores_free(Cores *cores) {
    core_free(cores->own);
    core_free(cores->familiar);
}

bool cores_run(const Cores *cores, const Slice *slice, Outcome *own, Outcome *familiar,
               Error *error) {
    return core_run(cores->own, slice, own, error) &&
           (!cores->familiar || core_run(cores->familiar, slice, familiar, error));
}

bool cores_warm(const Cores *cores, const Slice *slice, Error *error) {
    return core_warm(cores->own, slice, error) &&
           (!cores->familiar || core_warm(cores->familiar, slice, error));
}

bool cores_warm_listed(const Cores *cores, const WarmList *list, Error *error) {
    return core_warm_listed(cores->own, list, error) &&
           (!cores->familiar || core_warm_listed(cores->familiar, list, error));
}

bool cores_touch(const Cores *cores, Isa isa, const Touches *touches, Error *error) {
    return core_touch(cores->own, isa, touches, error) &&
           (!cores->familiar || core_touch(cores->familiar, isa, touches, error));
}

uint64_t cores_warm_branches(const Cores *cores, const WarmBranch *branches, size_t count) {
    if (cores->familiar)
        core_warm_branches(cores->familiar, false, branches, count);
    return core_warm_branches(cores->own, false, branches, count);
}

void cores_forgive_violations(const Cores *cores, bool forgiving) {
    core_forgive_violations(cores->own, forgiving);
    if (cores->familiar)
        core_forgive_violations(cores->familiar, forgiving);
}

void cores_clear_store_sets(const Cores *cores) {
    core_clear_store_sets(cores->own);
    if (cores->familiar)
        core_clear_store_sets(cores->familiar);
}
