#include "functrace/qemu/plugin/follower.h"

#include "functrace/isa/marker.h"
#include "functrace/qemu/plugin/machine.h"
#include "functrace/qemu/plugin/mappings.h"
#include "functrace/qemu/plugin/reset.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#define NO_VCPU (~0U)
#define NO_THREAD UINT64_MAX

Ring *ring;
static const Guest *guest;
static RingSettings settings;
static pid_t recorder;
static uint64_t executed, produced, room_until, blocks_sent;

/* QEMU gives a dead thread's vcpu to the next, so threads are numbered here as they first run. */
static _Thread_local uint64_t own_thread = NO_THREAD;
static atomic_uint followed_vcpu = NO_VCPU;
static atomic_uint recorded_vcpu = NO_VCPU; /* the same, once the skip is over */
static atomic_uint quick_vcpu = NO_VCPU;    /* the same, unless it has to catch up */

/* The first thread's markers, on their way to another that is followed. */
enum { MAX_RELAYED = 1024 };
static uint8_t relayed[MAX_RELAYED];
static atomic_uint relayed_in, relayed_out;

static struct {
    uint64_t pc, executed; /* as they were after its last turn started */
    uint32_t accesses_left;
} repeat;

static const Block *running;
static bool counted_as_unseen;

static inline bool is(const atomic_uint *which, unsigned vcpu) {
    return atomic_load_explicit(which, memory_order_relaxed) == vcpu;
}

static void wait_for_tao(void) {
    if (getppid() != recorder)
        _exit(EXIT_FAILURE);
    ring_pause();
}

__attribute__((cold)) static void wait_for_room(void) {
    while ((room_until = ring->consumed + RING_WORDS) == produced)
        wait_for_tao();
}

static inline void wait_at_limit(void) {
    while (executed >= ring->limit)
        wait_for_tao();
}

static inline void send(uint64_t word) {
    if (produced == room_until)
        wait_for_room();
    ring->words[produced++ % RING_WORDS] = word;
    atomic_store_explicit(&ring->produced, produced, memory_order_release);
}

static void send_bytes(const void *bytes, size_t words) {
    for (size_t i = 0; i < words; i++) {
        uint64_t word;
        memcpy(&word, (const char *)bytes + i * sizeof word, sizeof word);
        send(word);
    }
}

static void send_mapping(uint64_t pc) {
    static Mapping mapping;
    if (!find_new_mapping(pc, &mapping))
        return;
    size_t words = (offsetof(Mapping, path) + strlen(mapping.path)) / sizeof(uint64_t) + 1;
    send(long_event_word(LONG_MAPPING, words));
    send_bytes(&mapping, words);
}

__attribute__((cold)) static void send_code(Block *block) {
    send_mapping(block->insns[0].pc);
    send(long_event_word(LONG_CODE, 1 + (uint64_t)block->count * ENCODING_WORDS));
    send(block->insns[0].pc);
    for (size_t i = 0; i < block->count; i++)
        send_bytes(&block->insns[i].encoding, ENCODING_WORDS);
    block->number = ++blocks_sent;
}

static inline void enter(unsigned vcpu, Block *block) {
    if (executed + block->count <= settings.skip) {
        executed += block->count;
        atomic_store_explicit(&ring->skipped, executed, memory_order_relaxed);
        return;
    }
    if (!block->number) {
        recorded_vcpu = vcpu;
        send_code(block);
    }
    running = block;
    send(event_word(EVENT_BLOCK, block->number));
    wait_at_limit();
    executed += block->count;
}

/* The slow way into a block. Counts it, if it is another thread's. */
static bool catch_up(unsigned vcpu, const Block *block) {
    reset_give_way();
    if (own_thread == NO_THREAD && (own_thread = ring->findings.threads++) == settings.thread)
        followed_vcpu = vcpu;
    if (!is(&followed_vcpu, vcpu)) {
        if (own_thread < COUNTED_THREADS)
            ring->findings.left_out[own_thread].instructions += block->count;
        return false;
    }
    quick_vcpu = vcpu;
    for (; relayed_out != relayed_in; relayed_out++)
        if (executed >= settings.skip)
            send(event_word(EVENT_MARKER, relayed[relayed_out % MAX_RELAYED]));
    return true;
}

void on_block(unsigned vcpu, void *block) {
    if (is(&quick_vcpu, vcpu) || catch_up(vcpu, block))
        enter(vcpu, block);
}

