#include "uarch/core/cycle/state/wrong_path.h"

void wrong_path_begin(WrongPath *path, uint64_t row) {
    path->number++;
    path->row = row;
    path->count = path->named = path->unknown = 0;
    path->right_is_read = false;
}

void wrong_path_cut(WrongPath *path, unsigned index) {
    if (index >= path->count)
        return;
    path->count = index + 1;
    if (path->named > path->count)
        path->named = 0;
}

uint64_t wrong_path_stride(WrongPath *path, const Code *code) {
    if (!code->steady)
        return 0;
    WrongStride *stride = &path->strides[code->site->id % WRONG_PATH_STRIDES];
    if (stride->path != path->number || stride->code != code)
        *stride = (WrongStride){path->number, code->last_address, code};
    return stride->address += (uint64_t)(int64_t)code->stride;
}

static void read_right_path(WrongPath *path, Position from) {
    if (!path->right_is_read)
        right_path_begin(&path->right, from, RIGHT_PATH_ROWS, &path->right_memory);
    path->right_is_read = true;
}

static void name_through(WrongPath *path, unsigned index) {
    if (!path->named) {
        path->registers = (Names){0};
        named_memory_clear(&path->memory);
    }
    for (; path->named <= index; path->named++) {
        const Site *site = path->sites[path->named];
        if (!site)
            continue;
        path->bases[path->named] = name_base(&path->registers, site);
        path->names[path->named] =
            name_through_memory(&path->registers, &path->memory, site, path->bases[path->named]);
    }
}

uint64_t wrong_path_address(WrongPath *path, Position from, unsigned index) {
    if (index >= path->count)
        return 0;
    read_right_path(path, from);
    name_through(path, index);
    return right_path_address(&path->right, path->sites[index], path->names[index],
                              path->bases[index]);
}

uint64_t wrong_path_next_pc(WrongPath *path, Position from, unsigned index) {
    if (index >= path->count)
        return 0;
    read_right_path(path, from);
    if (!right_path_may_hold(&path->right, path->sites[index]))
        return 0;
    name_through(path, index);
    return right_path_recall(&path->right, path->names[index]);
}
