#include "functrace/qemu/record_warnings.h"

#include "base/number.h"
#include "base/util.h"
#include "functrace/shares.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

EndingPhrase record_ending_phrase(const RecordResult *result) {
    EndingPhrase phrase;
    char *text = phrase.text;
    if (result->ending == ENDED_BY_EXIT)
        snprintf(text, sizeof phrase, "exited with status %d", result->status);
    else if (result->ending == ENDED_BY_SIGNAL)
        snprintf(text, sizeof phrase, "was killed by signal %d (%s)", result->status,
                 strsignal(result->status));
    else if (result->ending == ENDED_BY_COUNT)
        snprintf(text, sizeof phrase, "was stopped on reaching the count");
    else
        snprintf(text, sizeof phrase, "was interrupted");
    return phrase;
}

const Encoding *record_illegal_instruction(const Qemu *qemu, const RecordResult *result) {
    const RingFindings *findings = &qemu->ring->findings;
    return result->ending == ENDED_BY_SIGNAL && result->status == SIGILL && !result->called_exec &&
                   findings->last_translated.length <= MAX_INSN_BYTES
               ? &findings->last_translated
               : NULL;
}

static void add_line(void *context, const char *line) {
    char *warnings = ((RecordResult *)context)->warnings;
    size_t length = strlen(warnings), room = sizeof((RecordResult *)0)->warnings - length;
    if (strlen(line) + 1 < room)
        snprintf(warnings + length, room, "%s\n", line);
}

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static const char *advise_on(const RecordOptions *options, Isa isa, const Encoding *illegal) {
    Decoded decoded = isa_table(isa)->decode(illegal);
    if (marker_of(isa, encoding_word(illegal)) != MARKER_NONE)
        return "; it ran a marker of gem5's that tao could not replace in time";
    if (options->cpu || isa == ISA_X86_64 || encoding_word(illegal) == 0)
        return "";
    if (isa == ISA_AARCH64)
        return "; if it needs more than Armv8.0, such as LSE atomics or SVE, give --cpu max";
    return decoded.traits & INSN_UNTAUGHT_VECTOR
               ? "; it needs vectors: give --cpu " RISCV_VECTOR_CPU
               : "; if it needs more than RV64GC, name the extension with --cpu";
}

static void warn_of_ending(const RecordOptions *options, const Qemu *qemu,
                           const RecordResult *result, const Notes *notes) {
    enum { LOADER_FAILED = 127 };
    const RingFindings *findings = &qemu->ring->findings;
    const Encoding *illegal = record_illegal_instruction(qemu, result);
    const char *advice = "";
    if (illegal)
        advice = advise_on(options, qemu->program.target->isa, illegal);
    if (result->ending == ENDED_BY_EXIT && result->status == LOADER_FAILED &&
        qemu->program.has_loader)
        advice = "; if a library was missing, give a --sysroot that has it";
    if (result->called_exec)
        note(notes, "the program called exec; what followed (%.*s) was not recorded, and %s",
             EXEC_MAX_PATH, findings->exec_path, record_ending_phrase(result).text);
    else if (result->ending == ENDED_BY_EXIT ? result->status : result->ending != ENDED_BY_COUNT)
        note(notes, "the program %s%s", record_ending_phrase(result).text, advice);
    if (result->rows < options->count)
        note(notes, "it ended after %s of the %s instructions asked for",
             format_count(result->rows).text, format_count(options->count).text);
}

static void warn_of_threads(const RecordOptions *options, const RingFindings *findings,
                            const Notes *notes) {
    unsigned threads = findings->threads, busiest = 0;
    if (threads < 2)
        return;
    uint64_t left_out = 0;
    for (unsigned i = 0; i < MIN(threads, COUNTED_THREADS); i++) {
        left_out += findings->left_out[i].instructions;
        if (findings->left_out[i].instructions > findings->left_out[busiest].instructions)
            busiest = i;
    }
    char recorded[48] = "the first";
    if (options->thread)
        snprintf(recorded, sizeof recorded, "thread %s", format_count(options->thread).text);
    note(notes,
         "the program had %u threads, and only %s was recorded. That leaves out %s%s "
         "instructions; --thread %u records the busiest of the others",
         threads, recorded, threads > COUNTED_THREADS ? "over " : "", format_count(left_out).text,
         busiest);
}

