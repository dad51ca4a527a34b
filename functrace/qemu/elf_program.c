#include "functrace/qemu/elf_program.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CROSS_SYSROOT "/usr/aarch64-linux-gnu"
#define HOW_TO_BUILD "build it with aarch64-linux-gnu-gcc (Debian: gcc-aarch64-linux-gnu)"

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static bool locate(const char *name, Path *path, Error *error) {
    const char *folders = strchr(name, '/') ? NULL : getenv("PATH");
    while (folders && *folders) {
        int length = (int)strcspn(folders, ":");
        if (length && path_format(path, error, "%.*s/%s", length, folders, name) &&
            access(path->text, X_OK) == 0 && !is_folder(path->text))
            return true;
        folders += length + (folders[length] == ':');
    }
    return path_format(path, error, "%s", name);
}

static const char *machine_name(unsigned machine) {
    switch (machine) {
    case EM_X86_64:
        return "x86-64";
    case EM_386:
        return "x86";
    case EM_ARM:
        return "32-bit Arm";
    case EM_RISCV:
        return "RISC-V";
    default:
        return "another processor";
    }
}

static bool check_header(Elf *elf, const char *path, Error *error) {
    GElf_Ehdr header;
    if (!gelf_getehdr(elf, &header))
        return FAIL(error, "%s: not an ELF program; if it is source code, " HOW_TO_BUILD, path);
    if (header.e_machine != EM_AARCH64)
        return FAIL(error, "%s: built for %s, and tao traces AArch64: " HOW_TO_BUILD, path,
                    machine_name(header.e_machine));
    if (header.e_ident[EI_DATA] != ELFDATA2LSB || header.e_ident[EI_CLASS] != ELFCLASS64)
        return FAIL(error, "%s: not little-endian with 64-bit pointers: " HOW_TO_BUILD, path);
    if ((header.e_type != ET_EXEC && header.e_type != ET_DYN) || !header.e_entry)
        return FAIL(error, "%s: an object file or a library: link it into a program", path);
    return true;
}

/* Leaves `loader` empty for a static program. */
static bool check_segments(Elf *elf, const char *path, Path *loader, Error *error) {
    size_t count = 0, size = 0;
    const char *bytes = elf_rawfile(elf, &size);
    if (!bytes || elf_getphdrnum(elf, &count) != 0 || !count)
        return FAIL(error, "%s: the program is damaged or cut short", path);
    for (size_t i = 0; i < count; i++) {
        GElf_Phdr segment;
        if (!gelf_getphdr(elf, (int)i, &segment) ||
            (segment.p_filesz &&
             (segment.p_offset > size || segment.p_filesz > size - segment.p_offset)))
            return FAIL(error, "%s: the program is damaged or cut short", path);
        if (segment.p_type == PT_INTERP && segment.p_filesz &&
            segment.p_filesz < sizeof loader->text)
            memcpy(loader->text, bytes + segment.p_offset, segment.p_filesz);
    }
    return true;
}

static bool check_contents(int file, const char *path, Path *loader, Error *error) {
    struct stat status;
    char start[2];
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return FAIL(error, "%s: not a regular file, so not a program", path);
    if (pread(file, start, sizeof start, 0) == sizeof start && !memcmp(start, "#!", sizeof start))
        return FAIL(error,
                    "%s: a script: trace an AArch64 build of its interpreter, with the script as "
                    "an argument",
                    path);
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(file, ELF_C_READ_MMAP, NULL);
    bool ok = check_header(elf, path, error) && check_segments(elf, path, loader, error);
    elf_end(elf);
    if (ok && access(path, X_OK) != 0)
        return FAIL(error, "%s: not executable: run chmod +x on it", path);
    return ok;
}

static bool choose_sysroot(const char *asked, const char *loader, ElfProgram *program,
                           Error *error) {
    if (asked && !is_folder(asked))
        return FAIL(error, "%s: the sysroot is not a folder", asked);
    program->sysroot = asked ? asked : getenv("QEMU_LD_PREFIX");
    if (!*loader || access(loader, R_OK) == 0)
        return true;
    if (!program->sysroot)
        program->sysroot = CROSS_SYSROOT;
    Path inside;
    if (!path_format(&inside, error, "%s%s", program->sysroot, loader))
        return false;
    return access(inside.text, R_OK) == 0 ||
           FAIL(error,
                "%s: its loader %s is not under %s: give --sysroot, install libc6-arm64-cross, or "
                "link with -static",
                program->path.text, loader, program->sysroot);
}

bool elf_program_find(const char *name, const char *sysroot, ElfProgram *program, Error *error) {
    if (!locate(name, &program->path, error))
        return false;
    int file = open(program->path.text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return FAIL(error, "%s: cannot open the program: %s", name, strerror(errno));
    Path loader = {{0}};
    bool ok = check_contents(file, program->path.text, &loader, error);
    close(file);
    return ok && choose_sysroot(sysroot, loader.text, program, error);
}
