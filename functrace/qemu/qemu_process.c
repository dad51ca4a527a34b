#include "functrace/qemu/qemu_process.h"

#include "base/util.h"
#include "functrace/qemu/child.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/wait.h>
#include <unistd.h>

#define ARENAS "MALLOC_ARENA_MAX"

static bool choose_settings(const RecordOptions *options, Qemu *qemu, RingSettings *settings,
                            Error *error) {
    const ElfProgram *program = &qemu->program;
    Isa isa = program->target->isa;
    qemu->cpu = options->cpu                   ? options->cpu
                : program->needs.riscv_vectors ? RISCV_VECTOR_CPU
                                               : program->target->cpu;
    *settings = (RingSettings){
        .version = RING_VERSION,
        .skip = options->skip,
        .thread = options->thread,
        .isa = isa,
        .zeroed_block = 64,
        .has_loader = program->has_loader,
        .shows_teacher_cpuid = isa == ISA_X86_64 && !options->cpu && !program->needs.beyond_sse2,
    };
    return isa != ISA_AARCH64 || !options->cpu ||
           emulator_zeroed_block(&qemu->emulator, qemu->cpu, &settings->zeroed_block, error);
}

static bool map_ring(Qemu *qemu, int file, const RingSettings *settings, Error *error) {
    void *memory = MAP_FAILED;
    if (file >= 0 && ftruncate(file, sizeof(Ring)) == 0)
        memory = mmap(NULL, sizeof(Ring), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (memory == MAP_FAILED)
        return FAIL(error, "cannot share memory with QEMU: %s", strerror(errno));
    qemu->ring = memory;
    qemu->ring->settings = *settings;
    return true;
}

/* A newer QEMU lets the host choose some of the program's addresses. The setting is this thread's,
 * and the child inherits it. */
static bool start_at_fixed_addresses(Qemu *qemu, const char **command, ChildSetup setup,
                                     Error *error) {
    int before = personality(0xffffffff);
    qemu->fixed_addresses = before != -1 && personality(before | ADDR_NO_RANDOMIZE) != -1;
    bool ok = child_start(command, setup, &qemu->pid, error);
    if (qemu->fixed_addresses)
        personality(before);
    return ok;
}

/* The seed fixes the random bytes that Linux hands a program at its start. With one arena,
 * QEMU's second thread maps no memory, which would move the program's by its timing; -U hides that
 * setting from the program, unless it is the user's. */
static bool run_program(Qemu *qemu, const RecordOptions *options, int ring, Error *error) {
    const ElfProgram *program = &qemu->program;
    const Interpreter *interpreter = &program->interpreter;
    Path plugin;
    if (!path_format(&plugin, error, "%s,ring=%d", qemu->emulator.plugin.text, ring))
        return false;
    bool sets_arenas = !getenv(ARENAS);
    // clang-format off
    const char *head[] = {
        qemu->emulator.path.text, "-cpu", qemu->cpu, "-plugin", plugin.text, "-seed", "1",
        "-U", sets_arenas ? ARENAS : "TAO_UNSET",
        "-L", program->sysroot ? program->sysroot : "/",
        "-0", interpreter->count ? interpreter_word(interpreter, 0) : options->command[0],
        "--", program->path.text};
    // clang-format on
    size_t count = 1, place = COUNT_OF(head);
    while (options->command[count])
        count++;
    const char **command = allocate(place + interpreter->count + count, sizeof *command, error);
    if (!command)
        return false;
    memcpy(command, head, sizeof head);
    for (size_t i = 1; i <= interpreter->count; i++)
        command[place++] =
            i < interpreter->count ? interpreter_word(interpreter, i) : program->script.text;
    memcpy(command + place, options->command + 1, count * sizeof *command);
    ChildSetup setup = {options->output_to_stderr ? STDERR_FILENO : -1, -1, ring,
                        sets_arenas ? ARENAS "=1" : NULL};
    bool ok = start_at_fixed_addresses(qemu, command, setup, error);
    free(command);
    return ok;
}

bool qemu_start(const RecordOptions *options, Qemu *qemu, Error *error) {
    *qemu = (Qemu){0};
    RingSettings settings;
    if (!elf_program_find(options->command[0], options->sysroot, &qemu->program, error) ||
        !emulator_find(options->qemu, &qemu->program, &qemu->emulator, error) ||
        !choose_settings(options, qemu, &settings, error))
        return false;
    int ring = memfd_create("tao-ring", MFD_CLOEXEC);
    bool ok = map_ring(qemu, ring, &settings, error) && run_program(qemu, options, ring, error);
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
    qemu->status = child_wait(qemu->pid);
    qemu->pid = 0;
}

void qemu_release(Qemu *qemu) {
    qemu_kill(qemu);
    if (qemu->ring)
        munmap(qemu->ring, sizeof(Ring));
    qemu->ring = NULL;
}