static void warn_of_unsteadiness(unsigned sources, const Notes *notes) {
    static const struct {
        unsigned source;
        const char *name;
    } names[] = {
        {UNSTEADY_GETRANDOM, "the kernel's randomness (getrandom)"},
        {UNSTEADY_RANDOM_DEVICE, "the kernel's randomness (/dev/urandom or /dev/random)"},
        {UNSTEADY_CLOCK, "the host's clock (clock_gettime, time or the like)"},
        {UNSTEADY_COUNTER, "the CPU's counter of cycles or time"},
        {UNSTEADY_TIMER, "a timer"},
        {UNSTEADY_PROCESS_ID, "its process ID"},
        {UNSTEADY_SOCKET, "a socket"},
        {UNSTEADY_ADDRESSES, "addresses that the host draws at random"},
    };
    char list[384] = "";
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!(sources & names[i].source))
            continue;
        sources &= ~names[i].source;
        size_t length = strlen(list);
        const char *joint = sources ? ", " : " and ";
        snprintf(list + length, sizeof list - length, "%s%s", length ? joint : "", names[i].name);
    }
    if (*list)
        note(notes, "two recordings may differ, since the program used %s", list);
}

static void warn_of_instructions(const Qemu *qemu, const EventCounts *counts, const Notes *notes) {
    const RingFindings *findings = &qemu->ring->findings;
    note_untaught(notes, qemu->program.target->isa, counts->vectors, counts->unknown, counts->all);
    note_share(notes, counts->unaddressed + findings->unseen_accesses, counts->all,
               "access memory at addresses that this QEMU does not show (9.0 does), and cause "
               "no misses");
    if (counts->accesses_lost)
        note(notes,
             "%s accesses of gathers, scatters or block copies were too far apart for "
             "their rows, and cause no misses",
             format_count(counts->accesses_lost).text);
    if (findings->showed_own_cpuid)
        note(notes, "this QEMU lets tao set no register, so libraries saw AVX and may have picked "
                    "routines that gem5 would not; --cpu qemu64 hides it");
}

static void warn_of_markers(const RecordOptions *options, const RingFindings *findings,
                            const EventReader *events, const Notes *notes) {
    const Region *region = &events->region;
    if (events->counts.unheeded_marks)
        note(notes, "the program's markers chose no region, %s",
             options->skip || options->count
                 ? "since --skip or --count was given"
                 : "since they are not in its own file: record it with tao trace first");
    if (region->end > region->first && region->parts > 1)
        note(notes,
             "its markers bound %s regions, which are joined: what ran between them is left "
             "out, and warms no cache",
             format_count(region->parts).text);
    if (region->stray_rows * 100 > region->end - region->first)
        note(notes, "the region includes %s instructions that a later reset-stats disowned",
             format_count(region->stray_rows).text);
    if (region->stray_dumps)
        note(notes, "the region leaves out what ran between a dump-stats and the next, since no "
                    "reset-stats came between");
    if (findings->ignored_markers)
        note(notes, "%u marker%s in other threads chose no region", findings->ignored_markers,
             plural(findings->ignored_markers));
}

void record_warn(const RecordOptions *options, const Qemu *qemu, const EventReader *events,
                 RecordResult *result) {
    const RingFindings *findings = &qemu->ring->findings;
    Notes notes = {add_line, result};
    warn_of_ending(options, qemu, result, &notes);
    warn_of_threads(options, findings, &notes);
    if (findings->children)
        note(&notes, "the program forked %u child process%s, and only the parent was recorded",
             findings->children, findings->children == 1 ? "" : "es");
    warn_of_markers(options, findings, events, &notes);
    warn_of_instructions(qemu, &events->counts, &notes);
    bool moves = !qemu->fixed_addresses && strtol(qemu->emulator.version, NULL, 10) >= 8;
    warn_of_unsteadiness(findings->unsteady | (moves ? UNSTEADY_ADDRESSES : 0), &notes);
}
