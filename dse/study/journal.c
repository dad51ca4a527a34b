#include "dse/study/journal.h"

#include "base/buffer.h"
#include "base/output.h"
#include "base/paths.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#define MAGIC "tao sweep journal "
#define HEADER MAGIC "%ld %016" PRIx64 "\n"
enum { VERSION = 2, LONGEST_LINE = 256 };

typedef struct Record {
    Point point;
    Metrics metrics;
} Record;

struct Journal {
    FILE *file;
    Path path;
    Metric metrics; /* on a line: version 1 lacks the L3's, and only designs without one fit it */
    Buffer records; /* sorted by point */
};

static int by_point(const void *a, const void *b) {
    const Point *first = a;
    const Point *second = b;
    if (first->design != second->design)
        return first->design < second->design ? -1 : 1;
    return (first->workload > second->workload) - (first->workload < second->workload);
}

static void format_record(const Journal *journal, const Record *record, char line[LONGEST_LINE]) {
    int length =
        sprintf(line, "%" PRIu64 " %" PRIu64, record->point.design, record->point.workload);
    for (Metric metric = 0; metric < journal->metrics; metric++)
        length += sprintf(line + length, " %.17g", record->metrics.of[metric]);
    sprintf(line + length, " %08lx\n", crc32(0, (const Bytef *)line, (uInt)length));
}

/* A line counts only if writing it again gives the same bytes, checksum and all. */
static bool parse_record(const Journal *journal, char *line, Record *record) {
    char *rest = line;
    record->point.design = strtoull(rest, &rest, 10);
    record->point.workload = strtoull(rest, &rest, 10);
    for (Metric metric = 0; metric < journal->metrics; metric++)
        record->metrics.of[metric] = strtod(rest, &rest);
    char expected[LONGEST_LINE];
    format_record(journal, record, expected);
    return strcmp(line, expected) == 0;
}

static bool flush(Journal *journal, Error *error) {
    return output_flush(journal->file) ||
           FAIL(error, "%s: cannot write: %s", journal->path.text, strerror(errno));
}

static bool read_records(Journal *journal, Error *error) {
    char line[LONGEST_LINE];
    bool torn = false;
    while (fgets(line, sizeof line, journal->file)) {
        Record record = {0};
        torn = !strchr(line, '\n');
        if (parse_record(journal, line, &record) &&
            !buffer_append(&journal->records, &record, sizeof record, error))
            return false;
    }
    if (journal->records.size)
        qsort(journal->records.data, journal_count(journal), sizeof(Record), by_point);
    if (torn)
        fputc('\n', journal->file);
    return true;
}

static bool read_or_start(Journal *journal, uint64_t fingerprint, Error *error) {
    const char *path = journal->path.text;
    struct stat status;
    if (fstat(fileno(journal->file), &status) != 0 || !S_ISREG(status.st_mode))
        return FAIL(error, "%s: a journal must be a regular file", path);
    if (flock(fileno(journal->file), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return FAIL(error, "%s: another sweep is using this journal", path);
    char line[LONGEST_LINE];
    journal->metrics = JSON_METRICS;
    if (!fgets(line, sizeof line, journal->file)) {
        fprintf(journal->file, HEADER, (long)VERSION, fingerprint);
        return true;
    }
    if (strncmp(line, MAGIC, strlen(MAGIC)) != 0)
        return FAIL(error, "%s: is not a sweep's journal", path);
    long version = strtol(line + strlen(MAGIC), NULL, 10);
    if (version < 1 || version > VERSION)
        return FAIL(error, "%s: the journal has format version %ld, and this tao reads up to %d",
                    path, version, VERSION);
    journal->metrics = version == 1 ? MAIN_METRICS : JSON_METRICS;
    char header[LONGEST_LINE];
    snprintf(header, sizeof header, HEADER, version, fingerprint);
    if (strcmp(line, header) != 0)
        return FAIL(error,
                    "%s: is the journal of another sweep: the traces, designs, model, mode or "
                    "version of tao differ",
                    path);
    return read_records(journal, error);
}

Journal *journal_open(const char *path, uint64_t fingerprint, Error *error) {
    Journal *journal = allocate(1, sizeof *journal, error);
    if (journal && path_format(&journal->path, error, "%s", path)) {
        journal->file = fopen(path, "a+e");
        if (!journal->file)
            error_set(error, "%s: cannot open: %s", path, strerror(errno));
        else if (read_or_start(journal, fingerprint, error) && flush(journal, error))
            return journal;
    }
    journal_close(journal, false);
    return NULL;
}

void journal_close(Journal *journal, bool remove) {
    if (!journal)
        return;
    if (remove)
        unlink(journal->path.text);
    if (journal->file)
        fclose(journal->file);
    free(journal->records.data);
    free(journal);
}

size_t journal_count(const Journal *journal) {
    return journal->records.size / sizeof(Record);
}

bool journal_find(const Journal *journal, Point point, Metrics *metrics) {
    const Record *record = NULL;
    if (journal->records.size)
        record = bsearch(&point, journal->records.data, journal_count(journal), sizeof *record,
                         by_point);
    if (record)
        *metrics = record->metrics;
    return record != NULL;
}

bool journal_add(Journal *journal, Point point, const Metrics *metrics, Error *error) {
    char line[LONGEST_LINE];
    format_record(journal, &(Record){point, *metrics}, line);
    fputs(line, journal->file);
    return flush(journal, error);
}
