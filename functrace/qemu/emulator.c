#include "functrace/qemu/emulator.h"

#include "base/util.h"
#include "functrace/qemu/child.h"
#include "functrace/qemu/qemu_ring.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* "qemu-aarch64 version 7.2.22 (Debian ...)", where some builds add to the name. */
static bool ask_version(const Target *target, Emulator *emulator, Error *error) {
    ChildAnswer answer;
    if (!child_ask((const char *[]){emulator->path.text, "--version", NULL}, -1, &answer, error))
        return false;
    char start[64];
    snprintf(start, sizeof start, "%s version ", strchr(target->emulator, '-'));
    const char *found = strstr(answer.text, start);
    if (!found)
        return FAIL(error, "%s: not QEMU's user-mode emulator for %s", emulator->path.text,
                    target->title);
    found += strlen(start);
    snprintf(emulator->version, sizeof emulator->version, "%.*s", (int)strspn(found, "0123456789."),
             found);
    return true;
}

/* QEMU splits the option at commas, unless they are doubled. */
static bool name_plugin(const char *name, Path *option, Error *error) {
    Path plugin;
    if (!path_shipped(name, &plugin, error))
        return false;
    char escaped[2 * sizeof plugin.text], *end = escaped;
    for (const char *c = plugin.text; *c; *end++ = *c++)
        if (*c == ',')
            *end++ = ',';
    *end = '\0';
    return path_format(option, error, "file=%s", escaped);
}

static bool explain_no_plugin(const Emulator *emulator, Error *error) {
    Path script;
    if (!path_shipped("fetch-qemu", &script, error))
        return false;
    return FAIL(error,
                "%s: version %s cannot load tao's plugin, which needs a QEMU that is dynamically "
                "linked and has plugins enabled. On Debian 13, whose qemu-user is static, run %s "
                "once to unpack Debian 12's where tao looks; or give one with --qemu",
                emulator->path.text, emulator->version, script.text);
}

/* QEMU loads plugins before it opens the program, so the probe need name none that exists. */
static bool choose_plugin(Emulator *emulator, Error *error) {
    static const char *const plugins[] = {"tao_qemu_api1.so", "tao_qemu_api2.so",
                                          "tao_qemu_api7.so"};
    for (size_t i = 0; i < COUNT_OF(plugins); i++) {
        Path option;
        ChildAnswer answer;
        const char *command[] = {emulator->path.text, "-plugin", option.text, "/dev/null", NULL};
        if (!name_plugin(plugins[i], &emulator->plugin, error) ||
            !path_format(&option, error, "%s,probe=on", emulator->plugin.text) ||
            !child_ask(command, -1, &answer, error))
            return false;
        if (answer.exit_status == PLUGIN_LOADS)
            return true;
    }
    return explain_no_plugin(emulator, error);
}

static bool works(const Target *target, Emulator *emulator, Error *error) {
    return ask_version(target, emulator, error) && choose_plugin(emulator, error);
}

/* Leaves the first failure in `error`, and sets `tried` if there was one. */
static bool search(const char *folders, const Target *target, Emulator *emulator, bool *tried,
                   Error *error) {
    while (program_search(&folders, target->emulator, &emulator->path)) {
        Error later;
        if (works(target, emulator, *tried ? &later : error))
            return true;
        *tried = true;
    }
    return false;
}

bool emulator_find(const char *name, const ElfProgram *program, Emulator *emulator, Error *error) {
    const Target *target = program->target;
    if (name)
        return path_format(&emulator->path, error, "%s", name) && works(target, emulator, error);
    bool tried = false;
    if (search(getenv("PATH"), target, emulator, &tried, error))
        return true;
    /* Where fetch-qemu puts it, and where Debian does, for those who run with no PATH. */
    Path store, folders;
    Error no_store;
    if (!path_user_store(false, &store, &no_store))
        store = (Path){"/usr/local/share/tao"};
    if (path_format(&folders, &no_store, "%s/qemu:/usr/local/share/tao/qemu%s", store.text,
                    getenv("PATH") ? "" : ":/usr/bin") &&
        search(folders.text, target, emulator, &tried, error))
        return true;
    return !tried && FAIL(error,
                          "%s: not found: install QEMU (Debian and Ubuntu: apt install "
                          "qemu-user), or give --qemu",
                          target->emulator);
}

/* Runs a program that exits with DCZID_EL0, whose low bits are log2 of the block's words. */
bool emulator_zeroed_block(const Emulator *emulator, const char *cpu, uint32_t *bytes,
                           Error *error) {
    enum { BASE = 0x400000, ANSWERED = 0x40 };
    struct Probe {
        Elf64_Ehdr header;
        Elf64_Phdr segment;
        uint32_t code[4];
    } probe = {
        {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
         .e_type = ET_EXEC,
         .e_machine = EM_AARCH64,
         .e_version = EV_CURRENT,
         .e_entry = BASE + offsetof(struct Probe, code),
         .e_phoff = offsetof(struct Probe, segment),
         .e_ehsize = sizeof(Elf64_Ehdr),
         .e_phentsize = sizeof(Elf64_Phdr),
         .e_phnum = 1},
        {PT_LOAD, PF_R | PF_X, 0, BASE, BASE, sizeof probe, sizeof probe, BASE},
        /* mrs x0, dczid_el0; add x0, x0, ANSWERED; mov x8, 93; svc 0 */
        {0xd53b00e0, 0x91000000 | ANSWERED << 10, 0xd2800ba8, 0xd4000001},
    };
    int file = memfd_create("tao-probe", MFD_CLOEXEC);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    ChildAnswer answer;
    bool ok = (write(file, &probe, sizeof probe) == sizeof probe ||
               FAIL(error, "cannot share memory with QEMU: %s", strerror(errno))) &&
              child_ask((const char *[]){emulator->path.text, "-cpu", cpu, path, NULL}, file,
                        &answer, error);
    if (file >= 0)
        close(file);
    if (ok && (answer.exit_status & ~0x1f) != ANSWERED)
        return FAIL(error, "%s: cannot run a program on the CPU %s: %.*s", emulator->path.text, cpu,
                    (int)strcspn(answer.text, "\n"), answer.text);
    *bytes = ok ? 4U << (answer.exit_status & 0xf) : 0;
    return ok;
}
