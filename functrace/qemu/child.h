/* Other programs that tao runs. */
#pragma once
#include "base/error.h"

#include <sys/types.h>

/* Each is a descriptor, or -1 to leave the child tao's. */
typedef struct ChildFiles {
    int output, errors;
    int kept; /* stays open under its own number */
} ChildFiles;

bool child_start(const char *const *command, ChildFiles files, pid_t *pid, Error *error);

/* Returns a status as from waitpid. */
int child_wait(pid_t pid);

typedef struct ChildAnswer {
    int exit_status; /* -1 after a signal */
    char text[512];  /* the start of what it printed on either stream */
} ChildAnswer;

/* Runs it to its end. `kept` is as above. */
bool child_ask(const char *const *command, int kept, ChildAnswer *answer, Error *error);
