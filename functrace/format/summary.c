#include "functrace/format/summary.h"

static void count_row(TraceSummary *summary, const Row *row) {
    const Site *site = row->site;
    summary->classes[site->decoded.insn_class]++;
    summary->taken += row->taken;
    summary->accesses += row->size != 0;
    summary->loads += row->size && site->decoded.traits & INSN_READS;
    summary->stores += row->size && site->decoded.traits & INSN_WRITES;
    if (site->id < summary->sites) /* ids count up in the order of first appearance */
        return;
    summary->sites++;
    if (site->decoded.insn_class == CLASS_UNKNOWN && summary->unknown_sites++ < UNKNOWN_EXAMPLES)
        summary->unknown[summary->unknown_sites - 1] = *site;
}

static void count_label(TraceSummary *summary, const Label *label) {
    summary->cycles = label->retire;
    summary->mispredicts += label->mispredict;
    summary->l1d_misses += label->dlevel >= LEVEL_L2;
    summary->l2_misses += label->dlevel == LEVEL_MEMORY;
    summary->l3_misses += label->l3_miss;
    summary->l1i_misses += label->ilevel >= LEVEL_L2;
    summary->tlb_misses += label->tlb_miss;
}

bool trace_summarise(TraceReader *reader, TraceSummary *summary, Error *error) {
    *summary = (TraceSummary){0};
    trace_check_index(reader);
    for (Slice slice; trace_next(reader, TRACE_MAX_SLICE, &slice, error);) {
        if (!slice.count)
            return true;
        summary->rows += slice.count;
        for (size_t i = 0; i < slice.count; i++)
            count_row(summary, &slice.rows[i]);
        for (size_t i = 0; slice.labels && i < slice.count; i++)
            count_label(summary, &slice.labels[i]);
    }
    return false;
}
