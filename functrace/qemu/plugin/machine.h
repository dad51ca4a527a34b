/* The program's registers and memory, as far as this QEMU shows them. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_PREDICATE_BYTES = 32 };

/* Registers have the numbers that GDB gives them. Call these from an instruction's callback. */
bool register_read(unsigned vcpu, unsigned number, uint64_t *value);
bool register_write(unsigned vcpu, unsigned number, uint64_t value);

/* SVE's predicate `number`, and the bytes in a vector. For the oldest API only. */
bool predicate_read(unsigned vcpu, unsigned number, uint8_t bits[MAX_PREDICATE_BYTES],
                    uint64_t *vector_bytes);

/* QEMU keeps all of the program's memory at one offset within its own. */
void memory_locate(uint64_t address, const void *host);
void *memory_host(uint64_t address);

/* Returns how many bytes were there to read. */
size_t memory_read(uint64_t address, void *bytes, size_t size);

/* Replaces code that QEMU has just translated. */
bool memory_patch_code(uint64_t address, const void *bytes, size_t size);
