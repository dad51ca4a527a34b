/* One side's opening instructions are searched for in the other, by Knuth, Morris and Pratt's
 * method, which never goes back in the stream. */
#include "functrace/align/align_start.h"

#include "base/util.h"

#include <stdlib.h>

enum {
    LONGEST_OPENING = SIDE_LOOKAHEAD - 1,
    RAGGED_START = 512, /* instructions among which a log that was cut may lack some */
    LEAST_OVERLAP = 256 /* of one side's end with the other's start */
};

typedef struct Mismatch {
    size_t agreed;
    Retired wanted, found;
    uint64_t wanted_row, found_row;
} Mismatch;

typedef struct Search {
    const Side *opening;
    Side *stream;
    size_t length;
    uint32_t *borders; /* [n]: the longest proper prefix of the first n pcs that ends them too */
    size_t matched;    /* the stream's waiting instructions that have the opening's pcs */
    bool found, failed_once;
    Mismatch best;
} Search;

/* A gap in the log may hide instructions, unless the pcs around it leave no room for one. */
static bool may_lack_some(const Side *side, size_t index) {
    static const uint8_t shortest[ISA_COUNT] = {
        [ISA_AARCH64] = 4, [ISA_X86_64] = 1, [ISA_RISCV64] = 2};
    const Retired *instruction = side_at(side, index);
    return instruction->after_gap &&
           (!index ||
            instruction->row.pc != side_at(side, index - 1)->row.pc + shortest[side->isa]);
}

static void trim_ragged_start(Side *side) {
    size_t start = 0;
    for (size_t i = 0; i < MIN(RAGGED_START, side_waiting(side) / 2); i++)
        if (may_lack_some(side, i))
            start = i + 1;
    side->taken += start;
}

/* Up to the ragged end, if the log is that short. */
static size_t opening_length(const Side *side) {
    size_t length = 1;
    while (length < MIN(side_waiting(side), LONGEST_OPENING) && !may_lack_some(side, length))
        length++;
    return length;
}

static bool start_together(const Side *functional, const Side *detailed) {
    size_t length = opening_length(detailed);
    size_t row = 0;
    for (size_t i = 0; i < length && row < side_waiting(functional); i++) {
        if (is_bubble(detailed, i, side_at(functional, row)))
            continue;
        if (!same_instruction(side_at(functional, row), side_at(detailed, i)))
            return row && side_at(detailed, 0)->is_first && !functional->taken;
        row++;
    }
    return row;
}

static void find_borders(Search *search) {
    uint32_t *borders = search->borders;
    for (size_t i = 1, border = 0; i < search->length; i++) {
        uint64_t pc = side_at(search->opening, i)->row.pc;
        while (border && side_at(search->opening, border)->row.pc != pc)
            border = borders[border];
        border += side_at(search->opening, border)->row.pc == pc;
        borders[i + 1] = (uint32_t)border;
    }
}

static void remember_mismatch(Search *search, size_t at) {
    if (!search->failed_once || at > search->best.agreed)
        search->best = (Mismatch){at, *side_at(search->opening, at), *side_at(search->stream, at),
                                  search->opening->taken + at, search->stream->taken + at};
    search->failed_once = true;
}

static bool addresses_agree(Search *search) {
    for (size_t i = 0; i < search->matched; i++)
        if (!same_instruction(side_at(search->opening, i), side_at(search->stream, i))) {
            remember_mismatch(search, i);
            return false;
        }
    return true;
}

static void slide(Search *search) {
    size_t kept = search->borders[search->matched];
    search->stream->taken += MAX(search->matched - kept, 1);
    search->matched = kept;
}

static bool scan(Search *search, Error *error) {
    Side *stream = search->stream;
    for (;;) {
        if (!side_fill(stream, search->matched + 1, error))
            return false;
        size_t at = search->matched;
        if (at == search->length || at == side_waiting(stream)) {
            if (at < search->length && at < MAX(LEAST_OVERLAP, search->best.agreed))
                return true;
            search->found = addresses_agree(search);
            if (search->found)
                return true;
        } else if (side_at(search->opening, at)->row.pc == side_at(stream, at)->row.pc) {
            search->matched++;
            continue;
        } else if ((!search->failed_once || at > search->best.agreed) && addresses_agree(search)) {
            remember_mismatch(search, at);
        }
        slide(search);
    }
}

/* In a loop, only addresses tell one turn from another. */
static bool is_ambiguous(const Search *search) {
    for (size_t i = 0; i < search->matched; i++)
        if (side_at(search->opening, i)->row.size && side_at(search->stream, i)->row.size)
            return false;
    return search->borders[search->matched] * 2 >= search->matched;
}

static bool run_search(Search *search, const Notes *notes, Error *error) {
    search->length = opening_length(search->opening);
    search->borders = allocate(search->length + 1, sizeof *search->borders, error);
    if (!search->borders)
        return false;
    find_borders(search);
    bool ok = scan(search, error);
    if (ok && search->found && is_ambiguous(search))
        note(notes,
             "%s starts in a loop and has no addresses, so it is matched to the first turn "
             "that fits; log with ExecAll, or say where it starts with --skip",
             stream_name(search->opening->stream));
    free(search->borders);
    return ok;
}

static bool reopen(Side *functional, Error *error) {
    Stream *stream = stream_open(stream_name(functional->stream), error);
    Isa isa = functional->rows->info.isa;
    side_close(functional);
    return stream && side_open_functional(functional, stream, &isa, NULL, error) &&
           side_fill(functional, LONGEST_OPENING, error);
}

bool align_starts(Side *functional, Side *detailed, const Notes *notes, Error *error) {
    if (!side_fill(functional, LONGEST_OPENING, error) ||
        !side_fill(detailed, LONGEST_OPENING, error))
        return false;
    if (!side_at(detailed, 0)->is_first)
        trim_ragged_start(detailed);
    if (start_together(functional, detailed))
        return true;

    bool may_be_later = !functional->taken && stream_progress(functional->stream) >= 0;
    Search late = {.opening = detailed, .stream = functional};
    Search early = {.opening = functional, .stream = detailed};
    if (!run_search(&late, notes, error))
        return false;
    if (!late.found && may_be_later &&
        !(reopen(functional, error) && run_search(&early, notes, error)))
        return false;
    if (late.found || early.found)
        return true;
    const Mismatch *best = early.best.agreed > late.best.agreed ? &early.best : &late.best;
    if (best == &late.best)
        describe_divergence(functional, &best->found, best->found_row, detailed, &best->wanted,
                            best->wanted_row, error);
    else
        describe_divergence(functional, &best->wanted, best->wanted_row, detailed, &best->found,
                            best->found_row, error);
    return false;
}
