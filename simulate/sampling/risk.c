#include "simulate/sampling/risk.h"

#include "base/util.h"

#include <math.h>

static const double MEMORY = 16; /* slices */

void risk_init(Risk *risk) {
    *risk = (Risk){0};
    for (int place = 0; place < CODE_PLACES; place++)
        risk->novelty[place] = 1;
}

void risk_learn(Risk *risk, const Sample *sample, double square_error) {
    /* Scaled so that a slice teaches as much whether it runs one loop or code everywhere. */
    double concentration = 0;
    for (int place = 0; place < CODE_PLACES; place++)
        concentration += (double)sample->code[place] * sample->code[place] / sample->rows;
    for (int place = 0; place < CODE_PLACES; place++) {
        if (!sample->code[place])
            continue;
        double weight = sample->code[place] / concentration;
        risk->slices[place] = (float)MIN(risk->slices[place] + weight, MEMORY);
        double step = MIN(weight / risk->slices[place], 1);
        risk->square[place] += (float)(step * (square_error - risk->square[place]));
        /* Cut to zero, since numbers that dwindle for ever become slow to compute with. */
        bool familiar = risk->slices[place] >= MEMORY;
        risk->novelty[place] = familiar ? 0 : expf(-risk->slices[place]);
    }
}

double risk_of(const Risk *risk, const Sample *sample, double novel_error) {
    enum { LANES = 8 };
    float squares[LANES] = {0};
    float novelties[LANES] = {0};
    for (int first = 0; first < CODE_PLACES; first += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            float rows = sample->code[first + lane];
            squares[lane] += rows * risk->square[first + lane];
            novelties[lane] += rows * risk->novelty[first + lane];
        }
    }
    double square = 0;
    double novelty = 0;
    for (int lane = 0; lane < LANES; lane++) {
        square += squares[lane] / (double)sample->rows;
        novelty += novelties[lane] / (double)sample->rows;
    }
    return square + novelty * novelty * novel_error * novel_error;
}
