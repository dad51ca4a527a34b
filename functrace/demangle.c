#include "functrace/demangle.h"

#include "base/util.h"

#include <setjmp.h>
#include <stdio.h>
#include <string.h>

#define HAVE_DECL_BASENAME 1 /* or libiberty declares its own */
#include <libiberty/demangle.h>

typedef struct Printer {
    char *name;
    size_t length, size;
    jmp_buf *when_full;
} Printer;

static void print(const char *text, size_t length, void *context) {
    Printer *printer = context;
    size_t kept = MIN(length, printer->size - 1 - printer->length);
    memcpy(printer->name + printer->length, text, kept);
    printer->length += kept;
    printer->name[printer->length] = '\0';
    if (kept < length && printer->when_full)
        longjmp(*printer->when_full, 1);
}

/* A short symbol can stand for gigabytes of nested templates, so printing stops once the name is
 * full. The C++ demangler keeps everything on the stack, so nothing leaks. */
static int demangle_cpp(const char *symbol, char *name, size_t size) {
    jmp_buf when_full;
    if (setjmp(when_full))
        return 1;
    return cplus_demangle_v3_callback(symbol, DMGL_PARAMS | DMGL_ANSI, print,
                                      &(Printer){name, 0, size, &when_full});
}

/* Rust's older names are also valid C++, so Rust goes first. */
void demangle(const char *symbol, char *name, size_t size) {
    if (!rust_demangle_callback(symbol, 0, print, &(Printer){name, 0, size, NULL}) &&
        !demangle_cpp(symbol, name, size))
        snprintf(name, size, "%s", symbol);
}
