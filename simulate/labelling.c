#include "simulate/labelling.h"

#include "base/util.h"
#include "functrace/import/formats.h"
#include "uarch/core/playback.h"
#include "uarch/design/design_file.h"
#include "uarch/design/machine.h"

#include <stdlib.h>

typedef struct Labeller {
    Labelling *job;
    TraceReader *reader;
    TraceWriter *writer;
    Playback *playback;
    uint64_t fetch;
    Label labels[PLAYBACK_SLICE];
} Labeller;

static bool label_slice(void *context, const Slice *slice, const Outcome *outcomes, Error *error) {
    Labeller *labeller = context;
    Labelling *job = labeller->job;
    for (size_t i = 0; i < slice->count; i++) {
        const Outcome *outcome = &outcomes[i];
        labeller->fetch += outcome->fetch_step;
        job->cycles += outcome->retire_step;
        labeller->labels[i] =
            (Label){labeller->fetch, job->cycles,       outcome->mispredict, outcome->dlevel,
                    outcome->ilevel, outcome->tlb_miss, outcome->l3_miss};
    }
    job->rows += slice->count;
    uint64_t total = MIN(trace_info(labeller->reader)->rows, job->most_rows);
    if (job->show)
        job->show("labelling", total == UINT64_MAX ? -1 : (double)job->rows / (double)total, NULL);
    return trace_write_rows(labeller->writer, slice->rows, labeller->labels, slice->count, error);
}

static bool label_rows(Labeller *labeller, Error *error) {
    const Labelling *job = labeller->job;
    return playback_run(labeller->playback, job->most_rows, label_slice, labeller, error) &&
           (job->rows || FAIL(error, "%s: no instructions to label", job->input));
}

static TraceWriter *create_output(const char *path, const TraceInfo *input, const Design *design,
                                  Error *error) {
    char *yaml = design_format(design, false, error);
    if (!yaml)
        return NULL;
    unsigned labels = LABEL_TIMING | LABEL_MISPREDICT | LABEL_DLEVEL | LABEL_ILEVEL;
    Machine machine;
    design_resolve_for(design, input->isa, &machine);
    TraceInfo info = {.labels = labels | (machine.caches[CACHE_L3].size ? LABEL_L3 : 0) |
                                (design->dtlb.entries ? LABEL_TLB : 0),
                      .isa = input->isa,
                      .lacks = input->lacks,
                      .source = input->source,
                      .teacher = CORE_TEACHER,
                      .design = yaml};
    TraceWriter *writer = trace_create(path, &info, error);
    free(yaml);
    return writer;
}

static bool write_trace(Labeller *labeller, Error *error) {
    const Labelling *job = labeller->job;
    labeller->writer = create_output(job->output, trace_info(labeller->reader), job->design, error);
    if (!labeller->writer)
        return false;
    const TraceInfo *info = trace_info(labeller->reader);
    if (!label_rows(labeller, error) || !trace_set_ending(labeller->writer, &info->ending, error)) {
        trace_abandon(labeller->writer);
        return false;
    }
    return trace_finish(labeller->writer, info->symbols, info->symbol_count, error);
}

bool labelling_run(Labelling *job, Error *error) {
    Labeller *labeller = allocate(1, sizeof *labeller, error);
    if (!labeller)
        return false;
    labeller->job = job;
    labeller->reader = trace_open_any(job->input, false, NULL, error);
    if (labeller->reader)
        labeller->playback = playback_create(labeller->reader, job->design, error);
    bool ok = labeller->playback && write_trace(labeller, error);
    playback_free(labeller->playback);
    trace_close(labeller->reader);
    free(labeller);
    return ok;
}