void on_marker(unsigned vcpu, void *data) {
    const Block *block = data;
    Marker marker = marker_of(settings.isa, encoding_word(&block->insns[0].encoding));
    on_block(vcpu, data);
    if (marker == MARKER_OTHER || marker == MARKER_EXIT)
        return;
    if (is(&recorded_vcpu, vcpu)) {
        send(event_word(EVENT_MARKER, marker));
    } else if (own_thread == 0 && settings.thread != 0 && relayed_in - relayed_out < MAX_RELAYED) {
        relayed[relayed_in % MAX_RELAYED] = (uint8_t)marker;
        relayed_in++;
        quick_vcpu = NO_VCPU;
    } else if (!is(&followed_vcpu, vcpu)) {
        ring->findings.ignored_markers++;
    }
}

static inline void send_access(const Insn *insn, uint32_t access, uint64_t address) {
    uint64_t size_log2 = qemu_plugin_mem_size_shift(access);
    send(insn->access_word | size_log2 << ACCESS_SIZE_BIT | (address & ACCESS_ADDRESS_MASK));
}

void on_access(unsigned vcpu, uint32_t access, uint64_t address, void *insn) {
    if (is(&recorded_vcpu, vcpu))
        send_access(insn, access, address);
}

/* Before 8.0, QEMU may leave the callback of a block's last instruction set, and call it for the
 * frame of a signal that comes much later. */
void on_last_access(unsigned vcpu, uint32_t access, uint64_t address, void *data) {
    const Insn *insn = data;
    if (is(&recorded_vcpu, vcpu) && insn->block == running)
        send_access(insn, access, address);
}

static void start_turn(unsigned vcpu, Block *block) {
    on_block(vcpu, block);
    repeat.pc = block->insns[0].pc;
    repeat.executed = executed;
    repeat.accesses_left = block->accesses_per_turn;
}

/* QEMU enters a rep again after each turn or after many, and once more to find that it is over.
 * So only the first entry starts a turn, and accesses start the rest. */
void on_repeat(unsigned vcpu, void *data) {
    Block *block = data;
    if (!is(&followed_vcpu, vcpu))
        on_block(vcpu, block);
    else if (repeat.pc != block->insns[0].pc || repeat.executed != executed)
        start_turn(vcpu, block);
}

void on_repeat_access(unsigned vcpu, uint32_t access, uint64_t address, void *data) {
    Block *block = data;
    if (!is(&followed_vcpu, vcpu) || repeat.executed != executed)
        return;
    if (!repeat.accesses_left)
        start_turn(vcpu, block);
    repeat.accesses_left--;
    on_access(vcpu, access, address, block->insns);
}

void on_hidden_access(unsigned vcpu, void *data) {
    const Insn *insn = data;
    if (!is(&recorded_vcpu, vcpu))
        return;
    Span span = {0};
    Pending pending = {vcpu, insn->pc, &insn->encoding, settings.zeroed_block};
    counted_as_unseen = !guest->hidden_access(&pending, &span);
    if (counted_as_unseen) {
        ring->findings.unseen_accesses++;
    } else if (span.size) {
        send(long_event_word(LONG_SPAN, 2));
        send(insn->access_word | (span.address & ACCESS_ADDRESS_MASK));
        send(span.size);
    }
}

/* QEMU may report what could not be worked out. */
void on_vector_access(unsigned vcpu, uint32_t access, uint64_t address, void *insn) {
    if (!is(&recorded_vcpu, vcpu))
        return;
    ring->findings.unseen_accesses -= counted_as_unseen;
    counted_as_unseen = false;
    send_access(insn, access, address);
}

/* A system call ends its block. One at or past the limit must neither block nor act. */
void follower_before_syscall(unsigned vcpu) {
    if (!is(&recorded_vcpu, vcpu))
        return;
    send(event_word(EVENT_BLOCK, 0));
    wait_at_limit();
}

void follower_slow_down(void) {
    quick_vcpu = NO_VCPU;
}

static void stop_following(void) {
    quick_vcpu = recorded_vcpu = followed_vcpu = NO_VCPU;
}

void follower_thread_exits(unsigned vcpu) {
    if (is(&followed_vcpu, vcpu))
        stop_following();
}

void follower_leave_in_child(void) {
    stop_following();
    settings.thread = NO_THREAD;
    if (mmap(ring, sizeof *ring, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED,
             -1, 0) == MAP_FAILED)
        _exit(EXIT_FAILURE);
}

void follower_start(Ring *shared, const Guest *own_guest) {
    ring = shared;
    guest = own_guest;
    settings = ring->settings;
    recorder = getppid();
    ring->findings.stale_registers = PLUGIN_API < 2;
    wait_at_limit();
}
