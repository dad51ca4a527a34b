/* strip_trace champsim|cbp TRACE: prints a trace with only the fields that the other format has. */
#include "base/util.h"
#include "functrace/format/trace.h"

#include <stdio.h>
#include <string.h>

enum { PIN_SP = 6, PIN_FLAGS = 25, PIN_IP = 26, PIN_XMM0 = 91 };

typedef struct ChampsimRecord {
    uint64_t pc;
    uint8_t is_branch, taken, destinations[2], sources[4];
    uint64_t written[2], read[4];
} ChampsimRecord;

static uint8_t champsim_register(Isa isa, unsigned reg) {
    if (reg == REG_FLAGS)
        return PIN_FLAGS;
    if (isa != ISA_X86_64) /* as ChampSim's converter from AArch64 numbers them */
        return reg == PIN_IP ? 64 : reg == PIN_SP ? 65 : reg == PIN_FLAGS ? 66 : reg ? reg : 67;
    if (reg >= REG_SP)
        return reg == REG_SP ? PIN_SP : PIN_XMM0 + reg - REG_V0;
    return reg + 3 == PIN_SP ? PIN_SP + 1 : reg + 3; /* rsp's place among them is free */
}

static void list(uint8_t *slots, size_t count, uint8_t number) {
    uint8_t *free_slot = memchr(slots, 0, count);
    if (free_slot && !memchr(slots, number, count))
        *free_slot = number;
}

/* The registers by which ChampSim knows each kind of branch. */
static void mark_branch(ChampsimRecord *record, const Row *row) {
    unsigned kind = row->site->decoded.insn_class;
    bool calls = kind == CLASS_CALL || kind == CLASS_CALL_INDIRECT;
    bool stacks = calls || kind == CLASS_RETURN;
    record->is_branch = !stacks;
    record->taken = !stacks && row->taken;
    list(record->destinations, 2, PIN_IP);
    if (kind != CLASS_JUMP_INDIRECT && kind != CLASS_RETURN)
        list(record->sources, 4, PIN_IP);
    if (stacks) {
        list(record->destinations, 2, PIN_SP);
        list(record->sources, 4, PIN_SP);
    }
}

static void print_champsim(const Row *row) {
    const Site *site = row->site;
    const Decoded *decoded = &site->decoded;
    ChampsimRecord record = {.pc = site->pc};
    if (class_is_branch(decoded->insn_class))
        mark_branch(&record, row);
    for (int i = 0; i < decoded->source_count; i++)
        list(record.sources, 4, champsim_register(site->isa, decoded->sources[i]));
    for (int i = 0; i < decoded->destination_count; i++)
        list(record.destinations, 2, champsim_register(site->isa, decoded->destinations[i]));
    bool writes = decoded->traits & INSN_WRITES;
    if (row->size && (!writes || decoded->traits & INSN_READS))
        record.read[0] = row->addr;
    if (row->size && writes)
        record.written[0] = row->size2 ? row->addr2 : row->addr;
    else if (row->size2)
        record.read[1] = row->addr2;
    fwrite(&record, sizeof record, 1, stdout);
}

static int cbp_kind(const Row *row) {
    static const uint8_t kinds[CLASS_COUNT] = {
        [CLASS_BRANCH_CONDITIONAL] = 3, [CLASS_JUMP] = 4,       [CLASS_JUMP_INDIRECT] = 5,
        [CLASS_INT_MULTIPLY] = 7,       [CLASS_INT_DIVIDE] = 7, [CLASS_CALL] = 9,
        [CLASS_CALL_INDIRECT] = 10,     [CLASS_RETURN] = 11};
    const Decoded *decoded = &row->site->decoded;
    if (row->size)
        return decoded->traits & INSN_WRITES ? 2 : 1;
    bool floats = decoded->insn_class >= CLASS_FP_ADD && decoded->insn_class <= CLASS_SVE;
    return floats ? 6 : kinds[decoded->insn_class];
}

static void print_word(uint64_t word) {
    fwrite(&word, sizeof word, 1, stdout);
}

static void print_cbp(const Row *row, uint64_t next_pc) {
    const Site *site = row->site;
    Decoded decoded = site->decoded;
    print_word(site->pc);
    putchar(cbp_kind(row));
    if (row->size) {
        uint8_t *base = memchr(decoded.sources, site->base_register, decoded.source_count);
        bool stores = decoded.traits & INSN_WRITES;
        if (base) { /* it comes first */
            *base = decoded.sources[0];
            decoded.sources[0] = site->base_register;
        }
        print_word(row->addr);
        putchar((int)MIN(row->size, UINT8_MAX));
        putchar(base && decoded.destination_count > !stores &&
                decoded.destinations[decoded.destination_count - 1] == site->base_register);
        if (stores)
            putchar(0);
    } else if (class_is_branch(decoded.insn_class)) {
        bool taken = row->taken || decoded.insn_class != CLASS_BRANCH_CONDITIONAL;
        putchar(taken);
        if (taken)
            print_word(next_pc);
    }
    putchar(decoded.source_count);
    fwrite(decoded.sources, 1, decoded.source_count, stdout);
    putchar(decoded.destination_count);
    fwrite(decoded.destinations, 1, decoded.destination_count, stdout);
    for (int i = 0; i < decoded.destination_count; i++) {
        print_word(0);
        if (decoded.destinations[i] >= REG_V0 && decoded.destinations[i] < REG_FLAGS)
            print_word(0);
    }
}

static bool print_rows(TraceReader *reader, bool as_cbp, Error *error) {
    for (Slice slice; trace_next(reader, TRACE_MAX_SLICE, &slice, error);) {
        if (!slice.count)
            return true;
        for (size_t i = 0; i < slice.count; i++) {
            const Row *row = &slice.rows[i];
            bool last = i + 1 == slice.count + slice.ahead;
            if (as_cbp)
                print_cbp(row, last ? site_fall_through(row->site) : row[1].site->pc);
            else
                print_champsim(row);
        }
    }
    return false;
}

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: strip_trace champsim|cbp TRACE\n", stderr);
        return 2;
    }
    Error error;
    TraceReader *reader = trace_open(argv[2], false, &error);
    bool ok = reader && print_rows(reader, !strcmp(argv[1], "cbp"), &error);
    if (!ok)
        fprintf(stderr, "strip_trace: %s\n", error.message);
    trace_close(reader);
    return !ok;
}
