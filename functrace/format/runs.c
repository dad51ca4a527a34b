#include "functrace/format/runs.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

enum { ROW_WORDS = sizeof(Row) / 8, HAS_SECOND_ACCESS = 128 };

_Static_assert(RUN_MAX_LENGTH *ROW_WORDS <= 256, "a LaneSlot's word has 8 bits");

void runs_clear(Runs *runs) {
    free(runs->runs.data);
    free(runs->steps.data);
    free(runs->accesses.data);
    free(runs->lane_pcs.data);
    free(runs->lane_cursors.data);
    free(runs->used_runs.data);
    free(runs->used_lanes.data);
    hash_index_clear(&runs->lanes);
    *runs = (Runs){.isa = runs->isa};
}

static bool find_lane(Runs *runs, uint64_t pc, uint32_t *lane, Error *error) {
    const uint64_t *pcs = runs->lane_pcs.data;
    uint32_t hash = (uint32_t)hash_mix(pc);
    for (uint32_t step = 0; hash_index_next(&runs->lanes, hash, &step, lane);)
        if (pcs[*lane] == pc)
            return true;
    *lane = runs->lanes.count;
    return buffer_append(&runs->lane_pcs, &pc, sizeof pc, error) &&
           buffer_append(&runs->lane_cursors, NULL, sizeof(uint32_t), error) &&
           hash_index_add(&runs->lanes, hash, error);
}

static bool add_slot(Runs *runs, uint64_t key, size_t word, Error *error) {
    uint32_t lane;
    return find_lane(runs, key, &lane, error) &&
           buffer_append(&runs->accesses, &(LaneSlot){lane, (uint8_t)word}, sizeof(LaneSlot),
                         error);
}

bool runs_add(Runs *runs, uint64_t pc, const Step *steps, size_t length, bool taken, Error *error) {
    CodeRun run = {.pc = pc,
                   .first_step = (uint32_t)(runs->steps.size / sizeof(Step)),
                   .first_access = (uint32_t)(runs->accesses.size / sizeof(LaneSlot)),
                   .length = (uint8_t)length,
                   .taken = taken};
    if (!buffer_reserve(&runs->accesses, 0, error)) /* so that no run points into NULL */
        return false;
    for (size_t i = 0; i < length; pc += steps[i++].encoding.length) {
        size_t word = i * ROW_WORDS;
        if ((steps[i].size && !add_slot(runs, pc, word + offsetof(Row, addr) / 8, error)) ||
            (steps[i].size2 && !add_slot(runs, ~pc, word + offsetof(Row, addr2) / 8, error)))
            return false;
    }
    run.access_count = (uint8_t)(runs->accesses.size / sizeof(LaneSlot) - run.first_access);
    return buffer_append(&runs->steps, steps, length * sizeof *steps, error) &&
           buffer_append(&runs->runs, &run, sizeof run, error);
}

/* A generic encoding describes an instruction, and fills all its bytes whatever the length. */
static size_t stored_bytes(Isa isa, const Encoding *encoding) {
    return isa == ISA_GENERIC ? MAX_INSN_BYTES : encoding->length;
}

static uint8_t *put_step(uint8_t *at, Isa isa, const Step *step) {
    size_t bytes = stored_bytes(isa, &step->encoding);
    *at++ = step->encoding.length | (step->size2 ? HAS_SECOND_ACCESS : 0);
    memcpy(at, step->encoding.bytes, bytes);
    at = put_varint(at + bytes, step->size);
    return step->size2 ? put_varint(at, step->size2) : at;
}

