#include "cli/progress.h"

#include "base/number.h"
#include "base/threads.h"
#include "base/util.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { BAR_WIDTH = 20, DEFAULT_COLUMNS = 80, MAX_LINE = 256 };
static const double REDRAW_SECONDS = 0.2;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    char task[64];
    double started, first_share, last_share, drawn;
    bool visible;
} bar;

static ShortText time_left(double share, double now) {
    ShortText result = {""};
    double gained = share - bar.first_share, spent = now - bar.started;
    if (gained <= 0 || spent < 1)
        return result;
    long left = (long)MIN(spent * (1 - share) / gained + 1, 1e7);
    if (left >= 3600)
        snprintf(result.text, sizeof result.text, ", %ldh%02ldm left", left / 3600, left / 60 % 60);
    else
        snprintf(result.text, sizeof result.text, ", %ldm%02lds left", left / 60, left % 60);
    return result;
}

static int terminal_columns(void) {
    struct winsize size = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    return size.ws_col ? size.ws_col : DEFAULT_COLUMNS;
}

static void draw(const char *task, double share, const char *detail, double now) {
    char line[MAX_LINE], cells[BAR_WIDTH + 1] = "";
    if (share >= 0) {
        memset(cells, '#', (size_t)(share * BAR_WIDTH));
        snprintf(line, sizeof line, "%s [%-*s] %3.0f%%%s  %s", task, BAR_WIDTH, cells, 100 * share,
                 time_left(share, now).text, detail);
    } else {
        snprintf(line, sizeof line, "%s  %s", task, detail);
    }
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = '?';
    fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, line);
    bar.visible = true;
}

void progress_show(const char *task, double share_done, const char *detail) {
    double now = seconds_now(), share = share_done > 1 ? 1 : share_done;
    pthread_mutex_lock(&lock);
    if (strncmp(task, bar.task, sizeof bar.task - 1) != 0 || share < bar.last_share - 0.5) {
        snprintf(bar.task, sizeof bar.task, "%s", task);
        bar.started = now;
        bar.first_share = share;
    }
    bar.last_share = share;
    if (bar.drawn == 0)
        bar.drawn = now; /* quick jobs show no bar */
    if (now - bar.drawn >= REDRAW_SECONDS) {
        bar.drawn = now;
        if (isatty(STDERR_FILENO))
            draw(task, share, detail ? detail : "", now);
    }
    pthread_mutex_unlock(&lock);
}

void progress_clear(void) {
    pthread_mutex_lock(&lock);
    if (bar.visible)
        fputs("\r\033[K", stderr);
    bar.visible = false;
    pthread_mutex_unlock(&lock);
}

static bool watch(void *context, const char *task, double share_done, const char *detail) {
    (void)context;
    progress_show(task, share_done, detail);
    return true;
}

const Watcher progress_watcher = {watch, NULL};
