/* The two groups of features that stand in for a core: a row's behaviour and its dataflow. They
 * cost more than Features do and need every row, so only models that use them have them built. */
#pragma once
#include "features/dataflow.h"

typedef struct Observation {
    RowBehaviour behaviour;
    RowDataflow dataflow;
} Observation;

typedef struct ObservationBuilder ObservationBuilder;

ObservationBuilder *observations_create(Error *error);
void observations_free(ObservationBuilder *builder);
void observations_build(ObservationBuilder *builder, const Slice *slice, Observation *observations);

/* The network's inputs. A cache has a sharp edge, so distances also come as ramps, one an octave.
 */
enum { BEHAVIOUR_INPUTS = 48, DATAFLOW_INPUTS = 64 };
/* Where among them each path's growth is, in units of so many steps. */
enum { FIRST_GROWTH_INPUT = DEPTHS, GROWTH_UNIT = 32 };
void behaviour_inputs(const RowBehaviour *row, float inputs[BEHAVIOUR_INPUTS]);
void dataflow_inputs(const RowDataflow *row, float inputs[DATAFLOW_INPUTS]);
