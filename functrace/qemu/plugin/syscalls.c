#include "functrace/qemu/plugin/syscalls.h"

#include "base/util.h"
#include "functrace/qemu/plugin/follower.h"
#include "functrace/qemu/plugin/machine.h"

#include <sched.h>
#include <sys/random.h>

typedef enum Kind { PLAIN, CLONE, EXIT, EXEC, OPEN, GETRANDOM, KILL } Kind;

typedef struct Syscall {
    int16_t generic, x86_64; /* its numbers: AArch64 and RISC-V share the first */
    Kind kind;
    unsigned unsteady, path_argument;
} Syscall;

static const Syscall syscalls[] = {
    {220, 56, CLONE, 0, 0},
    {93, 60, EXIT, 0, 0},
    {221, 59, EXEC, 0, 0},
    {281, 322, EXEC, 0, 1},
    {-1, 2, OPEN, 0, 0},
    {56, 257, OPEN, 0, 1},
    {278, 318, GETRANDOM, 0, 0},
    {129, 62, KILL, 0, 0},
    {131, 234, KILL, 0, 0},                    /* tgkill */
    {113, 228, PLAIN, UNSTEADY_CLOCK, 0},      /* clock_gettime */
    {169, 96, PLAIN, UNSTEADY_CLOCK, 0},       /* gettimeofday */
    {-1, 201, PLAIN, UNSTEADY_CLOCK, 0},       /* time */
    {153, 100, PLAIN, UNSTEADY_CLOCK, 0},      /* times */
    {165, 98, PLAIN, UNSTEADY_CLOCK, 0},       /* getrusage */
    {103, 38, PLAIN, UNSTEADY_TIMER, 0},       /* setitimer */
    {-1, 37, PLAIN, UNSTEADY_TIMER, 0},        /* alarm */
    {110, 223, PLAIN, UNSTEADY_TIMER, 0},      /* timer_settime */
    {86, 286, PLAIN, UNSTEADY_TIMER, 0},       /* timerfd_settime */
    {172, 39, PLAIN, UNSTEADY_PROCESS_ID, 0},  /* getpid */
    {173, 110, PLAIN, UNSTEADY_PROCESS_ID, 0}, /* getppid */
    {202, 43, PLAIN, UNSTEADY_SOCKET, 0},      /* accept */
    {242, 288, PLAIN, UNSTEADY_SOCKET, 0},     /* accept4 */
    {207, 45, PLAIN, UNSTEADY_SOCKET, 0},      /* recvfrom */
    {212, 47, PLAIN, UNSTEADY_SOCKET, 0},      /* recvmsg */
};

static bool has_x86_numbers;

/* The call that this thread is in. */
static _Thread_local struct {
    Kind kind;
    uint64_t path;
    bool makes_thread;
    unsigned threads_before;
    unsigned first_to_find; /* the source of change that this call was the first to use */
} current;

static Syscall find(int64_t number) {
    for (size_t i = 0; number >= 0 && i < COUNT_OF(syscalls); i++)
        if (number == (has_x86_numbers ? syscalls[i].x86_64 : syscalls[i].generic))
            return syscalls[i];
    return (Syscall){0};
}

/* glibc draws one word for malloc's checks, on which no path depends. */
static bool is_librarys_own(uint64_t size, uint64_t flags) {
    static atomic_bool drawn;
    return size == sizeof(uint64_t) && flags == GRND_NONBLOCK && !atomic_exchange(&drawn, true);
}

static void note_exec(uint64_t path) {
    char *text = ring->findings.exec_path;
    text[memory_read(path, text, EXEC_MAX_PATH - 1)] = '\0';
    ring->findings.in_exec = true;
}

static void on_call(CALLBACK(unsigned vcpu, int64_t number, uint64_t a1, uint64_t a2, uint64_t a3,
                             UNUSED uint64_t a4, UNUSED uint64_t a5, UNUSED uint64_t a6,
                             UNUSED uint64_t a7, UNUSED uint64_t a8)) {
    follower_before_syscall(vcpu);
    Syscall call = find(number);
    current.kind = call.kind;
    current.path = call.path_argument ? a2 : a1;
    current.makes_thread = call.kind == CLONE && (a1 & CLONE_THREAD);
    current.threads_before = ring->findings.threads;
    if (call.kind == GETRANDOM && a2 && !is_librarys_own(a2, a3))
        call.unsteady = UNSTEADY_GETRANDOM;
    /* raise and abort ask for the process ID only to hand it back. */
    if (call.kind == KILL && current.first_to_find == UNSTEADY_PROCESS_ID)
        ring->findings.unsteady &= ~(unsigned)UNSTEADY_PROCESS_ID;
    current.first_to_find =
        call.unsteady & ~atomic_fetch_or(&ring->findings.unsteady, call.unsteady);
    if (call.kind == EXEC)
        note_exec(current.path);
    if (call.kind == EXIT)
        follower_thread_exits(vcpu);
}

/* The path of a file that opened is safe to read. */
static bool is_random_device(uint64_t path) {
    const char *text = memory_host(path & ACCESS_ADDRESS_MASK);
    return strcmp(text, "/dev/urandom") == 0 || strcmp(text, "/dev/random") == 0;
}

static void on_return(CALLBACK(UNUSED unsigned vcpu, UNUSED int64_t number, int64_t result)) {
    if (current.kind == EXEC)
        ring->findings.in_exec = false;
    if (current.kind == OPEN && result >= 0 && is_random_device(current.path))
        ring->findings.unsteady |= UNSTEADY_RANDOM_DEVICE;
    /* So that threads are numbered in the order in which they were made. */
    while (current.makes_thread && result > 0 && ring->findings.threads == current.threads_before)
        sched_yield();
}

void syscalls_watch(QemuId id, Isa isa) {
    has_x86_numbers = isa == ISA_X86_64;
    REGISTER(qemu_plugin_register_vcpu_syscall_cb, id, on_call);
    REGISTER(qemu_plugin_register_vcpu_syscall_ret_cb, id, on_return);
}
