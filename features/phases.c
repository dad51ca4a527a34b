#include "features/phases.h"

static const double ALIKE_BELOW = 0.5;

double signature_distance(const Signature *a, const Signature *b) {
    int differing = 0;
    int either = 0;
    for (int i = 0; i < SIGNATURE_WORDS; i++) {
        differing += __builtin_popcountll(a->words[i] ^ b->words[i]);
        either += __builtin_popcountll(a->words[i] | b->words[i]);
    }
    return either ? (double)differing / either : 0;
}

static int nearest_phase(const PhaseDetector *detector, const Signature *signature) {
    int nearest = PHASE_NONE;
    double least = ALIKE_BELOW;
    for (int phase = 0; phase < detector->count; phase++) {
        double distance = signature_distance(signature, &detector->known[phase]);
        if (distance < least) {
            least = distance;
            nearest = phase;
        }
    }
    return nearest;
}

int phases_classify(PhaseDetector *detector, const Signature *signature) {
    if (signature_distance(signature, &detector->previous) >= ALIKE_BELOW)
        detector->alike = 0;
    if (detector->alike < PHASE_STABLE_INTERVALS)
        detector->alike++;
    detector->previous = *signature;

    int phase = nearest_phase(detector, signature);
    if (phase == PHASE_NONE && detector->alike == PHASE_STABLE_INTERVALS &&
        detector->count < MAX_PHASES) {
        phase = detector->count++;
        detector->known[phase] = *signature;
    }
    return phase;
}
