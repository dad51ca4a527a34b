/* Runs inside QEMU, and gives each instruction that it translates the callbacks that it needs. */
#include "functrace/isa/marker.h"
#include "functrace/qemu/plugin/cpuid.h"
#include "functrace/qemu/plugin/follower.h"
#include "functrace/qemu/plugin/machine.h"
#include "functrace/qemu/plugin/mappings.h"
#include "functrace/qemu/plugin/reset.h"
#include "functrace/qemu/plugin/stand_ins.h"
#include "functrace/qemu/plugin/syscalls.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int qemu_plugin_version = PLUGIN_API;

/* An instruction of the block that is being translated. */
typedef struct Translated {
    QemuInsn *handle;
    uint64_t pc;
    Encoding encoding;
    Need need;
    bool is_marker;
} Translated;

static QemuId plugin_id;
static int api;
static RingSettings settings;
static const Guest *guest;
static Mapping loader;

static void on_cpuid(unsigned vcpu, UNUSED void *data) {
    cpuid_ask(vcpu);
}

static void after_cpuid(unsigned vcpu, UNUSED void *data) {
    if (!cpuid_answer(vcpu))
        ring->findings.showed_own_cpuid = true;
}

static void on_counter(UNUSED unsigned vcpu, UNUSED void *data) {
    if (!(ring->findings.unsteady & UNSTEADY_COUNTER))
        ring->findings.unsteady |= UNSTEADY_COUNTER;
}

static void call_before(const Translated *insn, QemuRunCallback *callback, int flags, void *data) {
    qemu_plugin_register_vcpu_insn_exec_cb(insn->handle, callback, flags, data);
}

static void call_at_access(const Translated *insn, QemuAccessCallback *callback, void *data) {
    qemu_plugin_register_vcpu_mem_cb(insn->handle, callback, QEMU_NO_REGISTERS,
                                     QEMU_LOADS_AND_STORES, data);
}

/* What follows a cpuid is translated next, in the same block or in another. */
static void instrument_cpuid(const Translated *insn) {
    static _Thread_local uint64_t after_last;
    if (insn->pc == after_last)
        call_before(insn, after_cpuid, QEMU_WRITES_REGISTERS, NULL);
    if (insn->need == NEEDS_CPUID) {
        call_before(insn, on_cpuid, QEMU_READS_REGISTERS, NULL);
        after_last = insn->pc + insn->encoding.length;
    }
}

static void instrument(const Translated *insn, Insn *kept, bool is_last) {
    if (settings.shows_teacher_cpuid)
        instrument_cpuid(insn);
    if (insn->need == NEEDS_ACCESSES)
        call_at_access(insn, is_last ? on_last_access : on_access, kept);
    if (insn->need == NEEDS_ADDRESS || insn->need == NEEDS_VECTOR_ADDRESS)
        call_before(insn, on_hidden_access, QEMU_READS_REGISTERS, kept);
    if (insn->need == NEEDS_VECTOR_ADDRESS)
        call_at_access(insn, on_vector_access, kept);
    /* The loader times itself, and no path depends on that. */
    if (insn->need == NEEDS_COUNTER_NOTED && (insn->pc < loader.start || insn->pc >= loader.end))
        call_before(insn, on_counter, QEMU_NO_REGISTERS, NULL);
}

static bool repeats(const Translated *insn) {
    return insn->need == NEEDS_TURNS_OF_ONE || insn->need == NEEDS_TURNS_OF_TWO;
}

static bool stands_alone(const Translated *insn) {
    return insn->is_marker || repeats(insn);
}

static void make_block(const Translated *insns, size_t count) {
    Block *block = malloc(sizeof *block + count * sizeof *block->insns);
    if (!block)
        abort();
    *block = (Block){.count = (uint32_t)count,
                     .accesses_per_turn = insns->need == NEEDS_TURNS_OF_TWO ? 2 : 1};
    QemuRunCallback *on_entry = insns->is_marker ? on_marker : on_block;
    call_before(insns, repeats(insns) ? on_repeat : on_entry, QEMU_NO_REGISTERS, block);
    if (repeats(insns))
        call_at_access(insns, on_repeat_access, block);
    for (size_t i = 0; i < count; i++) {
        block->insns[i] =
            (Insn){(uint64_t)i << ACCESS_PLACE_BIT, block, insns[i].pc, insns[i].encoding};
        instrument(&insns[i], &block->insns[i], i == count - 1);
    }
}

