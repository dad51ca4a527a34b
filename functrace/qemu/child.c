#include "functrace/qemu/child.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static bool spawn(const char *const *command, ChildSetup setup, char **variables, pid_t *pid,
                  Error *error) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return FAIL(error, "%s: cannot start: %s", command[0], strerror(cause));
    if (setup.output >= 0)
        cause = posix_spawn_file_actions_adddup2(&actions, setup.output, STDOUT_FILENO);
    if (!cause && setup.errors >= 0)
        cause = posix_spawn_file_actions_adddup2(&actions, setup.errors, STDERR_FILENO);
    if (!cause && setup.kept >= 0)
        cause = posix_spawn_file_actions_adddup2(&actions, setup.kept, setup.kept);
    if (!cause)
        cause = posix_spawnp(pid, command[0], &actions, NULL, (char *const *)command, variables);
    posix_spawn_file_actions_destroy(&actions);
    return !cause || FAIL(error, "%s: cannot start: %s", command[0], strerror(cause));
}

bool child_start(const char *const *command, ChildSetup setup, pid_t *pid, Error *error) {
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **variables = allocate(count + 2, sizeof *variables, error);
    if (!variables)
        return false;
    for (size_t i = 0; i < count; i++)
        variables[i] = environ[i];
    variables[count] = (char *)setup.variable;
    bool ok = spawn(command, setup, variables, pid, error);
    free(variables);
    return ok;
}

int child_wait(pid_t pid) {
    int status = 0;
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

static void read_start(int file, char *text, size_t size) {
    size_t length = 0;
    for (ssize_t got = 1; length < size - 1 && (got > 0 || (got < 0 && errno == EINTR));) {
        got = read(file, text + length, size - 1 - length);
        length += got > 0 ? (size_t)got : 0;
    }
    text[length] = '\0';
}

bool child_ask(const char *const *command, int kept, ChildAnswer *answer, Error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(error, "cannot make a pipe: %s", strerror(errno));
    pid_t pid = 0;
    bool started = child_start(command, (ChildSetup){ends[1], ends[1], kept, NULL}, &pid, error);
    close(ends[1]);
    read_start(ends[0], answer->text, sizeof answer->text);
    close(ends[0]);
    int status = started ? child_wait(pid) : 0;
    answer->exit_status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    return started;
}
