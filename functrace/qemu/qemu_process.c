#include "functrace/qemu/qemu_process.h"

#include "base/util.h"
#include "functrace/qemu/elf_program.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#define DEFAULT_QEMU "qemu-aarch64"
/* QEMU's own default has SVE, for which glibc picks code that the teacher never ran. */
#define DEFAULT_CPU "cortex-a72"

/* The child gets `output` as its standard output, and keeps `kept`; either may be -1. */
static bool spawn(const char **command, int output, int kept, pid_t *pid, Error *error) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return FAIL(error, "%s: cannot start: %s", command[0], strerror(cause));
    if (output >= 0)
        cause = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (!cause && kept >= 0)
        cause = posix_spawn_file_actions_adddup2(&actions, kept, kept);
    if (!cause)
        cause = posix_spawnp(pid, command[0], &actions, NULL, (char **)command, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause == ENOENT)
        return FAIL(error,
                    "%s: not found: install QEMU (Debian: apt install qemu-user), or give --qemu",
                    command[0]);
    return !cause || FAIL(error, "%s: cannot start: %s", command[0], strerror(cause));
}

static int wait_for(pid_t pid) {
    int status = 0;
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

/* "qemu-aarch64 version 7.2.22 (Debian ...)" */
static bool parse_version(char *text, Qemu *qemu, Error *error) {
    const char *start = "qemu-aarch64 version ";
    if (strncmp(text, start, strlen(start)) != 0)
        return FAIL(error, "%s: not QEMU's user-mode emulator for AArch64", qemu->name);
    qemu->major = (int)strtol(text + strlen(start), &text, 10);
    qemu->minor = *text == '.' ? (int)strtol(text + 1, NULL, 10) : 0;
    return true;
}

static bool ask_version(Qemu *qemu, Error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(error, "cannot make a pipe: %s", strerror(errno));
    pid_t pid = 0;
    bool started = spawn((const char *[]){qemu->name, "--version", NULL}, ends[1], -1, &pid, error);
    close(ends[1]);
    char text[512] = {0};
    while (started && read(ends[0], text, sizeof text - 1) < 0 && errno == EINTR)
        continue;
    close(ends[0]);
    if (started)
        wait_for(pid);
    return started && parse_version(text, qemu, error);
}

static const char *plugin_name(const Qemu *qemu) {
    if (qemu->major > 11 || (qemu->major == 11 && qemu->minor >= 1))
        return "tao_qemu_api7.so";
    return qemu->major >= 9 ? "tao_qemu_api2.so" : "tao_qemu_api1.so";
}

/* QEMU splits the option at commas, unless they are doubled. */
static bool plugin_option(const Qemu *qemu, int ring, Path *option, Error *error) {
    Path plugin;
    if (!path_shipped(plugin_name(qemu), &plugin, error))
        return false;
    char escaped[2 * sizeof plugin.text], *end = escaped;
    for (const char *c = plugin.text; *c; *end++ = *c++)
        if (*c == ',')
            *end++ = ',';
    *end = '\0';
    return path_format(option, error, "file=%s,ring=%d", escaped, ring);
}

static bool map_ring(Qemu *qemu, int file, uint64_t skip, Error *error) {
    void *memory = MAP_FAILED;
    if (file >= 0 && ftruncate(file, sizeof(Ring)) == 0)
        memory = mmap(NULL, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (memory == MAP_FAILED)
        return FAIL(error, "cannot share memory with QEMU: %s", strerror(errno));
    qemu->ring = memory;
    qemu->ring->version = RING_VERSION;
    qemu->ring->skip = skip;
    return true;
}

static bool run_program(Qemu *qemu, const RecordOptions *options, const ElfProgram *program,
                        int ring, Error *error) {
    Path plugin;
    if (!plugin_option(qemu, ring, &plugin, error))
        return false;
    const char *sysroot = program->sysroot ? program->sysroot : "/";
    const char *head[] = {qemu->name,          "-cpu", qemu->cpu,         "-plugin",
                          plugin.text,         "-L",   sysroot,           "-0",
                          options->command[0], "--",   program->path.text};
    size_t count = 1;
    while (options->command[count])
        count++;
    const char **command = allocate(COUNT_OF(head) + count, sizeof *command, error);
    if (!command)
        return false;
    memcpy(command, head, sizeof head);
    memcpy(command + COUNT_OF(head), options->command + 1, count * sizeof *command);
    bool ok =
        spawn(command, options->output_to_stderr ? STDERR_FILENO : -1, ring, &qemu->pid, error);
    free(command);
    return ok;
}

bool qemu_start(const RecordOptions *options, Qemu *qemu, Error *error) {
    *qemu = (Qemu){.name = options->qemu ? options->qemu : DEFAULT_QEMU,
                   .cpu = options->cpu ? options->cpu : DEFAULT_CPU};
    ElfProgram program;
    if (!elf_program_find(options->command[0], options->sysroot, &program, error) ||
        !ask_version(qemu, error))
        return false;
    int ring = memfd_create("tao-ring", MFD_CLOEXEC);
    bool ok = map_ring(qemu, ring, options->skip, error) &&
              run_program(qemu, options, &program, ring, error);
    if (ring >= 0)
        close(ring);
    return ok;
}

bool qemu_running(Qemu *qemu) {
    if (qemu->pid && waitpid(qemu->pid, &qemu->status, WNOHANG) != 0)
        qemu->pid = 0;
    return qemu->pid != 0;
}

void qemu_kill(Qemu *qemu) {
    if (!qemu->pid)
        return;
    kill(qemu->pid, SIGKILL);
    qemu->status = wait_for(qemu->pid);
    qemu->pid = 0;
}

void qemu_release(Qemu *qemu) {
    qemu_kill(qemu);
    if (qemu->ring)
        munmap(qemu->ring, sizeof(Ring));
    qemu->ring = NULL;
}