static Encoding encoding_of(const QemuInsn *insn) {
    uint8_t copy[MAX_INSN_BYTES] = {0};
    if (api >= 3)
        qemu_insn_copy(insn, copy, sizeof copy);
    return encoding_of_bytes(api >= 3 ? copy : qemu_insn_bytes(insn),
                             (unsigned)qemu_plugin_insn_size(insn));
}

static size_t read_block(const QemuBlock *translated, Translated insns[BLOCK_MAX_INSNS]) {
    size_t count = qemu_plugin_tb_n_insns(translated);
    if (count > BLOCK_MAX_INSNS)
        abort();
    for (size_t i = 0; i < count; i++) {
        QemuInsn *handle = qemu_plugin_tb_get_insn(translated, i);
        Translated *insn = &insns[i];
        *insn =
            (Translated){handle, qemu_plugin_insn_vaddr(handle), .encoding = encoding_of(handle)};
        if (i == 0)
            memory_locate(insn->pc, qemu_plugin_insn_haddr(handle));
        if (i == count - 1 && guest->complete_last &&
            !guest->complete_last(insn->pc, i == 0, &insn->encoding))
            return i;
        /* The page of x86's oldest system calls has no bytes. */
        if (!insn->encoding.length)
            return i;
        insn->is_marker = stand_in_restore(insn->pc, &insn->encoding);
        insn->need = insn->is_marker ? NEEDS_NOTHING : guest->need(&insn->encoding);
    }
    return count;
}

static void register_callbacks(void);

static void after_reset(PLAIN_CALLBACK) {
    register_callbacks();
    reset_end();
}

/* An illegal instruction ends its block. If it is a marker, the block must be translated again. */
static void replace_marker(const Translated *last) {
    if (last->is_marker || marker_of(settings.isa, encoding_word(&last->encoding)) == MARKER_NONE ||
        !stand_in_place(guest, last->pc, &last->encoding))
        return;
    reset_begin();
    follower_slow_down();
    if (ring->findings.threads > 1)
        ring_pause(); /* for the others to reach a block, or the translator's lock */
    REGISTER(qemu_plugin_reset, plugin_id, after_reset);
}

static void on_translate(CALLBACK(QemuBlock *translated)) {
    static Translated insns[BLOCK_MAX_INSNS];
    reset_give_way();
    size_t count = read_block(translated, insns);
    if (!count)
        return;
    if (settings.has_loader && !loader.end)
        find_mapping(insns->pc, &loader);
    ring->findings.last_translated = insns[count - 1].encoding;
    for (size_t first = 0, end = 1; first < count; end++) {
        if (end == count || stands_alone(&insns[first]) || stands_alone(&insns[end])) {
            make_block(insns + first, end - first);
            first = end;
        }
    }
    replace_marker(&insns[count - 1]);
}

static void register_callbacks(void) {
    REGISTER(qemu_plugin_register_vcpu_tb_trans_cb, plugin_id, on_translate);
    syscalls_watch(plugin_id, settings.isa);
}

static void in_forked_parent(void) {
    ring->findings.children++;
}

static bool attach(int descriptor, const QemuInfo *info) {
    static const Guest *const guests[ISA_COUNT] = {[ISA_AARCH64] = &guest_aarch64,
                                                   [ISA_X86_64] = &guest_x86_64,
                                                   [ISA_RISCV64] = &guest_riscv64};
    Ring *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    close(descriptor);
    if (shared == MAP_FAILED || shared->settings.version != RING_VERSION ||
        pthread_atfork(NULL, in_forked_parent, follower_leave_in_child) != 0)
        return false;
    settings = shared->settings;
    guest = guests[settings.isa];
    if (!guest || strcmp(info->target_name, guest->qemu_name) != 0)
        return false;
    register_callbacks();
    follower_start(shared, guest);
    return true;
}

/* Its one argument is ring=DESCRIPTOR or probe=on. */
int qemu_plugin_install(QemuId id, const QemuInfo *info, int argc, char **argv) {
    /* A snapshot of QEMU may accept a plugin whose callbacks it no longer calls rightly. */
    if (argc != 1 || (PLUGIN_API < 7 && info->api >= 7) || (PLUGIN_API < 2 && info->api >= 2))
        return -1;
    if (strcmp(argv[0], "probe=on") == 0)
        _exit(PLUGIN_LOADS);
    plugin_id = id;
    api = info->api;
    return strncmp(argv[0], "ring=", strlen("ring=")) == 0 &&
                   attach((int)strtol(argv[0] + strlen("ring="), NULL, 10), info)
               ? 0
               : -1;
}
