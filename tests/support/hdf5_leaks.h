/* For a test that reads damaged HDF5 files: HDF5 1.10 leaks an object's header when its checksum is
 * wrong. */
#pragma once

// NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,readability-identifier-naming)
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void) {
    return "leak:H5FL__malloc";
}
