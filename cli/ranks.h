/* The end of a command that may be one rank of an MPI job. */
#pragma once
#include "dse/study/cluster.h"

/* Returns the exit status. A failure is printed with its rank, and ends every rank. */
int ranks_finish(Cluster *cluster, bool succeeded, Error *error);
