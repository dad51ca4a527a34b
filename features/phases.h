/* Online phase detection from working sets of instructions, as in Dhodapkar and Smith.
 * The caller cuts execution into intervals, hashes each one's pcs into a signature and asks for
 * its phase. Both structures are plain data, and zeroed ones are ready for use. */
#pragma once
#include <stdint.h>

enum { PHASE_NONE = -1, MAX_PHASES = 256 };
enum { SIGNATURE_BITS_LOG2 = 10, SIGNATURE_WORDS = (1 << SIGNATURE_BITS_LOG2) / 64 };

/* Alike intervals in a row that make a new phase. */
enum { PHASE_STABLE_INTERVALS = 3 };

typedef struct Signature {
    uint64_t words[SIGNATURE_WORDS];
} Signature;

static inline void signature_add(Signature *signature, uint64_t pc) {
    uint64_t bit = (pc >> 3) * 0x9e3779b97f4a7c15U >> (64 - SIGNATURE_BITS_LOG2);
    signature->words[bit / 64] |= (uint64_t)1 << bit % 64;
}

/* From 0 for the same code to 1 for none in common. */
double signature_distance(const Signature *a, const Signature *b);

typedef struct PhaseDetector {
    int count; /* phases found so far; they are numbered from 0 */
    int alike; /* intervals in a row that resembled each other */
    Signature previous, known[MAX_PHASES];
} PhaseDetector;

/* The phase of the interval that just ended, or PHASE_NONE between phases. A new phase raises
 * `count`; after MAX_PHASES, only known ones are recognised. */
int phases_classify(PhaseDetector *detector, const Signature *signature);
