/* The names of C++ and Rust functions, as their authors wrote them. */
#pragma once
#include <stddef.h>

/* Any other name is copied as it is. Either is cut to fit `size`, which is at least 1. */
void demangle(const char *symbol, char *name, size_t size);
