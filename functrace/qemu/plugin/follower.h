/* Tells tao which blocks one thread runs, and what they access. Only that thread writes events. */
#pragma once
#include "functrace/qemu/plugin/api.h"
#include "functrace/qemu/plugin/guest.h"
#include "functrace/qemu/qemu_ring.h"

typedef struct Block Block;

typedef struct Insn {
    uint64_t access_word; /* lacks the size and the address */
    const Block *block;
    uint64_t pc;
    Encoding encoding;
} Insn;

/* A block of QEMU's, or a part of one: a marker and a rep each make a block alone. It lives as
 * long as the process, since QEMU does not say when it drops one. */
struct Block {
    uint64_t number; /* 0 until tao has been sent the code */
    uint32_t count, accesses_per_turn;
    Insn insns[];
};

/* In a forked child, this is memory that tao does not see. */
extern Ring *ring;

/* Waits until tao lets the program start. */
void follower_start(Ring *shared, const Guest *guest);
void follower_leave_in_child(void);

/* These take a Block. */
QemuRunCallback on_block, on_marker, on_repeat;
QemuAccessCallback on_repeat_access;

/* These take an Insn. */
QemuRunCallback on_hidden_access;
QemuAccessCallback on_access, on_last_access, on_vector_access;

/* Sends the followed thread the slow way into its next block, as every other always goes. */
void follower_slow_down(void);

void follower_before_syscall(unsigned vcpu);
void follower_thread_exits(unsigned vcpu);
