#include "attention/parts/event_advisor.h"

#include "base/random.h"
#include "base/util.h"
#include "features/behaviour/observer.h"
#include "uarch/core/shared/advisor.h"

#include <stdlib.h>

/* A visit is a run of accesses to one line. Any of them may reach the cache first, and all but that
 * one only join its miss, so a visit has one event, whose true class is the furthest of theirs. */
enum { VISIT_REUSE = 32, VISIT_ROWS = 1024, VISIT_SLOTS = 256 };
enum { RING = 8192, OBSERVED_AT_ONCE = 256, NO_CHANGE = 255 };
_Static_assert(RING >= 2 * ADVISED_SLICE + 2 * VISIT_ROWS, "rows in flight stay in the ring");

/* A branch that has always gone this way, and was predicted so, is not worth a question. */
enum { SETTLED_BIAS = 62 };

typedef struct Seen {
    RowBehaviour behaviour;
    uint16_t rows_into_visit;
    bool visits; /* it belongs to a visit */
    bool asked[EVENT_KINDS], variant[EVENT_KINDS], prefetches;
    uint8_t true_class[EVENT_KINDS], core_class[EVENT_KINDS]; /* only for a recorder */
    uint8_t counted_as[EVENT_KINDS];                          /* a class, or NO_CHANGE */
} Seen;

typedef struct EventAdvisor {
    Advisor advisor;
    const EventHeads *events;
    Observer *observer;
    bool has_l3;
    uint64_t observed, code_line;
    struct {
        uint64_t line, row;
    } visits[VISIT_SLOTS];
    Seen ring[RING];
    EventInputs (*questions)[EVENT_KINDS]; /* beside the ring, for a recorder */
} EventAdvisor;

/* NULL if the row has left the ring, or is past the trace's end. */
static Seen *seen_at(EventAdvisor *self, uint64_t row) {
    return self->observed - row - 1 < RING ? &self->ring[row % RING] : NULL;
}

static void note_access(EventAdvisor *self, Seen *seen, const Row *row, uint64_t number) {
    uint64_t line = row->addr / LINE_BYTES;
    size_t slot = hash_mix(line) % VISIT_SLOTS;
    seen->variant[EVENT_OF_DATA] = row_first_access_writes(row);
    seen->prefetches = row->site->decoded.insn_class == CLASS_PREFETCH;
    if (seen->behaviour.values[BEHAVIOUR_LINE_REUSE] >= reuse_code(VISIT_REUSE)) {
        self->visits[slot].line = line;
        self->visits[slot].row = number;
    }
    seen->visits = self->visits[slot].line == line && number - self->visits[slot].row < VISIT_ROWS;
    seen->rows_into_visit = seen->visits ? (uint16_t)(number - self->visits[slot].row) : 0;
}

/* Of a line, from its label. */
static int event_class_of_level(unsigned level, bool missed_last_cache) {
    return level >= LEVEL_MEMORY && missed_last_cache ? SOURCE_MEMORY - 1
                                                      : (int)level - (level > 0);
}

/* A row's own classes, and that of the visit which it belongs to. */
static void note_classes(const EventAdvisor *self, const Label *label, uint8_t *of_row,
                         uint8_t *of_visit) {
    of_row[EVENT_OF_BRANCH] = label->mispredict != 0;
    of_row[EVENT_OF_FETCH] = (uint8_t)event_class_of_level(label->ilevel, true);
    int own = event_class_of_level(label->dlevel, !self->has_l3 || label->l3_miss);
    of_visit[EVENT_OF_DATA] = (uint8_t)MAX(of_visit[EVENT_OF_DATA], own);
}

static Seen *visit_of(EventAdvisor *self, uint64_t row) {
    return &self->ring[(row - self->ring[row % RING].rows_into_visit) % RING];
}

static void note_row(EventAdvisor *self, const Row *row, const Label *label,
                     const RowBehaviour *behaviour) {
    uint64_t number = self->observed++, code_line = row->site->pc / LINE_BYTES;
    Seen *seen = &self->ring[number % RING];
    *seen = (Seen){.behaviour = *behaviour, .counted_as = {NO_CHANGE, NO_CHANGE, NO_CHANGE}};
    seen->variant[EVENT_OF_BRANCH] = row->site->decoded.insn_class != CLASS_BRANCH_CONDITIONAL;
    seen->variant[EVENT_OF_FETCH] = code_line == self->code_line + 1;
    self->code_line = code_line;
    if (row->size)
        note_access(self, seen, row, number);
    if (label)
        note_classes(self, label, seen->true_class, visit_of(self, number)->true_class);
}

static void prepare(Advisor *advisor, const Slice *slice, uint64_t first_row) {
    EventAdvisor *self = (EventAdvisor *)advisor;
    size_t end = slice->count + slice->ahead;
    self->observed = MAX(self->observed, first_row);
    for (size_t at; (at = self->observed - first_row) < end;) {
        size_t count = MIN(end - at, (size_t)OBSERVED_AT_ONCE);
        RowBehaviour behaviours[OBSERVED_AT_ONCE];
        /* An indirect branch's target is the next row, so the last row ahead waits for that. */
        count -= at + count == end && slice->ahead;
        if (!count)
            return;
        observer_run(self->observer, &(Slice){slice->rows + at, NULL, count, end - at - count},
                     behaviours);
        for (size_t i = 0; i < count; i++)
            note_row(self, &slice->rows[at + i],
                     self->events->recorder ? &slice->labels[at + i] : NULL, &behaviours[i]);
    }
}

