/* Holds the NEON kernel to the plain one. test_neon.sh builds this for AArch64. */
#include "base/util.h"
#include "tests/support/kernel_trial.h"

#include <stdio.h>
#include <stdlib.h>

enum { LEAD = 150, COUNT = 411 };

static bool predict(const Kernel *kernel, const Backbone *backbone, unsigned features,
                    TrialColumns *columns, Error *error) {
    static TrialRows rows;
    const float design[DESIGN_INPUTS] = {1, -1, 0.5F};
    float *parameters = allocate(backbone->layout.size, sizeof *parameters, error);
    if (!parameters)
        return false;
    trial_parameters(backbone, features, parameters);
    trial_rows(features, &rows);
    Folded *folded =
        folded_create(backbone, parameters, features, design, kernel->precision, error);
    Workspace *workspace = workspace_create(backbone->shape, error);
    Request request = {rows.features,
                       features & FEATURE_DESIGN_CONTEXT ? rows.outcomes : NULL,
                       LEAD,
                       COUNT,
                       trial_predictions(columns, 0),
                       {0.1F, 0.2F, 0.3F, 0.4F, 0.5F}};
    bool ready = folded && workspace;
    if (ready)
        kernel->predict(folded, workspace, &request);
    free(workspace);
    free(folded);
    free(parameters);
    return ready;
}

static bool agrees(Shape shape, unsigned features, Error *error) {
    static TrialColumns plain, neon;
    Backbone backbone;
    if (kernel_for(CPU_NEON, features) == &kernel_plain)
        return FAIL(error, "this build has no NEON kernel");
    if (!backbone_init(&backbone, shape, features, error) ||
        !predict(&kernel_plain, &backbone, features, &plain, error) ||
        !predict(kernel_for(CPU_NEON, features), &backbone, features, &neon, error))
        return false;
    Disagreement apart = trial_compare(&neon, &plain, COUNT);
    return apart.worst < 1e-4 || FAIL(error, "NEON is off by %g", apart.worst);
}

int main(void) {
    Error error;
    if (agrees((Shape){.layers = 1, .heads = 2, .hidden = 64}, FEATURES_ALL, &error) &&
        agrees((Shape){.layers = 2, .heads = 3, .hidden = 32}, FEATURES_PAPER, &error))
        return EXIT_SUCCESS;
    fprintf(stderr, "%s\n", error.message);
    return EXIT_FAILURE;
}
