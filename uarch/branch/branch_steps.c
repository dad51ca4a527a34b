#include "uarch/branch/branch_steps.h"

void branch_roll_back(BranchUnit *unit) {
    const Predictor *predictor = unit->predictor;
    while (unit->guess_count) {
        const Guess *guess = &unit->guesses[--unit->guess_count];
        if (guess->branch.kind & BRANCH_CALL)
            return_pop(&unit->returns);
        else if (guess->branch.kind & BRANCH_RETURN)
            return_push(&unit->returns, guess->popped);
        else if (predictor->forget && !predictor->lags)
            predictor->forget(&unit->setup, unit->state, &guess->branch);
    }
    follow_branch(predictor, &unit->setup, unit, &in_flight(unit, unit->next - 1)->branch,
                  unit->before_last);
}

void branch_settle(BranchUnit *unit) {
    if (unit->guess_count)
        branch_roll_back(unit);
    while (must_learn(unit, true))
        learn_oldest(unit->predictor, &unit->setup, unit);
}
