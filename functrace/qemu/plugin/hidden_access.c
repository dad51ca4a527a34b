#include "functrace/qemu/plugin/hidden_access.h"

#include "functrace/isa/aarch64/fields.h"
#include "functrace/isa/aarch64/opcodes.h"
#include "functrace/isa/decode.h"

#include <stddef.h>
#include <string.h>

/* GLib's GArray and GByteArray. QEMU brings the library. */
typedef struct Array {
    char *data;
    unsigned length;
} Array;

Array *g_byte_array_new(void);
Array *g_byte_array_set_size(Array *array, unsigned length);

#if PLUGIN_API >= 2
unsigned g_array_get_element_size(Array *array);
Array *qemu_plugin_get_registers(void);
void qemu_plugin_read_register(void *handle, Array *bytes); /* its result's type varies */

/* The list starts with x0 to x30 and sp. Its elements grow with QEMU, but start with a handle. */
static void fetch_register(unsigned number, Array *bytes) {
    static Array *list;
    if (!list)
        list = qemu_plugin_get_registers();
    if (number >= list->length)
        return;
    void *handle = NULL;
    memcpy(&handle, list->data + (size_t)number * g_array_get_element_size(list), sizeof handle);
    qemu_plugin_read_register(handle, bytes);
}
#else
/* This API reads no registers, but Debian's QEMU exports what its debugger stub uses. A value is
 * stale if the program set it, and sets it again, with no load, store or branch between. That can
 * mislead a prfm but not a dc zva, for which QEMU saves every register. */
__attribute__((weak)) void *qemu_get_cpu(int index);
__attribute__((weak)) int aarch64_cpu_gdb_read_register(void *cpu, Array *bytes, int number);

static void fetch_register(unsigned number, Array *bytes) {
    if (qemu_get_cpu && aarch64_cpu_gdb_read_register)
        aarch64_cpu_gdb_read_register(qemu_get_cpu(0), bytes, (int)number);
}
#endif

static bool read_register(unsigned number, uint64_t *value) {
    static Array *bytes;
    bytes = bytes ? g_byte_array_set_size(bytes, 0) : g_byte_array_new();
    fetch_register(number, bytes);
    if (bytes->length != sizeof *value)
        return false;
    memcpy(value, bytes->data, sizeof *value);
    return true;
}

static bool prefetch_offset(uint32_t insn, uint64_t *offset) {
    *offset = flag(insn, 24) ? 8 * field(insn, 10, 12) : (uint64_t)signed_field(insn, 12, 9);
    if (flag(insn, 24) || !flag(insn, 21))
        return true;
    uint64_t index = 0;
    if (field(insn, 16, 5) != 31 && !read_register(field(insn, 16, 5), &index))
        return false;
    if (!flag(insn, 13))
        index = flag(insn, 15) ? (uint64_t)(int32_t)index : (uint32_t)index;
    *offset = index << 3 * field(insn, 12, 1);
    return true;
}

bool hides_access(uint32_t insn) {
    Decoded decoded = decode(insn);
    return decoded.insn_class == CLASS_PREFETCH || decoded.opcode == OPCODE_dc_zva;
}

bool hidden_access(uint64_t pc, uint32_t insn, uint64_t *address, unsigned *size_log2) {
    enum { LINE_LOG2 = 6, PREFETCH_LOG2 = 3 };
    Opcode opcode = decode(insn).opcode;
    uint64_t base = 0, offset = 0;
    bool known = true;
    if (opcode == OPCODE_dc_zva) {
        known = read_register(field(insn, 0, 5), &base);
        base = base >> LINE_LOG2 << LINE_LOG2;
    } else if (opcode == OPCODE_prfm_literal) {
        base = pc + 4 * (uint64_t)signed_field(insn, 5, 19);
    } else {
        known = read_register(field(insn, 5, 5), &base) && prefetch_offset(insn, &offset);
    }
    *address = base + offset;
    *size_log2 = opcode == OPCODE_dc_zva ? LINE_LOG2 : PREFETCH_LOG2;
    return known;
}
