#include "transfer/data/holdout.h"

#include "base/util.h"

#include <stdlib.h>

enum { ONE_IN = 5 };

ProgramName program_name(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    return (ProgramName){name, (int)strcspn(name, ".")};
}

static int compare_names(const void *left, const void *right) {
    const ProgramName *a = left, *b = right;
    int order = strncmp(a->text, b->text, (size_t)MIN(a->length, b->length));
    return order ? order : a->length - b->length;
}

bool program_is(ProgramName a, ProgramName b) {
    return !compare_names(&a, &b);
}

static size_t mark(const ExampleRequest *request, ProgramName name, bool *held_out) {
    size_t marked = 0;
    for (size_t i = 0; i < request->trace_count; i++) {
        if (program_is(name, program_name(request->traces[i].path))) {
            held_out[i] = true;
            marked++;
        }
    }
    return marked;
}

static bool mark_named(const ExampleRequest *request, bool *held_out, Error *error) {
    const char *list = request->leave_out;
    do {
        ProgramName name = {list, (int)strcspn(list, ",")};
        if (!mark(request, name, held_out))
            return FAIL(error, "--leave-out: no trace is named '%.*s'", name.length, name.text);
        list += name.length;
    } while (*list++);
    return true;
}

bool holdout_choose(const ExampleRequest *request, bool *held_out, Error *error) {
    if (request->leave_out)
        return mark_named(request, held_out, error);
    ProgramName *names = allocate(request->trace_count, sizeof *names, error);
    if (!names)
        return false;
    for (size_t i = 0; i < request->trace_count; i++)
        names[i] = program_name(request->traces[i].path);
    qsort(names, request->trace_count, sizeof *names, compare_names);
    for (size_t i = 0, programs = 0; i < request->trace_count; i++)
        if ((!i || compare_names(&names[i - 1], &names[i])) && ++programs % ONE_IN == 0)
            mark(request, names[i], held_out);
    free(names);
    return true;
}
