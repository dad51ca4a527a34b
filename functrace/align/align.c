#include "functrace/align/align.h"

#include "base/util.h"
#include "functrace/align/align_start.h"

#include <inttypes.h>

enum {
    RAGGED_END = 4096, /* instructions among which a log that was cut may lack some */
    PROGRESS_ROWS = 4096
};

typedef struct Aligner {
    Side functional, detailed;
    const AlignOptions *options;
    Alignment *result;
    TraceWriter *writer;
    uint64_t origin;
    Label last;             /* as the detailed side has it */
    uint64_t dropped_fetch; /* of the last squashed micro-op or bubble */
} Aligner;

/* Labels hold times, not latencies, so the time of what was dropped falls to the next row. */
static bool write_row(Aligner *aligner, const RawRow *row, Label label, Error *error) {
    Alignment *result = aligner->result;
    if (!result->matched++)
        aligner->origin = aligner->last.fetch = label.fetch;
    result->folded_cycles +=
        CLAMP(aligner->dropped_fetch, aligner->last.fetch, MAX(label.fetch, aligner->last.fetch)) -
        aligner->last.fetch;
    aligner->last = label;
    label.fetch -= MIN(aligner->origin, label.fetch);
    label.retire -= MIN(aligner->origin, label.retire);
    label.dlevel = row->size ? MAX(label.dlevel, LEVEL_L1) : LEVEL_NONE;
    label.l3_miss &= label.dlevel == LEVEL_MEMORY;
    if (label.mispredict && !aligner->detailed.rows) /* gem5 predicts microcode's branches too */
        label.mispredict = class_is_branch(side_class_of(&aligner->functional, row));
    result->cycles = label.retire;
    if (result->matched % PROGRESS_ROWS == 0 && aligner->options->import.progress)
        aligner->options->import.progress(stream_progress(aligner->detailed.stream));
    aligner->functional.taken++;
    return trace_write(aligner->writer, row, &label, 1, error);
}

static void take_detailed(Aligner *aligner) {
    const Retired *found = side_at(&aligner->detailed, 0);
    aligner->result->squashed += found->squashed;
    aligner->result->merged_micro_ops += found->micro_ops - 1;
    aligner->dropped_fetch = MAX(aligner->dropped_fetch, found->squashed_fetch);
    aligner->detailed.taken++;
}

/* Whether the detailed side's next instruction lies where its log was cut off. */
static bool at_ragged_end(const Side *detailed) {
    const Retired *next = side_at(detailed, 0);
    bool all_untimed = true;
    for (size_t i = 0; all_untimed && i < side_waiting(detailed); i++)
        all_untimed = side_at(detailed, i)->untimed;
    return detailed->ended && (all_untimed || next->after_gap);
}

/* The pipeline's record of a system call may not show that it ran. */
static bool is_unseen_syscall(const Aligner *aligner, const Retired *expected) {
    const Retired *found = side_at(&aligner->detailed, 0);
    const Side *functional = &aligner->functional;
    unsigned length = raw_row_encoding(functional->isa, &expected->row).length;
    return aligner->result->matched && found->row.pc == expected->row.pc + length &&
           side_class_of(functional, &expected->row) == CLASS_SYSCALL;
}

/* Deals with the next instruction of one side or both. */
static bool step(Aligner *aligner, bool *more, Error *error) {
    Side *functional = &aligner->functional;
    Side *detailed = &aligner->detailed;
    if (!side_fill(functional, 1, error) || !side_fill(detailed, RAGGED_END, error))
        return false;
    *more = side_waiting(functional) && side_waiting(detailed);
    if (!*more)
        return true;
    const Retired *expected = side_at(functional, 0);
    const Retired *found = side_at(detailed, 0);
    if (is_bubble(detailed, 0, expected)) {
        take_detailed(aligner);
        aligner->result->bubbles++;
        aligner->dropped_fetch = found->label.fetch;
        return true;
    }
    bool same = same_instruction(expected, found);
    if ((!same || (found->untimed && !found->after_gap)) && at_ragged_end(detailed)) {
        *more = false;
        return true;
    }
    if (same) {
        take_detailed(aligner);
        return write_row(aligner, &expected->row, found->label, error);
    }
    if (is_unseen_syscall(aligner, expected)) {
        Label label = {aligner->last.fetch, aligner->last.retire, .ilevel = LEVEL_L1};
        return write_row(aligner, &expected->row, label, error);
    }
    describe_divergence(functional, expected, functional->taken, detailed, found, detailed->taken,
                        error);
    return false;
}

