/* The part of QEMU's plugin interface that tao uses, since distributions ship no header for it.
 * The plugin is built once for each oldest version, PLUGIN_API, that some QEMU accepts:
 *   1  up to QEMU 8.2
 *   2  9.0 to 11.0, which can read registers; from version 3, qemu_plugin_insn_data copies, and
 *      from 5 it can write registers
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

enum { QEMU_NO_REGISTERS, QEMU_READS_REGISTERS, QEMU_WRITES_REGISTERS };
enum { QEMU_LOADS_AND_STORES = 3 };

typedef void QemuRunCallback(unsigned vcpu, void *data);
typedef void QemuAccessCallback(unsigned vcpu, uint32_t access, uint64_t address, void *data);

/* The parameters of a callback that the whole plugin registers, and a call that registers one. */
#define UNUSED __attribute__((unused))
#if PLUGIN_API >= 7
#define CALLBACK(...) __VA_ARGS__, UNUSED void *own_data
// NOLINTNEXTLINE(bugprone-macro-parentheses): it is a parameter, not an expression
#define PLAIN_CALLBACK UNUSED void *own_data
#define WITH_DATA(...) __VA_ARGS__, void *data
#define REGISTER(function, id, callback) function(id, callback, NULL)
#else
#define CALLBACK(...) UNUSED QemuId own, __VA_ARGS__
#define PLAIN_CALLBACK UNUSED QemuId own
#define WITH_DATA(...) __VA_ARGS__
#define REGISTER(function, id, callback) function(id, callback)
#endif

typedef void QemuTranslateCallback(CALLBACK(QemuBlock *translated));
typedef void QemuSyscallCallback(CALLBACK(unsigned vcpu, int64_t number, uint64_t a1, uint64_t a2,
                                          uint64_t a3, uint64_t a4, uint64_t a5, uint64_t a6,
                                          uint64_t a7, uint64_t a8));
typedef void QemuReturnCallback(CALLBACK(unsigned vcpu, int64_t number, int64_t result));

/* Drops every callback and all translated code before another block runs, then calls back. */
void qemu_plugin_reset(WITH_DATA(QemuId id, void (*)(PLAIN_CALLBACK)));

void qemu_plugin_register_vcpu_tb_trans_cb(WITH_DATA(QemuId id, QemuTranslateCallback *));
void qemu_plugin_register_vcpu_syscall_cb(WITH_DATA(QemuId id, QemuSyscallCallback *));
void qemu_plugin_register_vcpu_syscall_ret_cb(WITH_DATA(QemuId id, QemuReturnCallback *));
void qemu_plugin_register_vcpu_insn_exec_cb(QemuInsn *, QemuRunCallback *, int flags, void *data);
void qemu_plugin_register_vcpu_mem_cb(QemuInsn *, QemuAccessCallback *, int flags, int kinds,
                                      void *data);

size_t qemu_plugin_tb_n_insns(const QemuBlock *block);
QemuInsn *qemu_plugin_tb_get_insn(const QemuBlock *block, size_t index);
uint64_t qemu_plugin_insn_vaddr(const QemuInsn *insn);
size_t qemu_plugin_insn_size(const QemuInsn *insn);
void *qemu_plugin_insn_haddr(const QemuInsn *insn);
unsigned qemu_plugin_mem_size_shift(uint32_t access);

/* One symbol, under its two signatures. */
const void *qemu_insn_bytes(const QemuInsn *insn) __asm__("qemu_plugin_insn_data");
size_t qemu_insn_copy(const QemuInsn *insn, void *to, size_t size) __asm__("qemu_plugin_insn_data");

EXPORTED extern int qemu_plugin_version;
EXPORTED int qemu_plugin_install(QemuId id, const QemuInfo *info, int argc, char **argv);
