#include "functrace/qemu/live_trace.h"

#include "base/paths.h"
#include "functrace/qemu/elf_program.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { READ_END, WRITE_END, PIPE_BYTES = 1 << 20 };

struct LiveTrace {
    RecordOptions options;
    TraceReader *reader;
    int pipe[2];
    pthread_t thread;
    bool running, recorded, stored;
    atomic_bool stop;
    RecordResult result;
    Error error;
};

static bool keep_going(void *context, uint64_t executed) {
    LiveTrace *live = context;
    return !live->stop &&
           (!live->options.keep_going || live->options.keep_going(live->options.context, executed));
}

static void *record(void *context) {
    LiveTrace *live = context;
    RecordOptions options = live->options;
    options.keep_going = keep_going;
    options.context = live;
    options.streamed = true;
    Path path;
    live->recorded = path_format(&path, &live->error, "/dev/fd/%d", live->pipe[WRITE_END]) &&
                     record_program(&options, path.text, &live->result, &live->error);
    close(live->pipe[WRITE_END]);
    return NULL;
}

/* Empties the pipe instead of closing it, so that the recorder never meets SIGPIPE. */
static void stop_recorder(LiveTrace *live) {
    if (!live->running)
        return;
    live->stop = true;
    char unread[1 << 14];
    for (ssize_t got = 1; got > 0 || (got < 0 && errno == EINTR);)
        got = read(live->pipe[READ_END], unread, sizeof unread);
    pthread_join(live->thread, NULL);
    close(live->pipe[READ_END]);
    live->running = false;
}

static bool start_recorder(LiveTrace *live, Error *error) {
    if (pipe2(live->pipe, O_CLOEXEC) != 0)
        return FAIL(error, "cannot make a pipe: %s", strerror(errno));
    fcntl(live->pipe[WRITE_END], F_SETPIPE_SZ, PIPE_BYTES);
    int cause = pthread_create(&live->thread, NULL, record, live);
    live->running = cause == 0;
    if (live->running)
        return true;
    close(live->pipe[READ_END]);
    close(live->pipe[WRITE_END]);
    return FAIL(error, "cannot start a thread: %s", strerror(cause));
}

static void open_streamed(LiveTrace *live, Error *error) {
    Path path;
    if (start_recorder(live, error) &&
        path_format(&path, error, "/dev/fd/%d", live->pipe[READ_END]))
        live->reader = trace_open(path.text, false, error);
}

static void open_stored(LiveTrace *live, Error *error) {
    Path path;
    if (!path_format(&path, error, "%s/tao-XXXXXX", path_temporary_folder()))
        return;
    int file = mkostemp(path.text, O_CLOEXEC);
    if (file < 0) {
        error_set(error, "%s: cannot make a temporary trace: %s", path.text, strerror(errno));
        return;
    }
    close(file);
    live->stored = true;
    live->recorded = record_program(&live->options, path.text, &live->result, error);
    if (live->recorded)
        live->reader = trace_open(path.text, false, error);
    unlink(path.text);
}

LiveTrace *live_trace_open(const RecordOptions *options, Error *error) {
    ElfProgram program;
    if (!elf_program_find(options->command[0], options->sysroot, &program, error))
        return NULL;
    LiveTrace *live = allocate(1, sizeof *live, error);
    if (!live)
        return NULL;
    live->options = *options;
    if (program.needs.markers && !options->skip && !options->count)
        open_stored(live, error);
    else
        open_streamed(live, error);
    if (live->reader)
        return live;
    stop_recorder(live);
    if (!live->recorded && live->error.message[0])
        *error = live->error;
    free(live);
    return NULL;
}

TraceReader *live_trace_reader(LiveTrace *live) {
    return live->reader;
}

bool live_trace_finish(LiveTrace *live, RecordResult *result, Error *error) {
    live->stop = true;
    Slice slice = {.count = 1};
    bool read = true;
    while (!live->stored && read && slice.count)
        read = trace_next(live->reader, SIZE_MAX, &slice, error);
    stop_recorder(live);
    *result = live->result;
    if (!live->recorded)
        *error = live->error;
    return live->recorded && read;
}

void live_trace_close(LiveTrace *live) {
    if (!live)
        return;
    stop_recorder(live);
    trace_close(live->reader);
    free(live);
}
