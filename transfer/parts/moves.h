/* The small changes by which the search for stand-ins goes from design to design. */
#pragma once
#include "base/buffer.h"
#include "uarch/design/machine.h"

/* Which of tao's parts may stand in: a bit for each plugin's number. */
typedef struct Catalogue {
    uint64_t allowed[PLUGIN_KINDS];
} Catalogue;

/* "all", "none", or names with commas. "no-NAME" takes one away: from all, if it comes first. */
bool catalogue_parse(const char *text, Catalogue *catalogue, Error *error);

/* A place for parts: a cache's prefetchers, its policy, or the predictor, whose `cache` is unused.
 */
typedef struct Socket {
    PluginKind kind;
    CacheId cache;
} Socket;

/* What the named design gives and tao models exactly is never moved, but for its predictor: a
 * design cannot leave that out. */
typedef struct Moves {
    const Design *named;
    const Catalogue *catalogue;
    Buffer designs; /* the list that the functions below add to; each can be built */
} Moves;

/* A part added, dropped, replaced, or moved to the next cache. */
bool moves_of_parts(Moves *moves, const Design *from, Socket socket, Error *error);

/* A step in one parameter of one part. */
bool moves_of_parameters(Moves *moves, const Design *from, Socket socket, Error *error);

/* The parts, and the parameters of parts, in which a design differs from the named one. */
typedef struct Departures {
    int parts, parameters;
} Departures;

Departures departures_from(const Design *named, const Design *design);
