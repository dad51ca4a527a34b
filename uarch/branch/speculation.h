/* Branch prediction for a core that fetches right and wrong paths alike, in time order, and later
 * squashes, corrects or commits what it fetched. Sequence numbers grow in the order of fetch; those
 * that were squashed may be used again. */
#pragma once
#include "uarch/branch/shared/branch.h"
#include "uarch/design/machine.h"
#include "uarch/warm_list.h"

/* At most so many branches are between fetch and commit, and so many ahead of fetch. */
enum { MAX_SPECULATED = 4096, MAX_PREDICTED_AHEAD = 1024 };

typedef struct Speculation Speculation;

/* An instruction, or a micro-op inside one. */
typedef struct CodePoint {
    uint64_t pc;
    uint16_t micro_pc;
} CodePoint;

typedef struct FetchedBranch {
    uint64_t pc;
    uint16_t micro_pc;
    uint8_t length; /* of the instruction, in bytes */
    uint8_t kind;
} FetchedBranch;

typedef struct Forecast {
    CodePoint next; /* if not taken: the next micro-op inside microcode, else pc + length */
    bool taken;
    uint8_t confidence; /* 255: sure of this guess; 0: one update from guessing otherwise */
} Forecast;

Speculation *speculation_create(const Machine *machine, Error *error);
void speculation_free(Speculation *unit);

/* `from` has nothing in flight. */
Speculation *speculation_clone(const Speculation *from, Error *error);

/* At fetch. Any predictions ahead of fetch must have been dropped. */
Forecast speculation_predict(Speculation *unit, uint64_t sequence, FetchedBranch branch);

/* Undoes all that is ahead of fetch, and every branch younger than `sequence`. */
void speculation_squash(Speculation *unit, uint64_t sequence);

/* Decode or execute found the branch `sequence` mispredicted. Squashes as above first. */
void speculation_correct(Speculation *unit, uint64_t sequence, bool taken, CodePoint next);

/* Learns every branch up to and with `sequence`. */
void speculation_commit(Speculation *unit, uint64_t sequence);

/* A decoupled front end finds branches in the BTB, and predicts them before they are fetched. */

/* Looks at `pc`, `pc + step` and so on up to and with `last_pc`, and gives the first branch that
 * the BTB holds. Changes nothing. Tags are partial, so it may be no branch, or of another kind. */
bool speculation_find_branch(const Speculation *unit, uint64_t pc, uint64_t last_pc, unsigned step,
                             FetchedBranch *branch);

/* Predicts a branch that was found so. These predictions wait in a queue for fetch. */
Forecast speculation_predict_ahead(Speculation *unit, FetchedBranch branch);

/* Fetch met the branch of the oldest prediction in that queue, which becomes `sequence`'s. False,
 * with nothing done, if the queue is empty or the BTB had given another kind. */
bool speculation_bind(Speculation *unit, uint64_t sequence, FetchedBranch branch);

/* Fetch met a branch that was not predicted, and falls through it. */
void speculation_add_unpredicted(Speculation *unit, uint64_t sequence, FetchedBranch branch);

/* Undoes every prediction in that queue. */
void speculation_drop_ahead(Speculation *unit);

/* Predicts, corrects and learns with no clock, up to the first branch that was mispredicted.
 * Returns it, and in `mistake` what fetch had predicted, or `end`. Nothing is in flight, before or
 * after. */
const WarmBranch *speculation_warm_until_wrong(Speculation *unit, const WarmBranch *branch,
                                               const WarmBranch *end, Forecast *mistake);
