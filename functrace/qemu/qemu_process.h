/* QEMU as a child process, with tao's plugin loaded. */
#pragma once
#include "functrace/qemu/emulator.h"
#include "functrace/qemu/qemu_ring.h"
#include "functrace/qemu/recorder.h"

#include <sys/types.h>

#define RISCV_VECTOR_CPU "rv64,v=true,vext_spec=v1.0"

typedef struct Qemu {
    ElfProgram program;
    Emulator emulator;
    const char *cpu;
    bool fixed_addresses; /* a container may forbid it */
    Ring *ring;
    pid_t pid;  /* 0 once it has ended */
    int status; /* as from waitpid */
} Qemu;

/* The program waits until the ring's limit is set. Call qemu_release even after a failure. */
bool qemu_start(const RecordOptions *options, Qemu *qemu, Error *error);

bool qemu_running(Qemu *qemu);
void qemu_kill(Qemu *qemu);
void qemu_release(Qemu *qemu);
