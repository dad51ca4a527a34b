#include "functrace/qemu/plugin/machine.h"

#include "base/util.h"
#include "functrace/qemu/plugin/api.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* GLib's GArray and GByteArray. QEMU brings the library. */
typedef struct Array {
    char *data;
    unsigned length;
} Array;

Array *g_byte_array_new(void);
Array *g_byte_array_set_size(Array *array, unsigned length);

#define WEAK __attribute__((weak))

static Array *scratch(unsigned length) {
    static _Thread_local Array *bytes;
    if (!bytes)
        bytes = g_byte_array_new();
    return g_byte_array_set_size(bytes, length);
}

static bool take_number(const Array *bytes, uint64_t *value) {
    if (bytes->length != sizeof *value)
        return false;
    memcpy(value, bytes->data, sizeof *value);
    return true;
}

#if PLUGIN_API >= 2
unsigned g_array_get_element_size(Array *array);
Array *qemu_plugin_get_registers(void);
/* The types of their results vary. */
void qemu_plugin_read_register(void *handle, Array *bytes);
WEAK void qemu_plugin_write_register(void *handle, Array *bytes);

/* The list is in GDB's order. Its elements grow with QEMU, but start with a handle. */
static bool find_handle(unsigned number, void **handle) {
    static _Thread_local Array *list;
    if (!list)
        list = qemu_plugin_get_registers();
    if (number >= list->length)
        return false;
    memcpy(handle, list->data + (size_t)number * g_array_get_element_size(list), sizeof *handle);
    return true;
}

bool register_read(UNUSED unsigned vcpu, unsigned number, uint64_t *value) {
    void *handle = NULL;
    Array *bytes = scratch(0);
    if (find_handle(number, &handle))
        qemu_plugin_read_register(handle, bytes);
    return take_number(bytes, value);
}

bool register_write(UNUSED unsigned vcpu, unsigned number, uint64_t value) {
    void *handle = NULL;
    if (!qemu_plugin_write_register || !find_handle(number, &handle))
        return false;
    Array *bytes = scratch(sizeof value);
    memcpy(bytes->data, &value, sizeof value);
    qemu_plugin_write_register(handle, bytes);
    return true;
}

bool predicate_read(UNUSED unsigned vcpu, UNUSED unsigned number,
                    UNUSED uint8_t bits[MAX_PREDICATE_BYTES], UNUSED uint64_t *vector_bytes) {
    return false;
}
#else
/* This API has no registers, but Debian's QEMU exports what its debugger stub uses. A value is
 * stale if the program set it, and sets it again, with no load, store or branch between. */
typedef int ReadRegister(void *cpu, Array *bytes, int number);
WEAK ReadRegister aarch64_cpu_gdb_read_register, x86_cpu_gdb_read_register,
    riscv_cpu_gdb_read_register, arm_gdb_get_svereg;
WEAK int x86_cpu_gdb_write_register(void *cpu, void *bytes, int number);
WEAK void *qemu_get_cpu(int index);

/* qemu_get_cpu walks a list that other threads change, so each thread asks once. */
static void *own_cpu(unsigned vcpu) {
    static _Thread_local void *cpu;
    if (!cpu && qemu_get_cpu)
        cpu = qemu_get_cpu((int)vcpu);
    return cpu;
}

bool register_read(unsigned vcpu, unsigned number, uint64_t *value) {
    ReadRegister *fetch = aarch64_cpu_gdb_read_register ? aarch64_cpu_gdb_read_register
                          : x86_cpu_gdb_read_register   ? x86_cpu_gdb_read_register
                                                        : riscv_cpu_gdb_read_register;
    Array *bytes = scratch(0);
    if (fetch && own_cpu(vcpu))
        fetch(own_cpu(vcpu), bytes, (int)number);
    return take_number(bytes, value);
}

bool register_write(unsigned vcpu, unsigned number, uint64_t value) {
    return x86_cpu_gdb_write_register && own_cpu(vcpu) &&
           x86_cpu_gdb_write_register(own_cpu(vcpu), &value, (int)number);
}

/* Up to QEMU 8.1, a CPU has a pointer to its own registers, followed by one to the counter just
 * before them. No other two members point into the CPU in that way. */
static void *find_registers(char *const *cpu) {
    enum { MEMBERS = 128, CPU_BYTES = 1 << 16, COUNTER_GAP = 16 };
    for (int i = 0; cpu && i < MEMBERS; i++)
        if ((uintptr_t)cpu[i] - (uintptr_t)cpu < CPU_BYTES &&
            (uintptr_t)cpu[i] - (uintptr_t)cpu[i + 1] - 1 < COUNTER_GAP)
            return cpu[i];
    return NULL;
}

bool predicate_read(unsigned vcpu, unsigned number, uint8_t bits[MAX_PREDICATE_BYTES],
                    uint64_t *vector_bytes) {
    enum { FIRST_PREDICATE = 34, VECTOR_GRANULES = 51 };
    static _Thread_local void *registers;
    if (!arm_gdb_get_svereg || (!registers && !(registers = find_registers(own_cpu(vcpu)))))
        return false;
    Array *bytes = scratch(0);
    arm_gdb_get_svereg(registers, bytes, FIRST_PREDICATE + (int)number);
    unsigned length = MIN(bytes->length, MAX_PREDICATE_BYTES);
    memcpy(bits, bytes->data, length);
    uint64_t granules = 0; /* of 8 bytes, for each of which a predicate has one */
    arm_gdb_get_svereg(registers, scratch(0), VECTOR_GRANULES);
    bool known = take_number(bytes, &granules) && granules <= length;
    *vector_bytes = 8 * granules;
    return known;
}
#endif

static uintptr_t guest_offset;

void memory_locate(uint64_t address, const void *host) {
    if (host)
        guest_offset = (uintptr_t)host - address;
}

void *memory_host(uint64_t address) {
    return (void *)(guest_offset + address); // NOLINT(performance-no-int-to-ptr)
}

/* Through a pipe, so that a bad address is an error and not a fault. */
size_t memory_read(uint64_t address, void *bytes, size_t size) {
    enum { SMALLEST_PAGE = 4096 };
    int ends[2];
    if (pipe(ends) != 0)
        return 0;
    size_t within_page = MIN(size, SMALLEST_PAGE - address % SMALLEST_PAGE);
    ssize_t got = write(ends[1], memory_host(address), size);
    if (got < 0)
        got = write(ends[1], memory_host(address), within_page);
    if (got > 0)
        got = read(ends[0], bytes, (size_t)got);
    close(ends[0]);
    close(ends[1]);
    return got > 0 ? (size_t)got : 0;
}

/* QEMU makes each page that it translates from read-only, so that is what to put back. */
bool memory_patch_code(uint64_t address, const void *bytes, size_t size) {
    char *host = memory_host(address);
    size_t before = (uintptr_t)host % (size_t)sysconf(_SC_PAGESIZE);
    if (mprotect(host - before, before + size, PROT_READ | PROT_WRITE) != 0)
        return false;
    memcpy(host, bytes, size);
    mprotect(host - before, before + size, PROT_READ);
    return true;
}
