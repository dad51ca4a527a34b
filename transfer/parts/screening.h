/* Quick trials of a design's caches or its predictor alone, with no clock, on the training
 * specimens. They miss wrong paths and lateness, so they only pick what is worth a timed trial. */
#pragma once
#include "transfer/parts/specimens.h"

typedef bool Screening(const Specimens *specimens, const Design *design, double *loss,
                       Error *error);

Screening screen_caches, screen_predictor;
