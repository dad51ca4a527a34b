#include "base/h5_columns.h"

#include "base/h5.h"
#include "base/output.h"
#include "base/paths.h"

#include <errno.h>
#include <hdf5.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct H5Columns {
    int draft; /* the same nameless file that HDF5 writes */
    hid_t id;
    size_t count;
    H5Column columns[H5_MAX_COLUMNS];
    hid_t arrays[H5_MAX_COLUMNS];
    hsize_t rows[H5_MAX_COLUMNS];
};

static bool cannot_draft(Error *error) {
    return FAIL(error, "%s: cannot write a temporary file: %s", path_temporary_folder(),
                strerror(errno ? errno : EIO));
}

static hid_t type_of(const H5Column *column) {
    switch (column->value_size) {
    case 1:
        return column->is_signed ? H5T_NATIVE_INT8 : H5T_NATIVE_UINT8;
    case 2:
        return column->is_signed ? H5T_NATIVE_INT16 : H5T_NATIVE_UINT16;
    case 4:
        return column->is_signed ? H5T_NATIVE_INT32 : H5T_NATIVE_UINT32;
    default:
        return column->is_signed ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
    }
}

static int rank_of(const H5Column *column) {
    return column->width > 1 ? 2 : 1;
}

static hid_t create_array(hid_t root, const H5Column *column) {
    const hsize_t empty[2] = {0, column->width}, most[2] = {H5S_UNLIMITED, column->width};
    const hsize_t chunk[2] = {H5_CHUNK_ROWS, column->width};
    hid_t space = H5Screate_simple(rank_of(column), empty, most);
    hid_t links = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_create_intermediate_group(links, true);
    H5Pset_obj_track_times(creation, false);
    H5Pset_chunk(creation, rank_of(column), chunk);
    H5Pset_shuffle(creation);
    H5Pset_deflate(creation, 1);
    H5Pset_fletcher32(creation);
    hid_t array =
        H5Dcreate2(root, column->name, type_of(column), space, links, creation, H5P_DEFAULT);
    H5Pclose(creation);
    H5Pclose(links);
    H5Sclose(space);
    return array;
}

static bool write_attributes(hid_t root, int64_t format_version, const char *const *texts) {
    hid_t text = H5Tcopy(H5T_C_S1);
    bool ok = h5_write_attribute(root, "format_version", H5T_NATIVE_INT64, &format_version);
    for (; ok && *texts; texts += 2)
        ok = H5Tset_size(text, strlen(texts[1]) + 1) >= 0 &&
             h5_write_attribute(root, texts[0], text, texts[1]);
    H5Tclose(text);
    return ok;
}

H5Columns *h5_columns_create(const H5Column *columns, size_t count, int64_t format_version,
                             const char *const *texts, Error *error) {
    Path draft;
    if (!path_format(&draft, error, "%s/tao-XXXXXX", path_temporary_folder()))
        return NULL;
    H5Columns *file = allocate(1, sizeof *file, error);
    if (!file)
        return NULL;
    h5_lock();
    file->draft = mkstemp(draft.text);
    file->id =
        file->draft < 0 ? -1 : H5Fcreate(draft.text, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    if (file->draft >= 0)
        unlink(draft.text);
    bool ok = file->id >= 0 && write_attributes(file->id, format_version, texts);
    for (; ok && file->count < count; file->count++) {
        file->columns[file->count] = columns[file->count];
        file->arrays[file->count] = create_array(file->id, &columns[file->count]);
        ok = file->arrays[file->count] >= 0;
    }
    if (ok)
        return file;
    cannot_draft(error);
    h5_columns_finish(file, NULL, error);
    return NULL;
}

bool h5_columns_append(H5Columns *file, size_t column, const void *values, size_t rows,
                       Error *error) {
    const H5Column *shape = &file->columns[column];
    const hsize_t start[2] = {file->rows[column], 0}, added[2] = {rows, shape->width};
    const hsize_t extent[2] = {file->rows[column] += rows, shape->width};
    hid_t array = file->arrays[column];
    H5Dset_extent(array, extent);
    hid_t target = H5Dget_space(array), source = H5Screate_simple(rank_of(shape), added, NULL);
    bool ok = H5Sselect_hyperslab(target, H5S_SELECT_SET, start, NULL, added, NULL) >= 0 &&
              H5Dwrite(array, type_of(shape), source, target, H5P_DEFAULT, values) >= 0;
    H5Sclose(source);
    H5Sclose(target);
    return ok || cannot_draft(error);
}

bool h5_columns_finish(H5Columns *file, const char *path, Error *error) {
    bool closed = true;
    for (size_t i = 0; i < file->count; i++)
        closed &= H5Dclose(file->arrays[i]) >= 0;
    closed &= H5Fclose(file->id) >= 0;
    h5_unlock();
    bool ok = !path || (closed ? output_copy(path, file->draft, error) : cannot_draft(error));
    if (file->draft >= 0)
        close(file->draft);
    free(file);
    return ok;
}
