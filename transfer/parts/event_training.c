#include "transfer/parts/event_training.h"

#include "base/adamw.h"
#include "base/util.h"
#include "transfer/parts/trial.h"

#include <stdlib.h>

/* Each specimen gives at most so many cases of a kind, so that none drowns the rest. */
enum { MOST_CASES = 60000, FEWEST_CASES = 100, BATCH = 128, EPOCHS = 12, MOST_STEPS = 20000 };
enum { WEIGHT_COUNT = sizeof(EventWeights) / sizeof(float) };

static const float RATE = 4e-3F, DECAY = 0.05F;

typedef struct Case {
    EventInputs inputs;
    uint8_t true_class;
} Case;

/* An even sample of one specimen's events. */
typedef struct Reservoir {
    EventRecorder recorder;
    Random random;
    uint64_t seen[EVENT_KINDS];
    Case cases[EVENT_KINDS][MOST_CASES];
} Reservoir;

typedef struct Gathering {
    const Design *design;
    Reservoir *reservoirs[MAX_SPECIMENS];
} Gathering;

static void record(EventRecorder *recorder, EventKind kind, const EventInputs *inputs,
                   int true_class) {
    Reservoir *reservoir = (Reservoir *)recorder;
    uint64_t place = reservoir->seen[kind]++;
    place = place < MOST_CASES ? place : random_below(&reservoir->random, place + 1);
    if (place < MOST_CASES)
        reservoir->cases[kind][place] = (Case){*inputs, (uint8_t)true_class};
}

static bool ignore(void *context, const Slice *slice, const Outcome *outcomes, Error *error) {
    (void)context, (void)slice, (void)outcomes, (void)error;
    return true;
}

static bool gather(void *context, const Specimen *specimen, size_t index, Error *error) {
    static const unsigned needs[EVENT_KINDS] = {LABEL_MISPREDICT, LABEL_ILEVEL, LABEL_DLEVEL};
    Gathering *gathering = context;
    Reservoir *reservoir = gathering->reservoirs[index] = allocate(1, sizeof *reservoir, error);
    if (!reservoir)
        return false;
    reservoir->recorder.record = record;
    EventHeads listeners;
    event_heads_init(&listeners);
    listeners.recorder = &reservoir->recorder;
    Design design = *gathering->design;
    event_heads_attach(&listeners, &design);
    bool ok = specimen_play(specimen, &design, UINT64_MAX, ignore, NULL, error);
    for (int kind = 0; kind < EVENT_KINDS; kind++)
        reservoir->seen[kind] =
            specimen->labels & needs[kind] ? MIN(reservoir->seen[kind], MOST_CASES) : 0;
    return ok;
}

static const Case *case_at(const Gathering *gathering, EventKind kind, uint64_t number) {
    for (Reservoir *const *reservoir = gathering->reservoirs;; reservoir++) {
        uint64_t held = *reservoir ? (*reservoir)->seen[kind] : 0;
        if (number < held)
            return &(*reservoir)->cases[kind][number];
        number -= held;
    }
}

static void train_head(const Gathering *gathering, EventKind kind, Random random, EventHead *head) {
    uint64_t count = 0;
    for (size_t i = 0; i < MAX_SPECIMENS; i++)
        count += gathering->reservoirs[i] ? gathering->reservoirs[i]->seen[kind] : 0;
    *head = (EventHead){.present = count >= FEWEST_CASES};
    for (int i = 0; i < EVENT_INPUTS; i++)
        for (int j = 0; j < EVENT_HIDDEN; j++)
            head->weights.hidden[i][j] = 0.3F * (float)random_normal(&random);
    float mean[WEIGHT_COUNT] = {0}, square[WEIGHT_COUNT] = {0};
    uint64_t steps = head->present ? CLAMP(EPOCHS * count / BATCH, MOST_STEPS / 20, MOST_STEPS) : 0;
    for (uint64_t step = 0; step < steps; step++) {
        const Case *batch[BATCH];
        for (int i = 0; i < BATCH; i++)
            __builtin_prefetch(batch[i] = case_at(gathering, kind, random_below(&random, count)));
        EventWeights gradients = {0};
        for (int i = 0; i < BATCH; i++) {
            EventPass pass;
            event_head_forward(&head->weights, kind, &batch[i]->inputs, &pass);
            event_head_backward(&head->weights, &batch[i]->inputs, &pass, batch[i]->true_class,
                                &gradients);
        }
        AdamStep adam = {step + 1, RATE * (1 - (float)step / (float)steps), DECAY};
        adamw_update(adam, WEIGHT_COUNT, (float *)&gradients, mean, square,
                     (float *)&head->weights);
    }
}

bool event_heads_train(const Specimens *specimens, const Design *design, uint64_t seed,
                       EventHead heads[EVENT_KINDS], Error *error) {
    Gathering gathering = {.design = design};
    bool ok = specimens_visit(specimens, AMONG_TRAINING, gather, &gathering, error);
    for (int kind = 0; ok && kind < EVENT_KINDS; kind++)
        train_head(&gathering, (EventKind)kind, (Random){seed + (uint64_t)kind}, &heads[kind]);
    for (size_t i = 0; i < MAX_SPECIMENS; i++)
        free(gathering.reservoirs[i]);
    return ok;
}
