#include "base/paths.h"

#include "base/util.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool path_format(Path *path, Error *error, const char *format, ...) {
    Path result;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= sizeof result.text)
        return FAIL(error, "%.60s...: the path is too long", result.text);
    *path = result;
    return true;
}

bool path_same_file(const char *first, const char *second) {
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* The folder of the program or shared library that holds this code. */
static bool own_folder(Path *folder) {
    static const char anchor = 0;
    Dl_info info;
    struct link_map *object = NULL;
    bool library = dladdr1(&anchor, &info, (void **)&object, RTLD_DL_LINKMAP) && *object->l_name;
    if (!realpath(library ? object->l_name : "/proc/self/exe", folder->text))
        return false;
    *strrchr(folder->text, '/') = '\0';
    return true;
}

bool path_shipped(const char *relative, Path *path, Error *error) {
    static const char *const places[] = {"data", BIN_TO_DATA, LIB_TO_DATA, ".", BIN_TO_MODULES};
    Path folder, candidate;
    if (!own_folder(&folder))
        return FAIL(error, "%s: cannot tell where tao is installed", relative);
    for (size_t i = 0; i < COUNT_OF(places); i++)
        if (path_format(&candidate, error, "%s/%s/%s", folder.text, places[i], relative) &&
            realpath(candidate.text, path->text))
            return true;
    return FAIL(error, "%s: not among the files installed with tao", relative);
}

static bool make_folders(Path path, Error *error) {
    for (char *c = path.text + 1;; c++) {
        char kept = *c;
        if (kept != '/' && kept != '\0')
            continue;
        *c = '\0';
        if (mkdir(path.text, 0700) != 0 && errno != EEXIST)
            return FAIL(error, "%s: cannot create the folder: %s", path.text, strerror(errno));
        if (kept == '\0')
            return true;
        *c = kept;
    }
}

/* tao's folder under the one that `variable` names, or else under `usual` in the user's home. */
static bool user_folder(const char *variable, const char *usual, const char *purpose, Path *path,
                        Error *error) {
    const char *named = getenv(variable), *home = getenv("HOME");
    if (named && *named)
        return path_format(path, error, "%s/tao", named);
    struct passwd entry, *user = NULL;
    char strings[4096];
    if (!home || !*home) {
        if (getpwuid_r(getuid(), &entry, strings, sizeof strings, &user) != 0 || !user)
            return FAIL(error, "no place for %s: set %s or HOME", purpose, variable);
        home = user->pw_dir;
    }
    return path_format(path, error, "%s/%s/tao", home, usual);
}

bool path_user_store(bool create, Path *path, Error *error) {
    return user_folder("XDG_DATA_HOME", ".local/share", "your models", path, error) &&
           (!create || make_folders(*path, error));
}

bool path_user_cache(Path *path, Error *error) {
    return user_folder("XDG_CACHE_HOME", ".cache", "a cache", path, error) &&
           make_folders(*path, error);
}

bool path_spares_input(const char *output, const char *input, Error *error) {
    return !path_same_file(output, input) ||
           FAIL(error, "%s: the output would replace an input", output);
}

const char *path_temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}
