/* The starts of labelled traces, as measurements that the core's table can be fitted to. */
#pragma once
#include "calibrate/measurements.h"
#include "transfer/data/examples.h"

/* It takes only rows that training also learns from. Free the set whatever it returns. */
bool excerpts_measure(const ExampleRequest *request, Measurements *measurements, Error *error);
