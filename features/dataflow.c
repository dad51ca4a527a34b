#include "features/dataflow.h"

#include "base/util.h"
#include "uarch/design/design.h"
#include "uarch/memory/lru_stack.h"

enum { PAGE_LINES = 64, STORE_WORDS = 512, ARRIVING_LINES = 128 };
enum { FAR_REUSE = 4096, DISTANT_REUSE = 16384, OVERLAPPING = 4, STORES_AHEAD = 32 };

/* The weights, in steps of one simple operation. */
static const float DEEP_WEIGHT = 24, DISTANT_WEIGHT = 128, SURPRISE_WEIGHT = 8;

/* Depths are multiples of a quarter, which floats hold exactly to well past this. */
static const float REBASE_AT = 1 << 20;

typedef struct Depths {
    float of[DEPTHS];
} Depths;

typedef struct Pending {
    uint64_t key;
    Depths end;
} Pending;

struct Dataflow {
    uint64_t rows, code_line, last_taken, deep_accesses, store_count;
    Depths start; /* the earliest of the next row */
    Depths longest[LONG_WINDOW], registers[REG_COUNT];
    Depths overlapping[OVERLAPPING], written[STORES_AHEAD];
    Pending stores[STORE_WORDS], arrivals[ARRIVING_LINES];
    uint64_t data_stacks[PAGE_LINES][MOST_SET_DEPTH], code_stacks[PAGE_LINES][MOST_SET_DEPTH];
};

Dataflow *dataflow_create(Error *error) {
    Dataflow *dataflow = allocate(1, sizeof *dataflow, error);
    if (dataflow)
        dataflow->code_line = UINT64_MAX;
    return dataflow;
}

#define EACH_DEPTH for (int i = 0; i < DEPTHS; i++)

static inline void raise_to(Depths *restrict depths, const Depths *restrict floor) {
    EACH_DEPTH depths->of[i] = MAX(depths->of[i], floor->of[i]);
}

static inline void add_to_path(Depths *depths, DataflowPath path, float weight) {
    depths->of[path] += weight;
    depths->of[DATAFLOW_PATHS + path] += weight;
}

/* Moves the line to the front of its page offset's stack, and returns where it was. */
static int touch_stack(uint64_t stacks[PAGE_LINES][MOST_SET_DEPTH], uint64_t line) {
    return lru_stack_touch(stacks[line % PAGE_LINES], MOST_SET_DEPTH, line + 1);
}

static float operation_weight(unsigned insn_class) {
    static const uint8_t beyond_one[CLASS_COUNT] = {
        [CLASS_INT_MULTIPLY] = 2, [CLASS_INT_DIVIDE] = 15, [CLASS_FP_ADD] = 2,
        [CLASS_FP_MULTIPLY] = 3,  [CLASS_FP_FUSED] = 3,    [CLASS_FP_DIVIDE] = 15,
        [CLASS_FP_SQRT] = 15,     [CLASS_FP_MISC] = 1,     [CLASS_LOAD] = 3,
        [CLASS_ATOMIC] = 3};
    return 1 + (float)beyond_one[insn_class];
}

static bool is_distant(int8_t reuse) {
    return reuse >= reuse_code(DISTANT_REUSE);
}

/* The longest of three short histories that has met this branch decides, or else its bias. */
static bool is_surprise(const Row *row, const int8_t *values) {
    if (values[BEHAVIOUR_BRANCH_REUSE] == reuse_code(REUSE_NEVER))
        return row->site->decoded.insn_class != CLASS_RETURN;
    for (int length = 2; length >= 0; length--)
        if (values[BEHAVIOUR_HISTORY + length])
            return values[BEHAVIOUR_HISTORY + length] < 0;
    return values[BEHAVIOUR_BIAS] < 0;
}

static void enter_code_line(Dataflow *dataflow, uint64_t line, const int8_t *values,
                            RowDataflow *result) {
    int depth = touch_stack(dataflow->code_stacks, dataflow->code_line = line);
    result->code_depth = (uint8_t)(1 + depth);
    if (depth >= 4)
        add_to_path(&dataflow->start, PATH_EVERYTHING,
                    is_distant(values[BEHAVIOUR_CODE_REUSE]) ? DISTANT_WEIGHT : DEEP_WEIGHT);
}

