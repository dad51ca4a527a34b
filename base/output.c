#include "base/output.h"

#include "base/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_LINKS = 40, NAME_ATTEMPTS = 1000, COPY_BYTES = 1 << 15 };

/* The draft has no name until it is whole, so a killed process leaves nothing behind. */
struct Output {
    FILE *file;
    bool direct; /* a device, pipe or open descriptor: there is nothing to replace */
    Path given, target;
};

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* `name`, in the folder that holds `path`. */
static bool beside(const Path *path, const char *name, Path *result) {
    Path joined;
    int length = snprintf(joined.text, sizeof joined.text, "%.*s%s",
                          name[0] == '/' ? 0 : folder_length(path->text), path->text, name);
    if (length < 0 || (size_t)length >= sizeof joined.text) {
        errno = ENAMETOOLONG;
        return false;
    }
    *result = joined;
    return true;
}

static bool draft_name(const Path *target, Path *draft) {
    static atomic_uint serial;
    char name[48];
    snprintf(name, sizeof name, ".tao-%d-%u.tmp", (int)getpid(), atomic_fetch_add(&serial, 1));
    return beside(target, name, draft);
}

/* The descriptor that the path stands for, or -1. /dev/stdout is a link to one of these. */
static int descriptor_named(const char *path) {
    if (strcmp(path, "-") == 0)
        return STDOUT_FILENO;
    if (strncmp(path, "/dev/fd/", 8) != 0 && strncmp(path, "/proc/self/fd/", 14) != 0)
        return -1;
    const char *digits = path + folder_length(path);
    char *end;
    long number = strtol(digits, &end, 10);
    return end > digits && end - digits < 9 && !*end ? (int)number : -1;
}

/* Unlike realpath, this follows a link to a file that does not exist yet. */
static bool follow_links(Path *path) {
    for (int i = 0; i < MAX_LINKS; i++) {
        Path link = {0};
        if (descriptor_named(path->text) >= 0 ||
            readlink(path->text, link.text, sizeof link.text - 1) < 0)
            return true;
        if (!beside(path, link.text, path))
            return false;
    }
    errno = ELOOP;
    return false;
}

static int create_named(const Path *target, Path *draft) {
    for (int i = 0; i < NAME_ATTEMPTS && draft_name(target, draft); i++) {
        int descriptor = open(draft->text, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
    return -1;
}

static int create_nameless(const Path *target) {
    Path path;
    if (!beside(target, ".", &path))
        return -1;
    int descriptor = open(path.text, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor < 0 && (descriptor = create_named(target, &path)) >= 0)
        unlink(path.text);
    return descriptor;
}

static int open_descriptor(Output *output) {
    if (!follow_links(&output->target))
        return -1;
    const char *path = output->target.text;
    struct stat status;
    output->direct = true;
    if (descriptor_named(path) >= 0)
        return fcntl(descriptor_named(path), F_DUPFD_CLOEXEC, 0);
    if (stat(path, &status) != 0) {
        if (errno != ENOENT || !*path)
            return -1;
    } else if (!S_ISREG(status.st_mode)) {
        return open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    } else if (access(path, W_OK) != 0) {
        return -1;
    }
    output->direct = false;
    return create_nameless(&output->target);
}

static bool cannot_write(const char *path, Error *error) {
    return FAIL(error, "%s: cannot write: %s", path, strerror(errno ? errno : EIO));
}

Output *output_open(const char *path, Error *error) {
    Output *output = allocate(1, sizeof *output, error);
    if (!output || !path_format(&output->given, error, "%s", path)) {
        free(output);
        return NULL;
    }
    output->target = output->given;
    int descriptor = open_descriptor(output);
    if (descriptor >= 0 && (output->file = fdopen(descriptor, "wb")))
        return output;
    cannot_write(path, error);
    if (descriptor >= 0)
        close(descriptor);
    free(output);
    return NULL;
}

FILE *output_file(Output *output) {
    return output->file;
}

/* Gives the draft the permissions of the file that it replaces, and puts it on the disk. */
static bool settle(int descriptor, const Path *target) {
    struct stat status;
    if (stat(target->text, &status) == 0)
        fchmod(descriptor, status.st_mode & 0777);
    return fsync(descriptor) == 0 || errno == EINVAL;
}

static bool link_draft(int descriptor, const Path *target, Path *draft) {
    char source[32];
    snprintf(source, sizeof source, "/proc/self/fd/%d", descriptor);
    return draft_name(target, draft) &&
           linkat(AT_FDCWD, source, AT_FDCWD, draft->text, AT_SYMLINK_FOLLOW) == 0;
}

static bool copy_bytes(int from, int to) {
    char buffer[COPY_BYTES];
    for (off_t offset = 0;;) {
        ssize_t count = pread(from, buffer, sizeof buffer, offset);
        if (count == 0)
            return true;
        if (count < 0 || (count = write(to, buffer, (size_t)count)) < 0)
            return false;
        offset += count;
    }
}

static bool discard(const Path *draft) {
    int cause = errno;
    unlink(draft->text);
    errno = cause;
    return false;
}

/* For file systems that cannot name a nameless file, such as NFS. */
static bool copy_to_named(int descriptor, const Path *target, Path *draft) {
    int copy = create_named(target, draft);
    if (copy < 0)
        return false;
    bool copied = copy_bytes(descriptor, copy) && settle(copy, target);
    return (close(copy) == 0 && copied) || discard(draft);
}

static bool publish(int descriptor, const Path *target) {
    Path draft;
    if (!settle(descriptor, target) ||
        !(link_draft(descriptor, target, &draft) || copy_to_named(descriptor, target, &draft)))
        return false;
    return rename(draft.text, target->text) == 0 || discard(&draft);
}

bool output_flush(FILE *file) {
    errno = 0;
    if (fflush(file) != 0)
        return false;
    if (!ferror(file))
        return true;
    /* An earlier write failed and stdio forgot why. One more byte finds the cause. */
    errno = 0;
    fputc('\n', file);
    if (fflush(file) == 0)
        errno = EIO;
    return false;
}

/* Unless `written`, errno has the cause. */
static bool finish(Output *output, bool written, Error *error) {
    bool done = written && output_flush(output->file) &&
                (output->direct || publish(fileno(output->file), &output->target));
    if (!done)
        cannot_write(output->given.text, error);
    output_abandon(output);
    return done;
}

bool output_commit(Output *output, Error *error) {
    return finish(output, true, error);
}

void output_abandon(Output *output) {
    if (!output)
        return;
    fclose(output->file);
    free(output);
}

bool output_write_all(const char *path, const void *bytes, size_t size, Error *error) {
    Output *output = output_open(path, error);
    return output && finish(output, !size || fwrite(bytes, 1, size, output->file) == size, error);
}

bool output_copy(const char *path, int descriptor, Error *error) {
    Output *output = output_open(path, error);
    return output && finish(output, copy_bytes(descriptor, fileno(output->file)), error);
}
