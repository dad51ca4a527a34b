/* The branch predictor, the BTB, the return stack and the indirect predictor. Before gem5 25.1 the
 * direction predictor was the whole unit, and before 23.1 it had the others' parameters too. */
#include "uarch/design/gem5/reading.h"

#include <string.h>

static void read_btb(Reading *reading, const char *unit) {
    const char *btb = reading_object(reading, unit, "btb");
    reading_map(reading, unit, "BTBEntries", MACHINE_KEY(branch.btb.entries));
    reading_map(reading, unit, "BTBTagSize", MACHINE_KEY(branch.btb.tag_bits));
    if (!btb)
        return;
    /* Where there is an indexing policy, its values are the ones in force. */
    reading_map_span(reading, btb, key_table()->btb);
    reading_map(reading, btb, "instShiftAmt", MACHINE_KEY(branch.btb.shift));
    reading_map(reading, btb, "btbIndexingPolicy.set_shift", MACHINE_KEY(branch.btb.shift));
    reading_map(reading, btb, "btbIndexingPolicy.tag_bits", MACHINE_KEY(branch.btb.tag_bits));
    const char *policy = reading_object(reading, btb, "btbReplPolicy");
    if (reading_machine(reading)->branch.btb.assoc > 1)
        reading_policy(reading, policy, &key_table()->btb_policy);
    reading_audit(reading, btb,
                  "type=SimpleBTB; btbIndexingPolicy.type=BTBSetAssociative; "
                  "btbIndexingPolicy.assoc; btbIndexingPolicy.num_entries");
}

static void read_return_stack(Reading *reading, const char *unit) {
    size_t key = MACHINE_KEY(branch.return_stack);
    const char *stack = reading_object(reading, unit, "ras");
    if (!reading_map(reading, unit, "RASSize", key) &&
        !reading_map(reading, stack, "numEntries", key) && ini_value(&reading->ini, unit, "ras"))
        reading_set(reading, unit, key, 0);
    reading_audit(reading, stack, "type=ReturnAddrStack");
}

static void read_indirect(Reading *reading, const char *unit) {
    const char *own = reading_object(reading, unit, "indirectBranchPred");
    reading_map_span(reading, own ? own : unit, key_table()->indirect);
    if (!own && !reading_number(reading, unit, "useIndirect",
                                !ini_value(&reading->ini, unit, "indirectBranchPred")))
        reading_set(reading, unit, MACHINE_KEY(branch.indirect.sets), 0);
    reading_audit(reading, own, "type=SimpleIndirectPredictor; speculativePathLength");
}

/* Children repeat the unit's settings. One that differs is left for the audit. */
static void accept_repeats(Reading *reading, const char *section) {
    const Ini *ini = &reading->ini;
    KeySpan span = key_table()->branch;
    size_t length = strlen(section);
    for (IniEntry *entry = ini_first(ini, section);
         entry && entry < ini->entries + ini->count && !strncmp(entry->section, section, length);
         entry++)
        for (size_t key = span.first; key < span.end; key++) {
            int32_t value;
            Error unused;
            entry->used |= key_at(key)->gem5_name && !strcmp(entry->key, key_at(key)->gem5_name) &&
                           design_parse_value(key, entry->value, &value, &unused) &&
                           value == machine_value(&reading->design, reading_machine(reading), key);
        }
}

static void read_direction(Reading *reading, const char *section) {
    size_t index = PREDICTOR_TOURNAMENT;
    bool known = reading_find_plugin(reading, section, PLUGIN_PREDICTOR, &index);
    const char *type = ini_value(&reading->ini, section, "type");
    if (!known && type && (strstr(type, "TAGE") || strstr(type, "Perceptron")) &&
        (!strstr(type, "64KB") || !plugin_find(PLUGIN_PREDICTOR, "tage_sc_l_64kb", &index)))
        index = PREDICTOR_TAGE_SC_L;
    reading_put(reading, BASIC_KEY(branch_predictor), (int32_t)index);
    accept_repeats(reading, section);
    if (known)
        reading_plugin(reading, section, &key_table()->predictor, index);
    else
        reading_report_object(reading, section, predictor_name((PredictorKind)index));
}

void read_predictor(Reading *reading) {
    const char *unit = reading_object(reading, reading->system.cpu, "branchPred");
    if (!unit) {
        reading_fail(reading, "[%.100s] has no branch predictor", reading->system.cpu);
        return;
    }
    const char *direction = reading_object(reading, unit, "conditionalBranchPred");
    reading_map_span(reading, unit, key_table()->branch);
    reading_map(reading, direction, "instShiftAmt", MACHINE_KEY(branch.shift));
    read_btb(reading, unit);
    read_return_stack(reading, unit);
    read_indirect(reading, unit);
    read_direction(reading, direction ? direction : unit);
    if (direction)
        reading_audit(reading, unit, "type=BranchPredictor");
}
