#include "uarch/design/space_corner.h"

Design space_corner(const Space *space, bool highest) {
    size_t positions[SPACE_MAX_AXES] = {0};
    for (size_t axis = 0; axis < space->axis_count; axis++) {
        const int32_t *values = space->axes[axis].values;
        for (size_t i = 1; i < space->axes[axis].count; i++)
            if ((values[i] > values[positions[axis]]) == highest)
                positions[axis] = i;
    }
    return space_design(space, space_index(space, positions));
}
