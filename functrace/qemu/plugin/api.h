/* The part of QEMU's plugin interface that tao uses, since distributions ship no header for it.
 * The plugin is built once for each oldest version, PLUGIN_API, that some QEMU accepts:
 *   1  up to QEMU 8.2
 *   2  9.0 to 11.0, which can read registers; from version 3, qemu_plugin_insn_data copies
 *   7  from 11.1, whose callbacks take user data instead of the plugin's id */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define EXPORTED __attribute__((visibility("default")))

typedef uint64_t QemuId;
typedef struct QemuBlock QemuBlock;
typedef struct QemuInsn QemuInsn;

/* QEMU's has more members after these. */
typedef struct QemuInfo {
    const char *target_name;
    int oldest_api, api;
} QemuInfo;

enum { QEMU_NO_REGISTERS = 0, QEMU_READS_REGISTERS = 1, QEMU_LOADS_AND_STORES = 3 };

typedef void QemuRunCallback(unsigned vcpu, void *data);
typedef void QemuAccessCallback(unsigned vcpu, uint32_t access, uint64_t address, void *data);

#if PLUGIN_API >= 7
#define TRANSLATE_PARAMETERS QemuBlock *translated, __attribute__((unused)) void *data
#define EXIT_PARAMETERS __attribute__((unused)) void *own_data
void qemu_plugin_register_vcpu_tb_trans_cb(QemuId id, void (*)(TRANSLATE_PARAMETERS), void *data);
#define REGISTER_TRANSLATE(id, callback) qemu_plugin_register_vcpu_tb_trans_cb(id, callback, NULL)
#else
#define TRANSLATE_PARAMETERS __attribute__((unused)) QemuId own, QemuBlock *translated
#define EXIT_PARAMETERS __attribute__((unused)) QemuId own, __attribute__((unused)) void *own_data
void qemu_plugin_register_vcpu_tb_trans_cb(QemuId id, void (*)(TRANSLATE_PARAMETERS));
#define REGISTER_TRANSLATE qemu_plugin_register_vcpu_tb_trans_cb
#endif

void qemu_plugin_register_atexit_cb(QemuId id, void (*)(EXIT_PARAMETERS), void *data);
void qemu_plugin_register_vcpu_tb_exec_cb(QemuBlock *, QemuRunCallback *, int flags, void *data);
void qemu_plugin_register_vcpu_insn_exec_cb(QemuInsn *, QemuRunCallback *, int flags, void *data);
void qemu_plugin_register_vcpu_mem_cb(QemuInsn *, QemuAccessCallback *, int flags, int kinds,
                                      void *data);

size_t qemu_plugin_tb_n_insns(const QemuBlock *block);
uint64_t qemu_plugin_tb_vaddr(const QemuBlock *block);
QemuInsn *qemu_plugin_tb_get_insn(const QemuBlock *block, size_t index);
void *qemu_plugin_insn_haddr(const QemuInsn *insn);
unsigned qemu_plugin_mem_size_shift(uint32_t access);

/* One symbol, under its two signatures. */
const void *qemu_insn_bytes(const QemuInsn *insn) __asm__("qemu_plugin_insn_data");
size_t qemu_insn_copy(const QemuInsn *insn, void *to, size_t size) __asm__("qemu_plugin_insn_data");

EXPORTED extern int qemu_plugin_version;
EXPORTED int qemu_plugin_install(QemuId id, const QemuInfo *info, int argc, char **argv);
