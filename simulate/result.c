#include "simulate/result.h"

#include <strings.h>

const char *mode_name(Mode mode) {
    static const char *const names[MODE_COUNT] = {"auto", "full", "sampled", "reference"};
    return names[mode];
}

bool mode_parse(const char *name, Mode *mode, Error *error) {
    for (Mode each = 0; each < MODE_COUNT; each++) {
        if (strcasecmp(name, mode_name(each)) == 0) {
            *mode = each;
            return true;
        }
    }
    return FAIL(error, "'%s' is not a mode; choose auto, full, sampled or reference", name);
}