/* Once a row's visit is over. A line may move between the question and the request, so what the
 * core made of it decides whether there was anything to change. */
static void record_row(EventAdvisor *self, uint64_t row) {
    const Seen *seen = seen_at(self, row);
    EventRecorder *recorder = self->events->recorder;
    for (int kind = 0; seen && kind < EVENT_KINDS; kind++) {
        const EventInputs *inputs = &self->questions[row % RING][kind];
        bool agrees = seen->core_class[kind] == seen->true_class[kind] && kind != EVENT_OF_BRANCH;
        if (seen->asked[kind])
            recorder->record(recorder, (EventKind)kind, inputs,
                             agrees ? inputs->own_class : seen->true_class[kind]);
    }
}

static void record_outcomes(EventAdvisor *self, uint64_t first_row, size_t count,
                            const Outcome *outcomes) {
    for (uint64_t row = first_row; row < first_row + count; row++, outcomes++) {
        Label own = {.mispredict = outcomes->mispredict,
                     .dlevel = outcomes->dlevel,
                     .ilevel = outcomes->ilevel,
                     .l3_miss = outcomes->l3_miss};
        note_classes(self, &own, self->ring[row % RING].core_class,
                     visit_of(self, row)->core_class);
        if (row >= VISIT_ROWS)
            record_row(self, row - VISIT_ROWS);
    }
}

static void revise(Advisor *advisor, uint64_t first_row, size_t count, Outcome *outcomes) {
    EventAdvisor *self = (EventAdvisor *)advisor;
    if (self->questions)
        record_outcomes(self, first_row, count, outcomes);
    for (size_t i = 0; i < count; i++) {
        const uint8_t *counted_as = self->ring[(first_row + i) % RING].counted_as;
        if (counted_as[EVENT_OF_BRANCH] != NO_CHANGE)
            outcomes[i].mispredict = counted_as[EVENT_OF_BRANCH];
        if (counted_as[EVENT_OF_FETCH] != NO_CHANGE)
            outcomes[i].ilevel = (uint8_t)MIN(counted_as[EVENT_OF_FETCH] + 1, LEVEL_MEMORY);
        if (counted_as[EVENT_OF_DATA] != NO_CHANGE) {
            outcomes[i].dlevel = (uint8_t)MIN(counted_as[EVENT_OF_DATA] + 1, LEVEL_MEMORY);
            outcomes[i].l3_miss = self->has_l3 && counted_as[EVENT_OF_DATA] + 1 == SOURCE_MEMORY;
        }
    }
}

static void skip(Advisor *advisor, const WarmList *list) {
    observer_skip_listed(((EventAdvisor *)advisor)->observer, list);
}

static void touch(Advisor *advisor, const Touches *touches) {
    observer_touch(((EventAdvisor *)advisor)->observer, touches);
}

static bool is_wanted(const EventAdvisor *self, EventKind kind) {
    return self->events->heads[kind].present || self->events->recorder;
}

/* Returns the class for the clock, and tells `asker` of any other that it is to be counted as. The
 * draws depend on the row alone, so that one that is fetched again fares alike. */
static int decide(EventAdvisor *self, EventKind kind, uint64_t row, EventInputs *inputs,
                  Seen *asker) {
    Seen *seen = &self->ring[row % RING];
    const EventHead *head = &self->events->heads[kind];
    inputs->values[INPUT_CLASS + inputs->own_class] = BEHAVIOUR_UNIT;
    inputs->values[INPUT_VARIANT] = (int8_t)(seen->variant[kind] * BEHAVIOUR_UNIT);
    if (self->questions)
        self->questions[row % RING][kind] = *inputs;
    seen->asked[kind] = true;
    if (!head->present)
        return inputs->own_class;
    EventPass pass;
    event_head_forward(&head->weights, kind, inputs, &pass);
    Random random = {hash_mix(row * EVENT_KINDS + kind)};
    int chosen = inputs->own_class;
    float draw = (float)random_uniform(&random);
    for (int c = 0; c < EVENT_CLASSES && draw >= 0; c++)
        chosen = (draw -= pass.chances[c]) < 0 ? c : chosen;
    bool enacted = random_uniform(&random) < head->enacted && !inputs->values[INPUT_AWAITED];
    asker->counted_as[kind] = enacted || chosen == inputs->own_class ? NO_CHANGE : (uint8_t)chosen;
    return enacted ? chosen : inputs->own_class;
}

static void copy_behaviours(EventInputs *inputs, const Seen *seen, Behaviour first, Behaviour end) {
    memcpy(inputs->values + first, seen->behaviour.values + first, (size_t)(end - first));
}

