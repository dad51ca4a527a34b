/* What SimNet sees: the instruction, and those in flight. Never the reference core's clock. */
#include "attention/simnet/simnet.h"
#include "base/util.h"
#include "features/dependences.h"
#include "features/design_context.h"

/* A queue too long for the slots keeps both ends, since its oldest rows decide when it moves. */
enum { NEWEST_SLOTS = 48 };
enum { LINE_WORDS = LINE_BYTES / 8, PAGE_WORDS = 4096 / 8 };

/* Models store weights by these numbers. */
typedef enum Input {
    IN_PRESENT,
    IN_MULTIPLY,
    IN_DIVIDE,
    IN_FLOATING,
    IN_VECTOR,
    IN_LOAD,
    IN_STORE,
    IN_PREFETCH,
    IN_SERIALISING,
    IN_CONDITIONAL,
    IN_DIRECT,
    IN_INDIRECT,
    IN_TAKEN,
    IN_NEW_LINE,
    IN_REGISTERS,
    IN_MISPREDICT,
    IN_L1D_MISS,
    IN_DATA_FROM_MEMORY,
    IN_L1I_MISS,
    IN_CODE_FROM_MEMORY,
    IN_TLB_MISS,
    IN_PRODUCER,
    IN_ANCESTOR,
    IN_SAME_WORD,
    IN_SAME_LINE,
    IN_SAME_PAGE,
    IN_SAME_CYCLE,
    IN_RESIDENCE,
    IN_EXECUTION,
    IN_REMAINING,
    IN_REMAINING_LINEAR,
    IN_DISTANCE, /* for the instruction itself, the length of the queue */
    IN_COUNT
} Input;

_Static_assert((int)IN_COUNT == SIMNET_SLOT_INPUTS, "every input has a source");

/* Plain integer work has no input of its own. */
static const uint8_t INPUT_OF_CLASS[CLASS_COUNT] = {
    [CLASS_INT_MULTIPLY] = IN_MULTIPLY,
    [CLASS_INT_DIVIDE] = IN_DIVIDE,
    [CLASS_FP_ADD] = IN_FLOATING,
    [CLASS_FP_MULTIPLY] = IN_FLOATING,
    [CLASS_FP_FUSED] = IN_FLOATING,
    [CLASS_FP_DIVIDE] = IN_DIVIDE,
    [CLASS_FP_SQRT] = IN_DIVIDE,
    [CLASS_FP_MISC] = IN_FLOATING,
    [CLASS_SIMD] = IN_VECTOR,
    [CLASS_SVE] = IN_VECTOR,
    [CLASS_LOAD] = IN_LOAD,
    [CLASS_STORE] = IN_STORE,
    [CLASS_ATOMIC] = IN_SERIALISING,
    [CLASS_PREFETCH] = IN_PREFETCH,
    [CLASS_BARRIER] = IN_SERIALISING,
    [CLASS_SYSTEM] = IN_SERIALISING,
    [CLASS_SYSCALL] = IN_SERIALISING,
    [CLASS_BRANCH_CONDITIONAL] = IN_CONDITIONAL,
    [CLASS_JUMP] = IN_DIRECT,
    [CLASS_CALL] = IN_DIRECT,
    [CLASS_JUMP_INDIRECT] = IN_INDIRECT,
    [CLASS_CALL_INDIRECT] = IN_INDIRECT,
    [CLASS_RETURN] = IN_INDIRECT,
};

size_t simnet_in_flight(const SimnetTimes *times, size_t row, size_t most) {
    size_t count = 0;
    while (count < MIN(row, most) && times[row - 1 - count].retire > times[row - 1].fetch)
        count++;
    return count;
}

