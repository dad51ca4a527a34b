/* Keeps a run's intervals until it has succeeded: a few in memory, the rest in $TMPDIR. */
#pragma once
#include "simulate/totals/listener.h"

enum { MAX_INTERVALS = 10000000 };

typedef struct Spool Spool;

Spool *spool_create(Error *error);
void spool_free(Spool *spool);

/* All adding comes before any getting, which is quickest in order. */
bool spool_add(Spool *spool, const Interval *interval, Error *error);
bool spool_get(Spool *spool, uint64_t index, Interval *interval, Error *error);
uint64_t spool_count(const Spool *spool);