static bool skip_rows(Side *side, uint64_t count, Error *error) {
    for (; side_fill(side, 1, error); side->taken++) {
        if (!side_waiting(side))
            return FAIL(error, "%s: --skip is past the end: there are %" PRIu64 " instructions",
                        stream_name(side->stream), side->taken);
        if (side->taken == count)
            return true;
    }
    return false;
}

static bool open_sides(Aligner *aligner, Stream *functional, Stream *detailed, Error *error) {
    const AlignOptions *options = aligner->options;
    const Notes *notes = options->import.notes;
    if (!side_open_functional(&aligner->functional, functional, options->import.isa, notes,
                              error)) {
        stream_close(detailed);
        return false;
    }
    return side_open_detailed(&aligner->detailed, detailed, aligner->functional.isa,
                              options->period, notes, error) &&
           skip_rows(&aligner->functional, options->skip, error) &&
           align_starts(&aligner->functional, &aligner->detailed, notes, error);
}

/* Closing a pipe early would kill the simulator that writes to it. */
static bool drain(const Side *side, Error *error) {
    return stream_progress(side->stream) >= 0 || stream_seek(side->stream, UINT64_MAX, error);
}

static bool create_output(Aligner *aligner, const char *output, Error *error) {
    const Side *detailed = &aligner->detailed;
    const ImportOptions *options = &aligner->options->import;
    TraceInfo info = {.labels = detailed->log.labels, .teacher = "gem5 O3"};
    if (detailed->rows)
        info = detailed->rows->info;
    info.source = "aligned with a detailed log";
    info.isa = aligner->functional.rows->info.isa;
    info.lacks = aligner->functional.rows->info.lacks;
    info.first_fetch = 0;
    info.teacher = options->teacher ? options->teacher : info.teacher;
    info.design = options->design ? options->design : info.design;
    *aligner->result = (Alignment){.functional_skipped = aligner->functional.taken,
                                   .detailed_skipped = detailed->taken,
                                   .period = detailed->log.period,
                                   .labels = info.labels};
    aligner->writer = trace_create(output, &info, error);
    return aligner->writer;
}

static bool match_all(Aligner *aligner, Error *error) {
    for (bool more = true; more;)
        if (!step(aligner, &more, error))
            return false;
    return aligner->result->matched || FAIL(error, "%s: it ends before any instruction has retired",
                                            stream_name(aligner->detailed.stream));
}

bool align_traces(Stream *functional, Stream *detailed, const char *output,
                  const AlignOptions *options, Alignment *alignment, Error *error) {
    Aligner aligner = {.options = options, .result = alignment};
    bool ok = open_sides(&aligner, functional, detailed, error) &&
              create_output(&aligner, output, error) && match_all(&aligner, error) &&
              drain(&aligner.functional, error) && drain(&aligner.detailed, error);
    const TraceInfo *info = ok ? &aligner.functional.rows->info : NULL;
    ok = ok &&
         trace_set_ending(aligner.writer, &(TraceEnding){.warnings = info->ending.warnings}, error);
    if (ok) {
        trace_say_warnings(&info->ending, options->import.notes);
        ok = trace_finish(aligner.writer, info->symbols, info->symbol_count, error);
    } else {
        trace_abandon(aligner.writer);
    }
    side_close(&aligner.functional);
    side_close(&aligner.detailed);
    return ok;
}