static bool mispredicts(Advisor *advisor, uint64_t row, bool wrong, uint8_t confidence) {
    EventAdvisor *self = (EventAdvisor *)advisor;
    Seen *seen = seen_at(self, row);
    if (!seen || !is_wanted(self, EVENT_OF_BRANCH))
        return wrong;
    seen->counted_as[EVENT_OF_BRANCH] = NO_CHANGE;
    if (!wrong && !seen->variant[EVENT_OF_BRANCH] &&
        seen->behaviour.values[BEHAVIOUR_BIAS] >= SETTLED_BIAS &&
        seen->behaviour.values[BEHAVIOUR_HISTORY + 1] >= BEHAVIOUR_UNIT)
        return false;
    EventInputs inputs = {.own_class = wrong};
    copy_behaviours(&inputs, seen, BEHAVIOUR_BRANCH_REUSE, BEHAVIOURS);
    inputs.values[INPUT_DOUBT] = (int8_t)((255 - confidence) / 4);
    return decide(self, EVENT_OF_BRANCH, row, &inputs, seen);
}

/* These two return the row whose event it is, or NULL if there is no question. */
static Seen *describe_fetch(EventAdvisor *self, uint64_t row, EventInputs *inputs) {
    Seen *seen = seen_at(self, row);
    const Seen *before = seen_at(self, row - 1);
    if (seen->behaviour.values[BEHAVIOUR_CODE_REUSE] < reuse_code(VISIT_REUSE))
        return NULL;
    copy_behaviours(inputs, seen, BEHAVIOUR_CODE_REUSE, BEHAVIOUR_LINE_REUSE);
    if (before)
        copy_behaviours(inputs, before, BEHAVIOUR_BRANCH_REUSE, BEHAVIOURS);
    return seen;
}

static Seen *describe_visit(EventAdvisor *self, uint64_t row, EventInputs *inputs) {
    Seen *seen = seen_at(self, row);
    if (!seen || !seen->visits)
        return NULL;
    copy_behaviours(inputs, seen, BEHAVIOUR_LINE_REUSE, BEHAVIOUR_BRANCH_REUSE);
    inputs->values[INPUT_DOUBT] = (int8_t)(seen->prefetches * BEHAVIOUR_UNIT);
    return seen;
}

static LineSource finds(Advisor *advisor, uint64_t row, Port side, Placement placement) {
    EventAdvisor *self = (EventAdvisor *)advisor;
    EventKind kind = side == PORT_FETCH ? EVENT_OF_FETCH : EVENT_OF_DATA;
    Seen *asker = seen_at(self, row);
    if (!asker || !is_wanted(self, kind))
        return placement.source;
    /* To join a miss is to miss that level. */
    int level = placement.source + placement.awaited;
    level += level == SOURCE_L3 && (!self->has_l3 || kind == EVENT_OF_FETCH);
    EventInputs inputs = {.own_class = (uint8_t)(level - 1)};
    row -= kind == EVENT_OF_DATA ? asker->rows_into_visit : 0;
    const Seen *seen =
        (kind == EVENT_OF_DATA ? describe_visit : describe_fetch)(self, row, &inputs);
    if (!seen || seen->asked[kind])
        return placement.source;
    inputs.values[INPUT_PREFETCHED] = (int8_t)(placement.prefetched * BEHAVIOUR_UNIT);
    inputs.values[INPUT_AWAITED] = (int8_t)(placement.awaited * BEHAVIOUR_UNIT);
    int chosen = decide(self, kind, row, &inputs, asker);
    return chosen == inputs.own_class ? placement.source : (LineSource)(chosen + 1);
}

static void free_advisor(Advisor *advisor) {
    observer_free(((EventAdvisor *)advisor)->observer);
    free(((EventAdvisor *)advisor)->questions);
    free(advisor);
}

static Advisor *make(const AdvisorMaker *maker, const Design *design, Error *error) {
    size_t l3_size;
    EventAdvisor *self =
        design_find_key("l3.size", &l3_size, error) ? allocate(1, sizeof *self, error) : NULL;
    if (!self || !(self->observer = observer_create(error))) {
        free(self);
        return NULL;
    }
    self->advisor = (Advisor){prepare, revise, skip, touch, mispredicts, finds, free_advisor};
    self->events = (const EventHeads *)maker;
    self->has_l3 = design_get(design, l3_size) > 0;
    if (!self->events->recorder ||
        (self->questions = allocate(RING, sizeof *self->questions, error)))
        return &self->advisor;
    free_advisor(&self->advisor);
    return NULL;
}

void event_heads_init(EventHeads *events) {
    *events = (EventHeads){.maker = {make}};
}

bool event_heads_any(const EventHeads *events) {
    for (int kind = 0; kind < EVENT_KINDS; kind++)
        if (events->heads[kind].present)
            return true;
    return false;
}

void event_heads_attach(const EventHeads *events, Design *design) {
    bool needed = events->recorder || event_heads_any(events);
    design->advisor = needed ? &events->maker : NULL;
    if (needed && !design_needs_cycle_core(design))
        design_choose_cycle_core(design);
}
