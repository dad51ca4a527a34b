/* Plays a trace on a core, for whatever wants the core's outcomes of plain runs of rows. */
#pragma once
#include "functrace/format/trace.h"
#include "uarch/core/core.h"

typedef struct Playback Playback;

/* Both arrays last until it returns. `outcomes` is NULL if there is no core. */
typedef bool PlaybackVisitor(void *context, const Slice *slice, const Outcome *outcomes,
                             Error *error);

enum { PLAYBACK_SLICE = 1024 }; /* the most rows of one visit */

/* Starts a cold core at the reader's next row, which it calls row 0. With no design, it only reads.
 * The reader must outlive it. */
Playback *playback_create(TraceReader *reader, const Design *design, Error *error);
void playback_free(Playback *playback);

/* Both go on up to row `end`, or to the trace's end if that comes first. */
bool playback_run(Playback *playback, uint64_t end, PlaybackVisitor *visit, void *context,
                  Error *error);
bool playback_warm(Playback *playback, uint64_t end, Error *error);

/* The next one to be played. */
uint64_t playback_row(const Playback *playback);
