/* Puts into words how a recording ended, and all that it left out or cannot vouch for. */
#pragma once
#include "functrace/qemu/qemu_events.h"
#include "functrace/qemu/qemu_process.h"

typedef struct EndingPhrase {
    char text[128];
} EndingPhrase;

/* Such as "exited with status 0". */
EndingPhrase record_ending_phrase(const RecordResult *result);

/* Fills `result->warnings` from the rest. */
void record_warn(const RecordOptions *options, const Qemu *qemu, const EventReader *events,
                 RecordResult *result);

/* The instruction that a program died of, or NULL if it ended in another way. */
const Encoding *record_illegal_instruction(const Qemu *qemu, const RecordResult *result);