static inline void raise_path(Depths *depths, const Depths *floor, DataflowPath path) {
    for (int i = (int)path; i < DEPTHS; i += DATAFLOW_PATHS)
        depths->of[i] = MAX(depths->of[i], floor->of[i]);
}

/* From when an access asks for its line to when the line arrives. */
static void fetch_line(Dataflow *dataflow, int depth, int8_t reuse, Depths *end) {
    add_to_path(end, PATH_SHORT_REUSE, DEEP_WEIGHT);
    add_to_path(end, PATH_LONG_REUSE, depth >= 16 ? DEEP_WEIGHT : 0);
    add_to_path(end, PATH_DISTANT, reuse >= reuse_code(FAR_REUSE) ? DISTANT_WEIGHT : 0);
    if (depth < 8 && !is_distant(reuse))
        return;
    Depths *earlier = &dataflow->overlapping[dataflow->deep_accesses++ % OVERLAPPING];
    raise_path(end, earlier, PATH_LOADS);
    raise_path(end, earlier, PATH_EVERYTHING);
    float weight = is_distant(reuse) ? DISTANT_WEIGHT : DEEP_WEIGHT;
    add_to_path(end, PATH_LOADS, weight);
    add_to_path(end, PATH_LOADS_AND_SURPRISES, weight);
    add_to_path(end, PATH_EVERYTHING, weight);
    *earlier = *end;
}

static void pass_store(Dataflow *dataflow, const Row *row, const Depths *line, Depths *end) {
    Depths *earlier = &dataflow->written[dataflow->store_count++ % STORES_AHEAD];
    raise_path(&dataflow->start, earlier, PATH_EVERYTHING);
    raise_path(end, earlier, PATH_EVERYTHING);
    if (line)
        raise_to(earlier, line);
    uint64_t address = row->size2 ? row->addr2 : row->addr;
    uint64_t bytes = MIN(row->size2 ? row->size2 : row->size, (uint32_t)LINE_BYTES);
    for (uint64_t word = address / 8; word <= address / 8 + (address % 8 + bytes - 1) / 8; word++)
        dataflow->stores[word % STORE_WORDS] = (Pending){word, *end};
}

/* A load waits for the store that it reads, or else for the access that asked for its line. */
static void pass_access(Dataflow *dataflow, const Row *row, const int8_t *values, Depths *end,
                        RowDataflow *result) {
    uint64_t line = row->addr / LINE_BYTES, word = row->addr / 8;
    int depth = touch_stack(dataflow->data_stacks, line);
    result->data_depth = (uint8_t)(1 + depth);
    Pending *arrival = &dataflow->arrivals[line % ARRIVING_LINES];
    if (depth >= 4) {
        *arrival = (Pending){line, *end};
        fetch_line(dataflow, depth, values[BEHAVIOUR_LINE_REUSE], &arrival->end);
    }
    unsigned traits = row->site->decoded.traits;
    const Pending *store = &dataflow->stores[word % STORE_WORDS];
    if (traits & INSN_READS && store->key == word)
        raise_to(end, &store->end);
    if (traits & INSN_READS && arrival->key == line && (store->key != word || depth >= 4))
        raise_to(end, &arrival->end);
    if (traits & INSN_WRITES)
        pass_store(dataflow, row, arrival->key == line ? &arrival->end : NULL, end);
}

/* A load asks for its line without waiting for a register that its data is to be merged into. */
static bool may_be_address(const Site *site, unsigned reg) {
    return site->base_offset == NO_BASE_OFFSET ? reg < REG_V0 : reg == site->base_register;
}

/* A base register that an access writes back does not wait for the data. */
static void write_registers(Dataflow *dataflow, const Row *row, const Depths *end) {
    const Site *site = row->site;
    const Decoded *decoded = &site->decoded;
    bool may_write_back = row->size && site->base_offset != NO_BASE_OFFSET &&
                          decoded->destination_count > (decoded->insn_class != CLASS_STORE);
    for (int d = 0; d < decoded->destination_count; d++) {
        Depths *destination = &dataflow->registers[decoded->destinations[d]];
        if (may_write_back && decoded->destinations[d] == site->base_register) {
            raise_to(destination, &dataflow->start);
            EACH_DEPTH destination->of[i] += 1;
        } else {
            *destination = *end;
        }
    }
}