static bool get_step(Cursor *part, Isa isa, unsigned version, Step *step) {
    unsigned head = version == 1 ? 4 : get_byte(part);
    unsigned length = head % HAS_SECOND_ACCESS;
    if (!length || length > MAX_INSN_BYTES)
        return false;
    *step = (Step){.encoding.length = (uint8_t)length};
    for (size_t i = 0; i < stored_bytes(isa, &step->encoding); i++)
        step->encoding.bytes[i] = get_byte(part);
    uint64_t size = get_varint(part);
    step->size = size < MAX_ACCESS_BYTES ? (uint32_t)size : MAX_ACCESS_BYTES;
    step->size2 = head & HAS_SECOND_ACCESS ? (uint16_t)get_varint(part) : 0;
    return !part->overrun;
}

bool runs_encode(const Runs *runs, size_t first, Buffer *part, Error *error) {
    uint64_t pc = 0;
    for (size_t id = first; id < runs_count(runs); id++) {
        const CodeRun *run = (const CodeRun *)runs->runs.data + id;
        const Step *steps = (const Step *)runs->steps.data + run->first_step;
        uint8_t *start = buffer_reserve(part, (size_t)(run->length + 1) * sizeof(Step), error);
        if (!start)
            return false;
        uint8_t *at = put_varint(start, zigzag(run->pc - pc));
        *at++ = (uint8_t)(run->taken << 7 | run->length);
        for (size_t i = 0; i < run->length; i++)
            at = put_step(at, runs->isa, &steps[i]);
        part->size += (size_t)(at - start);
        pc = run->pc;
    }
    return true;
}

bool runs_decode(Runs *runs, Cursor part, unsigned version, Error *error) {
    for (uint64_t pc = 0; part.at < part.end;) {
        pc += unzigzag(get_varint(&part));
        unsigned byte = get_byte(&part);
        size_t length = byte & 127;
        if (!length || length > RUN_MAX_LENGTH ||
            runs->steps.size / sizeof(Step) > RUNS_FULL + BLOCK_MAX_ROWS)
            return FAIL(error, "corrupt: a run of instructions has an impossible length");
        Step steps[RUN_MAX_LENGTH];
        for (size_t i = 0; i < length; i++)
            if (!get_step(&part, runs->isa, version, &steps[i]))
                return FAIL(error, "corrupt: a run of instructions ends early or is impossible");
        if (!runs_add(runs, pc, steps, length, byte >> 7, error))
            return false;
    }
    return true;
}

/* Lists the path's runs in order of first use, and counts their uses. */
static size_t count_runs(CodeRun *all, const uint32_t *path, size_t length, uint32_t *used) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        used[count] = path[i];
        count += !all[path[i]].uses++;
    }
    return count;
}

bool runs_plan_addresses(Runs *runs, const uint32_t *path, size_t length, uint64_t *rows,
                         size_t *addresses, Error *error) {
    uint32_t *used_runs = buffer_reserve(&runs->used_runs, (runs_count(runs) + 1) * 4, error);
    uint32_t *used_lanes = buffer_reserve(&runs->used_lanes, runs->lane_cursors.size + 4, error);
    if (!used_runs || !used_lanes)
        return false;
    uint32_t *cursors = runs->lane_cursors.data;
    if (cursors)
        memset(cursors, 0, runs->lane_cursors.size);

    size_t run_count = count_runs(runs->runs.data, path, length, used_runs);
    size_t lane_count = 0;
    *rows = 0;
    for (size_t i = 0; i < run_count; i++) {
        CodeRun *run = (CodeRun *)runs->runs.data + used_runs[i];
        const LaneSlot *accesses = (const LaneSlot *)runs->accesses.data + run->first_access;
        for (size_t k = 0; cursors && k < run->access_count; k++) {
            used_lanes[lane_count] = accesses[k].lane;
            lane_count += !cursors[accesses[k].lane];
            cursors[accesses[k].lane] += run->uses;
        }
        *rows += (uint64_t)run->uses * run->length;
        run->uses = 0;
    }
    *addresses = 0;
    for (size_t i = 0; i < lane_count; i++) {
        uint32_t count = cursors[used_lanes[i]];
        cursors[used_lanes[i]] = (uint32_t)*addresses;
        *addresses += count;
    }
    return true;
}
