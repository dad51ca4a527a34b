#include "attention/simnet/simnet_run.h"

#include "base/util.h"

/* The class is drawn by its chance. Always taking the likeliest loses the stalls that are each
 * unlikely, and so runs fast. */
static uint32_t choose_latency(const float outputs[SIMNET_OUTPUTS], Random *random) {
    float chances[SIMNET_CLASSES], left = (float)random_uniform(random);
    simnet_class_chances(outputs, chances);
    for (uint32_t cycles = 0; cycles < SIMNET_LONG; cycles++) {
        left -= chances[cycles];
        if (left < 0)
            return cycles;
    }
    return (uint32_t)fmaxf(simnet_long_latency(outputs) + 0.5F, SIMNET_LONG);
}

/* Fetch and retirement are in order, and a full queue stops fetch. */
static void advance(const Simnet *simnet, const float *outputs, Random *random, SimnetTimes *times,
                    size_t row) {
    size_t length = (size_t)simnet->queue_length;
    SimnetTimes last = row ? times[row - 1] : (SimnetTimes){0};
    uint32_t fetch = last.fetch + choose_latency(outputs, random);
    if (row >= length)
        fetch = MAX(fetch, times[row - length].retire);
    uint32_t execution = choose_latency(outputs + SIMNET_OUTPUTS, random);
    times[row] = (SimnetTimes){fetch, MAX(fetch, last.retire) + execution};
}

/* From the rows themselves, so that a result is the same on any thread. */
static Random seed_of(const Subtrace *subtrace) {
    Random random = {0};
    for (const Features *row = subtrace->features; row < subtrace->features + subtrace->count;
         row++)
        random.state = hash_mix(random.state + row->address + row->opcode);
    return random;
}

void simnet_simulate(const Simnet *simnet, const float *parameters, const Subtrace *subtraces,
                     size_t count, SimnetPass *pass) {
    Random randoms[SIMNET_BATCH];
    size_t longest = 0;
    for (size_t i = 0; i < count; i++) {
        randoms[i] = seed_of(&subtraces[i]);
        longest = MAX(longest, subtraces[i].count);
    }
    for (size_t row = 0; row < longest; row++) {
        for (size_t i = 0; i < count; i++)
            if (row < subtraces[i].count)
                simnet_inputs(
                    &subtraces[i], row,
                    simnet_in_flight(subtraces[i].times, row, (size_t)simnet->queue_length),
                    pass->inputs[i]);
        simnet_forward(simnet, parameters, count, pass);
        for (size_t i = 0; i < count; i++)
            if (row < subtraces[i].count)
                advance(simnet, (float *)pass->values.outputs[i], &randoms[i], subtraces[i].times,
                        row);
    }
}

static void publish(const SimnetTimes *times, size_t row, const Predictions *to, size_t place) {
    SimnetTimes last = row ? times[row - 1] : (SimnetTimes){0};
    const uint32_t cycles[] = {[PREDICTED_CYCLES] = times[row].retire - last.retire,
                               [PREDICTED_FETCH_LATENCY] = times[row].fetch - last.fetch,
                               [PREDICTED_EXECUTION_LATENCY] =
                                   times[row].retire - times[row].fetch};
    for (size_t column = 0; column < COUNT_OF(cycles); column++)
        if (to->column[column])
            to->column[column][place] = (float)cycles[column];
}

void simnet_predict(const Simnet *simnet, const float *parameters, SimnetRun *run,
                    const Features *features, const Outcome *outcomes, size_t lead, size_t count,
                    const Predictions *predictions) {
    for (size_t cut = lead, published = 0; published < count;) {
        Subtrace subtraces[SIMNET_BATCH];
        size_t warm_up[SIMNET_BATCH], used = 0;
        for (; used < SIMNET_BATCH && cut < lead + count; used++) {
            warm_up[used] = MIN(cut, (size_t)SUBTRACE_WARM_UP);
            size_t first = cut - warm_up[used];
            cut = MIN(cut + SUBTRACE_ROWS, lead + count);
            subtraces[used] =
                (Subtrace){features + first, outcomes + first, run->times[used], cut - first};
        }
        simnet_simulate(simnet, parameters, subtraces, used, &run->pass);
        for (size_t i = 0; i < used; i++)
            for (size_t row = warm_up[i]; row < subtraces[i].count; row++)
                publish(subtraces[i].times, row, predictions, published++);
    }
}
