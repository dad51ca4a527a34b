/* Runs inside QEMU, and tells tao which blocks the program's first thread runs and what they
 * access. Any thread may translate, but only the first writes to the ring. */
#include "functrace/isa/decode.h"
#include "functrace/qemu/plugin/api.h"
#include "functrace/qemu/plugin/hidden_access.h"
#include "functrace/qemu/plugin/mappings.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int qemu_plugin_version = PLUGIN_API;

typedef struct Block Block;

typedef struct Insn {
    const Block *block;
    uint64_t access_word; /* lacks the size and the address */
    uint32_t encoding;
} Insn;

/* Lives as long as the process, since QEMU does not say when it drops one. */
struct Block {
    uint64_t pc, number; /* the number is 0 until tao has been sent the code */
    uintptr_t host;
    size_t count;
    Insn insns[];
};

static Ring *ring;
static pid_t recorder;
static int api;
static uint64_t executed, produced, room_until, blocks_sent;
static unsigned followed_vcpu;
static bool recording;

enum { NO_VCPU = -1 };

static void wait_for_tao(void) {
    if (getppid() != recorder)
        _exit(EXIT_FAILURE);
    ring_pause();
}

__attribute__((cold)) static void wait_for_room(void) {
    while ((room_until = ring->consumed + RING_WORDS) == produced)
        wait_for_tao();
}

static void wait_at_limit(void) {
    while (executed >= ring->limit)
        wait_for_tao();
}

static inline void send(uint64_t word) {
    if (produced == room_until)
        wait_for_room();
    ring->words[produced++ % RING_WORDS] = word;
    atomic_store_explicit(&ring->produced, produced, memory_order_release);
}

static void send_mapping(const Block *block) {
    static union {
        Mapping mapping;
        uint64_t words[sizeof(Mapping) / 8];
    } found;
    if (!find_new_mapping(block->pc, block->host, &found.mapping))
        return;
    size_t count = (offsetof(Mapping, path) + strlen(found.mapping.path)) / 8 + 1;
    send(event_word(EVENT_MAPPING, count));
    for (size_t i = 0; i < count; i++)
        send(found.words[i]);
}

__attribute__((cold)) static void send_code(Block *block) {
    send_mapping(block);
    send(event_word(EVENT_CODE, block->count));
    send(block->pc);
    for (size_t i = 0; i < block->count; i++)
        send(block->insns[i].encoding);
    block->number = ++blocks_sent;
}

static void on_block(unsigned vcpu, void *data) {
    Block *block = data;
    if (vcpu != followed_vcpu) {
        if (followed_vcpu == 0 && !ring->made_threads)
            ring->made_threads = true;
        return;
    }
    if (executed + block->count <= ring->skip) {
        executed += block->count;
        atomic_store_explicit(&ring->skipped, executed, memory_order_relaxed);
        return;
    }
    recording = true;
    if (!block->number)
        send_code(block);
    send(event_word(EVENT_BLOCK, block->number));
    wait_at_limit();
    executed += block->count;
}

static inline bool records(unsigned vcpu) {
    return vcpu == followed_vcpu && recording;
}

static inline void send_access(const Insn *insn, uint64_t address, uint64_t size_log2) {
    send(insn->access_word | size_log2 << ACCESS_SIZE_BIT | (address & ACCESS_ADDRESS_MASK));
}

static void on_access(unsigned vcpu, uint32_t access, uint64_t address, void *insn) {
    if (records(vcpu))
        send_access(insn, address, qemu_plugin_mem_size_shift(access));
}

static void on_hidden_access(unsigned vcpu, void *data) {
    const Insn *insn = data;
    uint64_t pc = insn->block->pc + 4 * (insn - insn->block->insns), address = 0;
    unsigned size_log2 = 0;
    if (!records(vcpu))
        return;
    if (hidden_access(pc, insn->encoding, &address, &size_log2))
        send_access(insn, address, size_log2);
    else
        ring->lost_addresses = true;
}

/* A system call ends its block. One at or past the limit must neither block nor act. */
static void on_syscall(unsigned vcpu, __attribute__((unused)) void *data) {
    if (!records(vcpu))
        return;
    send(event_word(EVENT_BLOCK, 0));
    wait_at_limit();
}

static uint32_t encoding_of(const QemuInsn *insn) {
    uint32_t encoding = 0;
    if (api >= 3)
        qemu_insn_copy(insn, &encoding, sizeof encoding);
    else
        memcpy(&encoding, qemu_insn_bytes(insn), sizeof encoding);
    return encoding;
}

static void instrument(QemuInsn *handle, Insn *insn) {
    InsnClass kind = decode(insn->encoding).insn_class;
    if (hides_access(insn->encoding))
        qemu_plugin_register_vcpu_insn_exec_cb(handle, on_hidden_access, QEMU_READS_REGISTERS,
                                               insn);
    else if (kind == CLASS_SYSCALL)
        qemu_plugin_register_vcpu_insn_exec_cb(handle, on_syscall, QEMU_NO_REGISTERS, NULL);
    else if (kind == CLASS_LOAD || kind == CLASS_STORE || kind == CLASS_ATOMIC ||
             kind == CLASS_SVE || kind == CLASS_UNKNOWN)
        qemu_plugin_register_vcpu_mem_cb(handle, on_access, QEMU_NO_REGISTERS,
                                         QEMU_LOADS_AND_STORES, insn);
}

static void on_translate(TRANSLATE_PARAMETERS) {
    size_t count = qemu_plugin_tb_n_insns(translated);
    Block *block = malloc(sizeof *block + count * sizeof *block->insns);
    if (!block)
        abort();
    *block = (Block){.pc = qemu_plugin_tb_vaddr(translated), .count = count};
    for (size_t i = 0; i < count; i++) {
        QemuInsn *handle = qemu_plugin_tb_get_insn(translated, i);
        if (i == 0)
            block->host = (uintptr_t)qemu_plugin_insn_haddr(handle);
        block->insns[i] = (Insn){block, (uint64_t)i << ACCESS_PLACE_BIT, encoding_of(handle)};
        instrument(handle, &block->insns[i]);
    }
    qemu_plugin_register_vcpu_tb_exec_cb(translated, on_block, QEMU_NO_REGISTERS, block);
}

static void on_program_exit(EXIT_PARAMETERS) {
    if (followed_vcpu == 0)
        ring->exited = true;
}

static void in_forked_parent(void) {
    ring->forked = true;
}

static void in_forked_child(void) {
    followed_vcpu = (unsigned)NO_VCPU;
}

/* Its one argument is ring=DESCRIPTOR. */
int qemu_plugin_install(QemuId id, const QemuInfo *info, int argc, char **argv) {
    if (argc != 1 || strncmp(argv[0], "ring=", strlen("ring=")) != 0)
        return -1;
    int descriptor = (int)strtol(argv[0] + strlen("ring="), NULL, 10);
    ring = mmap(NULL, sizeof *ring, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    close(descriptor);
    if (ring == MAP_FAILED || ring->version != RING_VERSION ||
        pthread_atfork(NULL, in_forked_parent, in_forked_child) != 0)
        return -1;
    api = info->api;
    recorder = getppid();
    REGISTER_TRANSLATE(id, on_translate);
    qemu_plugin_register_atexit_cb(id, on_program_exit, NULL);
    ring->attached = true;
    wait_at_limit();
    return 0;
}
