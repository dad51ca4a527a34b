#include "uarch/core/playback.h"

#include "base/util.h"

#include <stdlib.h>

struct Playback {
    TraceReader *reader;
    Core *core;
    uint64_t row;
    Outcome outcomes[PLAYBACK_SLICE];
};

Playback *playback_create(TraceReader *reader, const Design *design, Error *error) {
    Playback *playback = allocate(1, sizeof *playback, error);
    if (!playback)
        return NULL;
    playback->reader = reader;
    if (design)
        trace_set_lookahead(reader, core_lookahead(design));
    playback->core = design ? core_create(design, error) : NULL;
    if (playback->core || !design)
        return playback;
    free(playback);
    return NULL;
}

void playback_free(Playback *playback) {
    if (playback)
        core_free(playback->core);
    free(playback);
}

static bool play_slice(Playback *playback, const Slice *slice, PlaybackVisitor *visit,
                       void *context, Error *error) {
    Core *core = playback->core;
    if (!visit)
        return !core || core_warm(core, slice, error);
    return (!core || core_run(core, slice, playback->outcomes, error)) &&
           visit(context, slice, core ? playback->outcomes : NULL, error);
}

bool playback_run(Playback *playback, uint64_t end, PlaybackVisitor *visit, void *context,
                  Error *error) {
    while (playback->row < end) {
        Slice slice;
        if (!trace_next(playback->reader, MIN(end - playback->row, PLAYBACK_SLICE), &slice, error))
            return false;
        if (!slice.count)
            break;
        playback->row += slice.count;
        if (!play_slice(playback, &slice, visit, context, error))
            return false;
    }
    return true;
}

bool playback_warm(Playback *playback, uint64_t end, Error *error) {
    return playback_run(playback, end, NULL, NULL, error);
}

uint64_t playback_row(const Playback *playback) {
    return playback->row;
}
