#include "simulate/sampling/span_plan.h"

#include "base/util.h"
#include "simulate/sampling/planner.h"

/* For DEFAULT_TOLERANCE_ROWS. Longer runs have more to tell apart, and can afford more. */
static const double USUAL_SPANS = 80, GROWTH_POWER = 0.25;

double span_plan_size(double rows, double effort) {
    return effort * USUAL_SPANS * pow(MAX(rows / DEFAULT_TOLERANCE_ROWS, 1), GROWTH_POWER);
}

void span_planner_init(SpanPlanner *planner, const SpanPlanOptions *options) {
    *planner = (SpanPlanner){
        .options = *options, .random.state = hash_mix(~options->seed), .next_row = options->first};
    planner->lottery = lottery_start(&planner->random);
    regression_init(&planner->chosen);
}

static uint64_t slice_from(const SpanPlanOptions *options, uint64_t row) {
    return options->first + ROUND_UP(row - MIN(row, options->first), SLICE_ROWS);
}

/* If the length is unknown, each span is taken to lie halfway. */
static double usual_chance(const SpanPlanner *planner) {
    const SpanPlanOptions *options = &planner->options;
    double rows = options->end == UINT64_MAX ? 2 * (double)(planner->next_row - options->first)
                                             : (double)(options->end - options->first);
    return span_plan_size(rows, options->effort) * SPAN_ROWS / MAX(rows, 1);
}

static double chance_for(SpanPlanner *planner, const Evidence *evidence) {
    const double cold_spans = 2, certain_doubt = 7;
    double effort = MIN(planner->options.effort, 1), spans = (double)++planner->counted;
    planner->guessed_cycles += evidence->guess.cycles;
    double dearness = evidence->guess.cycles * spans / planner->guessed_cycles;
    double doubt = regression_doubt(&planner->chosen, evidence) / certain_doubt;
    /* Doubt falls as spans are chosen, so their count goes with the root of its weight. */
    return fmax(usual_chance(planner) * CLAMP(dearness, 0.5, 4),
                fmax(doubt * effort * effort, MAX(cold_spans * effort, 1) / spans));
}

PlannedSpan span_planner_next(SpanPlanner *planner, const IndexSpan *span, const IndexSpan *next) {
    const SpanPlanOptions *options = &planner->options;
    uint64_t end = CLAMP(span->first + span->rows, options->first, options->end);
    uint64_t known_end = next->rows ? MIN(next->first + next->rows, options->end) : end;
    PlannedSpan planned = {.index = *span,
                           .first = planner->next_row,
                           .end = MIN(slice_from(options, end), MAX(known_end, end))};
    planned.before = planner->last_start;
    planner->last_start = span->first;
    planner->next_row = planned.end;
    uint64_t rows = planned.end - planned.first;
    if (!rows)
        return planned;
    planned.irregular = fabs((double)rows / span->rows - 1) > 0.1;
    planned.chance = 1;
    if (planned.irregular)
        return planned;
    Evidence evidence = span_evidence(span, rows);
    planned.chance = chance_for(planner, &evidence);
    if (lottery_draw(&planner->lottery, &planner->random, &planned.chance))
        regression_learn(&planner->chosen, &evidence, &evidence.guess);
    else
        planned.chance = 0;
    return planned;
}
