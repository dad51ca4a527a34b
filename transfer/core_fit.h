/* Fits the reference core's table to per-instruction labels, before the network is trained. A
 * teacher with a slower L2 or a narrower issue is then a change to the clock, and the network is
 * left with what no entry of the table can express. */
#pragma once
#include "transfer/data/examples.h"

/* Starts from and changes `design->core`. It reads only rows that training also learns from. */
bool core_fit(const ExampleRequest *request, Design *design, Error *error);
