#include "base/util.h"
#include "cli/command.h"
#include "cli/output/info.h"
#include "functrace/format/summary.h"
#include "functrace/import/formats.h"
#include "functrace/label_names.h"
#include "uarch/design/design_file.h"

#include <inttypes.h>
#include <string.h>

typedef struct Rate {
    unsigned label;
    const char *key, *title;
    uint64_t events;
} Rate;

typedef struct Facts {
    const TraceInfo *info;
    TraceSummary summary;
    uint64_t bytes;
    bool has_design;
    Design design;
    size_t rate_count;
    Rate rates[6];
} Facts;

static double per_row(const Facts *facts, uint64_t count) {
    return (double)count / (double)MAX(facts->summary.rows, 1);
}

static void find_rates(Facts *facts) {
    const TraceSummary *summary = &facts->summary;
    const Rate all[COUNT_OF(facts->rates)] = {
        {LABEL_MISPREDICT, "branch_mpki", "branch MPKI", summary->mispredicts},
        {LABEL_DLEVEL, "l1d_mpki", "L1D MPKI", summary->l1d_misses},
        {LABEL_DLEVEL, "l2_mpki", "L2 MPKI", summary->l2_misses},
        {LABEL_L3, "l3_mpki", "L3 MPKI", summary->l3_misses},
        {LABEL_ILEVEL, "l1i_mpki", "L1I MPKI", summary->l1i_misses},
        {LABEL_TLB, "tlb_mpki", "TLB MPKI", summary->tlb_misses}};
    for (size_t i = 0; i < COUNT_OF(all); i++)
        if (facts->info->labels & all[i].label)
            facts->rates[facts->rate_count++] = all[i];
}

static uint64_t count_branches(const TraceSummary *summary) {
    uint64_t count = 0;
    for (InsnClass kind = 0; kind < CLASS_COUNT; kind++)
        count += class_is_branch(kind) ? summary->classes[kind] : 0;
    return count;
}

static void add_warning(void *json, const char *line) {
    json_string(json, NULL, line);
}

static void ending_json(Json *json, const TraceEnding *ending) {
    json_begin_array(json, "warnings");
    trace_say_warnings(ending, &(Notes){add_warning, json});
    json_end_array(json);
    if (ending->exited)
        json_integer(json, ending->exit_signal ? "exit_signal" : "exit_status",
                     ending->exit_signal ? ending->exit_signal : ending->exit_status);
    if (ending->region_end) {
        json_integer(json, "region_first", (int64_t)ending->region_first);
        json_integer(json, "region_end", (int64_t)ending->region_end);
    }
}

static void print_json(const Facts *facts) {
    const TraceInfo *info = facts->info;
    const TraceSummary *summary = &facts->summary;
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    json_string(&json, "kind", "trace");
    json_integer(&json, "format_version", info->version);
    json_string(&json, "isa", isa_table(info->isa)->name);
    json_string(&json, "source", info->source);
    json_integer(&json, "instructions", (int64_t)summary->rows);
    json_integer(&json, "loads", (int64_t)summary->loads);
    json_integer(&json, "stores", (int64_t)summary->stores);
    json_integer(&json, "conditional_branches",
                 (int64_t)summary->classes[CLASS_BRANCH_CONDITIONAL]);
    json_integer(&json, "branches", (int64_t)count_branches(summary));
    json_integer(&json, "static_instructions", (int64_t)summary->sites);
    json_integer(&json, "unknown_encodings", (int64_t)summary->classes[CLASS_UNKNOWN]);
    json_integer(&json, "taken_branches", (int64_t)summary->taken);
    json_integer(&json, "accesses", (int64_t)summary->accesses);
    json_integer(&json, "symbols", (int64_t)info->symbol_count);
    json_integer(&json, "bytes", (int64_t)facts->bytes);
    json_real(&json, "bytes_per_instruction", per_row(facts, facts->bytes));
    json_begin_object(&json, "mix");
    for (InsnClass kind = 0; kind < CLASS_COUNT; kind++)
        json_integer(&json, insn_class_name(kind), (int64_t)summary->classes[kind]);
    json_end_object(&json);
    ending_json(&json, &info->ending);
    labels_json(&json, info->labels);
    json_string(&json, "teacher", *info->teacher ? info->teacher : NULL);
    json_string(&json, "name", facts->has_design ? facts->design.name : NULL);
    if (facts->has_design)
        design_json(&json, "design", &facts->design);
    else
        json_string(&json, "design", NULL);
    if (info->labels & LABEL_TIMING) {
        json_integer(&json, "cycles", (int64_t)summary->cycles);
        json_real(&json, "cpi", per_row(facts, summary->cycles));
    }
    for (size_t i = 0; i < facts->rate_count; i++)
        json_real(&json, facts->rates[i].key, 1000 * per_row(facts, facts->rates[i].events));
    json_end_object(&json);
}

