#include "dse/sweep_summary.h"

size_t sweep_short_front(const Sweep *sweep, const Candidate **members, size_t most) {
    const Candidate *last = &sweep->front[sweep->front_length - 1];
    for (int step = 0;; step++) {
        double gain = 0.00002 * step * step;
        size_t count = 0;
        const Candidate *member = sweep->front;
        for (; member <= last; member++) {
            if (count && member != last && member != sweep->best &&
                member->cpi >= members[count - 1]->cpi * (1 - gain))
                continue;
            if (count == most)
                break;
            members[count++] = member;
        }
        if (member > last || gain > 1)
            return count;
    }
}

ShortText sweep_value(const Sweep *sweep, uint64_t design, size_t axis) {
    const Space *space = sweep->study->space;
    size_t positions[SPACE_MAX_AXES];
    space_positions(space, design, positions);
    return design_format_value(space->axes[axis].key, space->axes[axis].values[positions[axis]]);
}

Phrase sweep_describe(const Sweep *sweep, uint64_t design, const char *separator) {
    const Space *space = sweep->study->space;
    Phrase phrase = {0};
    for (size_t axis = 0; axis < space->axis_count; axis++)
        phrase_add(&phrase, "%s%s=%s", axis ? separator : "", design_key(space->axes[axis].key),
                   sweep_value(sweep, design, axis).text);
    if (!space->axis_count)
        phrase_add(&phrase, "the base design");
    return phrase;
}

Phrase sweep_estimates(const Sweep *sweep) {
    Phrase phrase = {0};
    if (sweep->simulated < sweep->possible)
        phrase_add(&phrase,
                   "%s of %s designs were simulated and the rest estimated. On %zu designs held "
                   "out, the estimated CPI was off by %.2f%% on average.",
                   format_count(sweep->simulated).text, format_count(sweep->possible).text,
                   sweep->checked, 100 * sweep->estimate_error);
    return phrase;
}
