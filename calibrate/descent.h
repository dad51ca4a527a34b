/* Descends on the table through a trained surrogate, and rounds it. */
#pragma once
#include "calibrate/knobs.h"
#include "calibrate/surrogate.h"

typedef struct Descent {
    Surrogate *surrogate;
    const Knobs *knobs;
    const Setting *anchor; /* where the surrogate's steps are 0 */
    const float *wanted;   /* per measurement, log(measured cycles / the anchor's) */
    double spread;         /* of the tables that the surrogate has learnt from */
    float doubt;           /* about the standard error of the surrogate's slopes */
} Descent;

/* A knob stays at its start unless the measurements say otherwise. */
Setting descend(const Descent *descent, Random *random);

/* A smooth |x|, for errors in log cycles. Returns it and sets its slope. */
static inline float soft_absolute(float x, float knee, float *slope) {
    float length = sqrtf(x * x + knee * knee);
    *slope = x / length;
    return length - knee;
}