static void print_labels(const Facts *facts) {
    const TraceInfo *info = facts->info;
    info_line("labels", "%s", labels_format(info->labels).text);
    if (!info->labels)
        return;
    info_line("teacher", "%s", *info->teacher ? info->teacher : "not recorded");
    if (facts->has_design)
        info_design_lines(&facts->design);
    else
        info_line("design", "not recorded");
    if (info->labels & LABEL_TIMING) {
        info_line("cycles", "%s", format_count(facts->summary.cycles).text);
        info_line("CPI", "%.3f", per_row(facts, facts->summary.cycles));
    }
    for (size_t i = 0; i < facts->rate_count; i++)
        info_line(facts->rates[i].title, "%.2f", 1000 * per_row(facts, facts->rates[i].events));
}

static void print_mix(const Facts *facts) {
    TraceSummary left = facts->summary;
    for (const char *title = "mix";; title = "") {
        InsnClass most = 0;
        for (InsnClass kind = 0; kind < CLASS_COUNT; kind++)
            most = left.classes[kind] > left.classes[most] ? kind : most;
        if (!left.classes[most])
            return;
        info_line(title, "%6.2f%%  %s", 100 * per_row(facts, left.classes[most]),
                  insn_class_name(most));
        left.classes[most] = 0;
    }
}

static void print_warning(void *context, const char *line) {
    (void)context;
    info_line("warning", "%s", line);
}

static void print_ending(const TraceEnding *ending) {
    if (ending->exited)
        info_line("ended", ending->exit_signal ? "by signal %d" : "with exit status %d",
                  ending->exit_signal ? ending->exit_signal : ending->exit_status);
    if (ending->region_end)
        info_line("region", "markers count %s instructions, after the first %s",
                  format_count(ending->region_end - ending->region_first).text,
                  format_count(ending->region_first).text);
    trace_say_warnings(ending, &(Notes){print_warning, NULL});
}

static void print_unknown(const Site *site) {
    char bytes[2 * MAX_INSN_BYTES + 1];
    snprintf(bytes, sizeof bytes, "0x%08" PRIx32, site->insn);
    for (size_t i = 0; site->isa == ISA_X86_64 && i < site->encoding.length; i++)
        snprintf(bytes + 2 * i, 3, "%02x", site->encoding.bytes[i]);
    info_line("", "%s at 0x%" PRIx64, bytes, site->pc);
}

static void print_text(const Facts *facts) {
    const TraceSummary *summary = &facts->summary;
    if (facts->info->version)
        info_line("trace", "format %u, %s bytes, %.3f an instruction", facts->info->version,
                  format_count(facts->bytes).text, per_row(facts, facts->bytes));
    info_line("source", "%s", facts->info->source);
    info_line("ISA", "%s", isa_table(facts->info->isa)->name);
    info_line("instructions", "%s, of which %s are distinct", format_count(summary->rows).text,
              format_count(summary->sites).text);
    info_line("unknown", "%s instructions have an encoding that tao does not know",
              format_count(summary->classes[CLASS_UNKNOWN]).text);
    for (size_t i = 0; i < MIN(summary->unknown_sites, UNKNOWN_EXAMPLES); i++)
        print_unknown(&summary->unknown[i]);
    info_line("symbols", "%s", format_count(facts->info->symbol_count).text);
    print_ending(&facts->info->ending);
    print_labels(facts);
    print_mix(facts);
}

bool info_trace(Stream *stream, bool as_json, Error *error) {
    TraceReader *reader = trace_from_any(stream, true, &command_notes, error);
    Facts facts = {0};
    bool ok = reader && trace_summarise(reader, &facts.summary, error);
    if (ok) {
        facts.info = trace_info(reader);
        if (!stream_seekable(stream, &facts.bytes))
            facts.bytes = stream_tell(stream);
        facts.has_design = *facts.info->design &&
                           design_parse(facts.info->design, "its design", &facts.design, error);
        if (*facts.info->design && !facts.has_design)
            note(&command_notes, "%s: %s", stream_name(stream), error->message);
        find_rates(&facts);
        (as_json ? print_json : print_text)(&facts);
    }
    trace_close(reader);
    return ok;
}
