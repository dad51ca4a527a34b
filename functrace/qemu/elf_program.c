#include "functrace/qemu/elf_program.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WHAT_IS_TRACED "tao traces AArch64, x86-64 and 64-bit RISC-V"

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool program_search(const char **folders, const char *name, Path *path) {
    while (*folders && **folders) {
        const char *folder = *folders;
        int length = (int)strcspn(folder, ":");
        *folders += length + (folder[length] == ':');
        Error too_long;
        if (length && path_format(path, &too_long, "%.*s/%s", length, folder, name) &&
            access(path->text, X_OK) == 0 && !is_folder(path->text))
            return true;
    }
    return false;
}

static bool locate(const char *name, Path *path, Error *error) {
    const char *folders = strchr(name, '/') ? NULL : getenv("PATH");
    return program_search(&folders, name, path) || path_format(path, error, "%s", name);
}

static const char *machine_name(unsigned machine) {
    switch (machine) {
    case EM_386:
        return "32-bit x86";
    case EM_ARM:
        return "32-bit Arm";
    default:
        return "another processor";
    }
}

static bool check_header(Elf *elf, const char *path, const Target **target, Error *error) {
    GElf_Ehdr header;
    if (!gelf_getehdr(elf, &header))
        return FAIL(error, "%s: not an ELF program; if it is source code, compile it first", path);
    *target = target_of_machine(header.e_machine);
    if (!*target)
        return FAIL(error, "%s: built for %s, and " WHAT_IS_TRACED, path,
                    machine_name(header.e_machine));
    if (header.e_ident[EI_DATA] != ELFDATA2LSB || header.e_ident[EI_CLASS] != ELFCLASS64)
        return FAIL(error, "%s: not little-endian with 64-bit pointers, and " WHAT_IS_TRACED, path);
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

static bool check_contents(int file, ElfProgram *program, Path *loader, Error *error) {
    const char *path = program->path.text;
    struct stat status;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return FAIL(error, "%s: not a regular file, so not a program", path);
    elf_version(EV_CURRENT);
    Elf *elf = elf_begin(file, ELF_C_READ_MMAP, NULL);
    bool ok = check_header(elf, path, &program->target, error) &&
              check_segments(elf, path, loader, error);
    if (ok)
        program->needs = elf_needs(elf, program->target->isa);
    elf_end(elf);
    if (ok && access(path, X_OK) != 0)
        return FAIL(error, "%s: not executable: run chmod +x on it", path);
    if (ok && program->needs.avx512)
        return FAIL(error, "%s: built for x86-64-v4, so it " NEEDS_AVX512, path);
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
        program->sysroot = program->target->sysroot;
    Path inside;
    if (!path_format(&inside, error, "%s%s", program->sysroot, loader))
        return false;
    return access(inside.text, R_OK) == 0 ||
           FAIL(error,
                "%s: its loader %s is not under %s: give --sysroot, install %s, or link with "
                "-static",
                program->path.text, loader, program->sysroot, program->target->libc_package);
}

static bool find_file(const char *name, ElfProgram *program, Error *error) {
    if (!locate(name, &program->path, error) ||
        !script_read(program->path.text, &program->interpreter, error))
        return false;
    if (!program->interpreter.count)
        return true;
    program->script = program->path;
    return locate(interpreter_word(&program->interpreter, 0), &program->path, error);
}

static bool check_file(const char *sysroot, ElfProgram *program, Error *error) {
    int file = open(program->path.text, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return FAIL(error, "%s: cannot open the program: %s", program->path.text, strerror(errno));
    Path loader = {{0}};
    bool ok = check_contents(file, program, &loader, error);
    close(file);
    program->has_loader = loader.text[0];
    return ok && choose_sysroot(sysroot, loader.text, program, error);
}

bool elf_program_find(const char *name, const char *sysroot, ElfProgram *program, Error *error) {
    *program = (ElfProgram){0};
    if (!find_file(name, program, error))
        return false;
    bool ok = check_file(sysroot, program, error);
    if (!ok && program->interpreter.count)
        error_prefix(error, "%s: its interpreter", name);
    return ok;
}
