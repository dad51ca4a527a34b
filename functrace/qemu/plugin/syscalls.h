/* Watches the program's system calls for threads, `exec`, and what differs from run to run. */
#pragma once
#include "functrace/isa/isa.h"
#include "functrace/qemu/plugin/api.h"

void syscalls_watch(QemuId id, Isa isa);