static void describe_instruction(const Features *row, const Outcome *outcome, float *slot) {
    unsigned kind = row->insn_class;
    slot[IN_PRESENT] = 1;
    slot[INPUT_OF_CLASS[kind]] = 1;
    slot[IN_MULTIPLY] =
        (float)(kind == CLASS_INT_MULTIPLY || kind == CLASS_FP_MULTIPLY || kind == CLASS_FP_FUSED);
    slot[IN_FLOATING] = (float)(kind >= CLASS_FP_ADD && kind <= CLASS_FP_MISC);
    slot[IN_TAKEN] = (float)((row->flags & ROW_TAKEN) != 0);
    slot[IN_NEW_LINE] = (float)((row->flags & ROW_NEW_LINE) != 0);
    slot[IN_REGISTERS] = (float)__builtin_popcountll(row->registers) / 2 - 1;
    slot[IN_MISPREDICT] = (float)(outcome->mispredict != 0);
    slot[IN_L1D_MISS] = (float)(outcome->dlevel >= LEVEL_L2);
    slot[IN_DATA_FROM_MEMORY] = (float)(outcome->dlevel == LEVEL_MEMORY);
    slot[IN_L1I_MISS] = (float)(outcome->ilevel >= LEVEL_L2);
    slot[IN_CODE_FROM_MEMORY] = (float)(outcome->ilevel == LEVEL_MEMORY);
    slot[IN_TLB_MISS] = (float)(outcome->tlb_miss != 0);
}

static void compare_addresses(const Features *row, const Features *context, float *slot) {
    uint32_t difference =
        row->flags & context->flags & ROW_ACCESSES ? row->address ^ context->address : UINT32_MAX;
    slot[IN_SAME_WORD] = (float)(difference == 0);
    slot[IN_SAME_LINE] = (float)(difference < LINE_WORDS);
    slot[IN_SAME_PAGE] = (float)(difference < PAGE_WORDS);
}

static void describe_times(const SimnetTimes *times, size_t row, uint32_t now, float *slot) {
    uint32_t start = MAX(times[row].fetch, row ? times[row - 1].retire : 0);
    float remaining = (float)MIN(times[row].retire - now, 1023);
    slot[IN_SAME_CYCLE] = (float)(times[row].fetch == now);
    slot[IN_RESIDENCE] = log_scale((float)(now - times[row].fetch)) / 4;
    slot[IN_EXECUTION] = log_scale((float)(times[row].retire - start)) / 2;
    slot[IN_REMAINING] = log_scale(remaining) / 2 - 2;
    slot[IN_REMAINING_LINEAR] = remaining / 256;
}

/* Marks, by distance, the rows whose results reach `row` through any chain. */
static void find_ancestors(const Features *row, size_t in_flight, bool *is_ancestor) {
    is_ancestor[0] = true;
    for (size_t back = 0; back < in_flight; back++)
        for (int i = 0; is_ancestor[back] && i < PRODUCERS; i++) {
            size_t distance = (row - back)->producers[i];
            is_ancestor[back + distance] |= distance != NO_PRODUCER;
        }
}

static bool reads_register_of(const Features *row, size_t back) {
    return back != NO_PRODUCER && memchr(row->producers, (int)back, MEMORY_PRODUCER);
}

void simnet_inputs(const Subtrace *subtrace, size_t row, size_t in_flight,
                   float inputs[SIMNET_INPUTS]) {
    const Features *own = &subtrace->features[row];
    bool is_ancestor[SIMNET_MAX_QUEUE + UINT8_MAX + 1] = {0};
    find_ancestors(own, in_flight, is_ancestor);
    memset(inputs, 0, SIMNET_INPUTS * sizeof *inputs);
    describe_instruction(own, &subtrace->outcomes[row], inputs);
    inputs[IN_DISTANCE] = (float)in_flight / 32;
    size_t shown = MIN(in_flight, SIMNET_SLOTS - 1);
    for (size_t i = 1; i <= shown; i++) {
        size_t back = i < NEWEST_SLOTS ? i : i + in_flight - shown;
        float *slot = inputs + i * SIMNET_SLOT_INPUTS;
        describe_instruction(own - back, &subtrace->outcomes[row - back], slot);
        compare_addresses(own, own - back, slot);
        describe_times(subtrace->times, row - back, subtrace->times[row - 1].fetch, slot);
        slot[IN_PRODUCER] = reads_register_of(own, back);
        slot[IN_ANCESTOR] = is_ancestor[back];
        slot[IN_DISTANCE] = (float)back / 64;
    }
}