static void wait_for_surprise(Depths *start, const Depths *end) {
    EACH_DEPTH {
        if (i % DATAFLOW_PATHS >= PATH_SURPRISES)
            start->of[i] = end->of[i] + SURPRISE_WEIGHT;
    }
}

static void lower(Depths *all, size_t count, const Depths *by) {
    for (Depths *depths = all; depths < all + count; depths++)
        EACH_DEPTH depths->of[i] = MAX(depths->of[i] - by->of[i], -REBASE_AT);
}

static void rebase(Dataflow *dataflow) {
    Depths by = dataflow->start;
    lower(&dataflow->start, 1, &by);
    lower(dataflow->longest, LONG_WINDOW, &by);
    lower(dataflow->registers, REG_COUNT, &by);
    lower(dataflow->overlapping, OVERLAPPING, &by);
    lower(dataflow->written, STORES_AHEAD, &by);
    for (size_t at = 0; at < STORE_WORDS; at++)
        lower(&dataflow->stores[at].end, 1, &by);
    for (size_t at = 0; at < ARRIVING_LINES; at++)
        lower(&dataflow->arrivals[at].end, 1, &by);
}

/* Rows are paced, two to a step in the short window and four in the long, so that independent work
 * has a length too. */
static void advance_start(Dataflow *dataflow) {
    const Depths *shorter = &dataflow->longest[(dataflow->rows - SHORT_WINDOW) % LONG_WINDOW];
    const Depths *longer = &dataflow->longest[dataflow->rows % LONG_WINDOW];
    float *start = dataflow->start.of;
    for (int i = 0; i < DATAFLOW_PATHS; i++)
        start[i] = MAX(start[i] + 0.5F, shorter->of[i]);
    for (int i = DATAFLOW_PATHS; i < DEPTHS; i++)
        start[i] = MAX(start[i] + 0.25F, longer->of[i]);
}

static void measure(Dataflow *dataflow, const Depths *end, RowDataflow *result) {
    static const int late[LATENESSES] = {PATH_SURPRISES, PATH_EVERYTHING,
                                         DATAFLOW_PATHS + PATH_SURPRISES,
                                         DATAFLOW_PATHS + PATH_EVERYTHING};
    Depths before = dataflow->longest[(dataflow->rows - 1) % LONG_WINDOW], after = before;
    raise_to(&after, end);
    dataflow->longest[dataflow->rows % LONG_WINDOW] = after;
    EACH_DEPTH result->growth[i] = depth_code(after.of[i] - before.of[i]);
    for (int i = 0; i < LATENESSES; i++)
        result->lateness[i] = depth_code(end->of[late[i]] - dataflow->start.of[late[i]]);
}

RowDataflow dataflow_pass(Dataflow *dataflow, const Row *row, const RowBehaviour *behaviour) {
    const Decoded *decoded = &row->site->decoded;
    RowDataflow result = {.destinations = decoded->destination_count};
    advance_start(dataflow);
    if (row->site->pc / LINE_BYTES != dataflow->code_line)
        enter_code_line(dataflow, row->site->pc / LINE_BYTES, behaviour->values, &result);
    Depths end = dataflow->start;
    bool only_reads = row->size && !(decoded->traits & INSN_WRITES);
    for (int s = 0; s < decoded->source_count; s++)
        if (!only_reads || may_be_address(row->site, decoded->sources[s]))
            raise_to(&end, &dataflow->registers[decoded->sources[s]]);
    if (row->size)
        pass_access(dataflow, row, behaviour->values, &end, &result);
    for (int s = 0; only_reads && s < decoded->source_count; s++)
        raise_to(&end, &dataflow->registers[decoded->sources[s]]);
    float weight = operation_weight(decoded->insn_class);
    EACH_DEPTH end.of[i] += weight;
    write_registers(dataflow, row, &end);
    measure(dataflow, &end, &result);
    if (class_is_branch(decoded->insn_class) && is_surprise(row, behaviour->values))
        wait_for_surprise(&dataflow->start, &end);
    dataflow->rows++;
    if (row->taken) {
        result.run = (uint8_t)MIN(dataflow->rows - dataflow->last_taken, UINT8_MAX);
        dataflow->last_taken = dataflow->rows;
    }
    if (dataflow->start.of[PATH_EVERYTHING] + dataflow->start.of[PATH_SHORT_REUSE] > REBASE_AT)
        rebase(dataflow);
    return result;
}
