/* Other programs that tao runs. */
#pragma once
#include "base/error.h"

#include <sys/types.h>

/* Each number is a descriptor, or -1 to leave the child tao's. */
typedef struct ChildSetup {
    int output, errors;
    int kept;             /* stays open under its own number */
    const char *variable; /* NAME=VALUE, to add to its environment, or NULL */
} ChildSetup;

bool child_start(const char *const *command, ChildSetup setup, pid_t *pid, Error *error);

/* Returns a status as from waitpid. */
int child_wait(pid_t pid);

typedef struct ChildAnswer {
    int exit_status; /* -1 after a signal */
    char text[512];  /* the start of what it printed on either stream */
} ChildAnswer;

/* Runs it to its end. `kept` is as above. */
bool child_ask(const char *const *command, int kept, ChildAnswer *answer, Error *error);
