#include "functrace/format/runs.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

void runs_clear(Runs *runs) {
    free(runs->runs.data);
    free(runs->steps.data);
    free(runs->accesses.data);
    free(runs->lane_pcs.data);
    free(runs->lane_cursors.data);
    free(runs->used_runs.data);
    free(runs->used_lanes.data);
    hash_index_clear(&runs->lanes);
    *runs = (Runs){0};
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

bool runs_add(Runs *runs, uint64_t pc, const Step *steps, size_t length, bool taken, Error *error) {
    Run run = {.pc = pc,
               .first_step = (uint32_t)(runs->steps.size / sizeof(Step)),
               .first_access = (uint32_t)(runs->accesses.size / sizeof(Access)),
               .length = (uint8_t)length,
               .taken = taken};
    Access accesses[RUN_MAX_LENGTH];
    for (size_t i = 0; i < length; i++) {
        uint32_t lane;
        if (!steps[i].size)
            continue;
        if (!find_lane(runs, pc + 4 * i, &lane, error))
            return false;
        accesses[run.access_count++] = (Access){lane, (uint8_t)i};
    }
    return buffer_append(&runs->accesses, accesses, run.access_count * sizeof *accesses, error) &&
           buffer_append(&runs->steps, steps, length * sizeof *steps, error) &&
           buffer_append(&runs->runs, &run, sizeof run, error);
}

bool runs_encode(const Runs *runs, size_t first, Buffer *part, Error *error) {
    uint64_t pc = 0;
    for (size_t id = first; id < runs_count(runs); id++) {
        const Run *run = (const Run *)runs->runs.data + id;
        const Step *steps = (const Step *)runs->steps.data + run->first_step;
        uint8_t *start = buffer_reserve(part, (size_t)(run->length + 2) * VARINT_MAX_BYTES, error);
        if (!start)
            return false;
        uint8_t *at = put_varint(start, zigzag(run->pc - pc));
        *at++ = (uint8_t)(run->taken << 7 | run->length);
        for (size_t i = 0; i < run->length; i++) {
            memcpy(at, &steps[i].insn, 4);
            at = put_varint(at + 4, steps[i].size);
        }
        part->size += (size_t)(at - start);
        pc = run->pc;
    }
    return true;
}

bool runs_decode(Runs *runs, Cursor part, Error *error) {
    for (uint64_t pc = 0; part.at < part.end;) {
        pc += unzigzag(get_varint(&part));
        unsigned byte = get_byte(&part);
        size_t length = byte & 127;
        if (!length || length > RUN_MAX_LENGTH ||
            runs->steps.size / sizeof(Step) > RUNS_FULL + BLOCK_MAX_ROWS)
            return FAIL(error, "corrupt: a run of instructions has an impossible length");
        Step steps[RUN_MAX_LENGTH] = {0};
        for (size_t i = 0; i < length; i++) {
            for (int shift = 0; shift < 32; shift += 8)
                steps[i].insn |= (uint32_t)get_byte(&part) << shift;
            uint64_t size = get_varint(&part);
            steps[i].size = size < MAX_ACCESS_BYTES ? (uint32_t)size : MAX_ACCESS_BYTES;
        }
        if (part.overrun)
            return FAIL(error, "corrupt: a run of instructions ends early");
        if (!runs_add(runs, pc, steps, length, byte >> 7, error))
            return false;
    }
    return true;
}

/* Lists the path's runs in order of first use, and counts their uses. */
static size_t count_runs(Run *all, const uint32_t *path, size_t length, uint32_t *used) {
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
        Run *run = (Run *)runs->runs.data + used_runs[i];
        const Access *accesses = (const Access *)runs->accesses.data + run->first_access;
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
