#include "base/h5.h"

#include "base/output.h"

#include <errno.h>
#include <hdf5.h>
#include <math.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { FIRST_CHECKSUMMED_LAYOUT = 2 };

struct H5File {
    hid_t id;
    bool reading, failed;
    Error failure;
    char path[4096];
    void *image; /* of a created file, once it is closed */
    size_t image_size;
};

static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

/* The settings of a program that embeds tao and uses HDF5 itself. Under the lock. */
static struct {
    bool present;
    H5E_auto2_t printer;
    void *printer_context;
    unsigned plugins;
} host;

void h5_share_with_host(void) {
    pthread_mutex_lock(&library_lock);
    host.present = true;
    pthread_mutex_unlock(&library_lock);
}

void h5_lock(void) {
    pthread_mutex_lock(&library_lock);
    if (host.present) {
        H5Eget_auto2(H5E_DEFAULT, &host.printer, &host.printer_context);
        H5PLget_loading_state(&host.plugins);
    } else {
        /* After a failed open, the library's exit handler prints complaints of its own. */
        H5dont_atexit();
    }
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    H5PLset_loading_state(0);
}

void h5_unlock(void) {
    if (host.present) {
        H5PLset_loading_state(host.plugins);
        H5Eset_auto2(H5E_DEFAULT, host.printer, host.printer_context);
    }
    pthread_mutex_unlock(&library_lock);
}

void h5_refuse(H5File *file, const char *format, ...) {
    char cause[sizeof file->failure.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!file->failed)
        error_set(&file->failure, "%s: %s", file->path, cause);
    file->failed = true;
}

bool h5_failed(const H5File *file) {
    return file->failed;
}

bool h5_is_reading(const H5File *file) {
    return file->reading;
}

/* H5Fget_file_image leaves a wrong checksum in 1.10, so the driver's own buffer is kept. */
static void *image_resize(void *image, size_t size, H5FD_file_image_op_t operation, void *context) {
    H5File *file = context;
    (void)operation;
    void *resized = realloc(image, size);
    if (resized) {
        file->image = resized;
        file->image_size = size;
    }
    return resized;
}

static herr_t image_keep(void *image, H5FD_file_image_op_t operation, void *context) {
    (void)image, (void)operation, (void)context;
    return 0;
}

static void *context_share(void *context) {
    return context;
}

static herr_t context_keep(void *context) {
    (void)context;
    return 0;
}

/* No file can have this name, which the memory driver would otherwise try to open. */
static const char NAMELESS[] = "/dev/null/memory";

H5File *h5_create(Error *error) {
    H5File *file = allocate(1, sizeof *file, error);
    if (!file)
        return NULL;
    h5_lock();
    H5FD_file_image_callbacks_t callbacks = {.image_realloc = image_resize,
                                             .image_free = image_keep,
                                             .udata_copy = context_share,
                                             .udata_free = context_keep,
                                             .udata = file};
    hid_t access = H5Pcreate(H5P_FILE_ACCESS), creation = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_fapl_core(access, 512, false);
    H5Pset_file_image_callbacks(access, &callbacks);
    H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
    H5Pset_obj_track_times(creation, false);
    file->id = H5Fcreate(NAMELESS, H5F_ACC_TRUNC, creation, access);
    H5Pclose(access);
    H5Pclose(creation);
    snprintf(file->path, sizeof file->path, "HDF5");
    if (file->id < 0)
        h5_refuse(file, "cannot make a file in memory");
    return file;
}

/* HDF5's first layout has no checksums, and the library believes whatever sizes it finds there. */
static bool check_superblock(const char *image, size_t size, Error *error) {
    static const char signature[8] = "\x89HDF\r\n\x1a\n";
    if (size <= sizeof signature || memcmp(image, signature, sizeof signature) != 0)
        return FAIL(error, "byte 0: not an HDF5 file, so not a model");
    return (uint8_t)image[sizeof signature] >= FIRST_CHECKSUMMED_LAYOUT ||
           FAIL(error, "byte 8: HDF5 without checksums, such as a dataset, so not a tao model");
}

static void *read_image(const char *path, size_t *size, Error *error) {
    FILE *input = fopen(path, "rb");
    struct stat status;
    char *image = NULL;
    if (!input || fstat(fileno(input), &status))
        error_set(error, "%s", strerror(errno));
    else if (!S_ISREG(status.st_mode))
        error_set(error, "not a regular file");
    else if (!status.st_size)
        error_set(error, "the file is empty");
    else if (status.st_size > H5_MAX_BYTES)
        error_set(error, "larger than the limit of %d MiB for a model", H5_MAX_BYTES >> 20);
    else
        image = allocate(*size = (size_t)status.st_size, 1, error);
    if (image)
        *size = fread(image, 1, *size, input);
    if (image && !check_superblock(image, *size, error)) {
        free(image);
        image = NULL;
    }
    if (input)
        fclose(input);
    if (!image)
        error_prefix(error, "%s", path);
    return image;
}

H5File *h5_open(const char *path, Error *error) {
    size_t size = 0;
    void *image = read_image(path, &size, error);
    H5File *file = image ? allocate(1, sizeof *file, error) : NULL;
    if (file) {
        h5_lock();
        hid_t access = H5Pcreate(H5P_FILE_ACCESS);
        H5Pset_fapl_core(access, 512, false);
        H5Pset_file_image(access, image, size);
        file->id = H5Fopen(NAMELESS, H5F_ACC_RDONLY, access);
        file->reading = true;
        H5Pclose(access);
        snprintf(file->path, sizeof file->path, "%s", path);
        if (file->id < 0)
            h5_refuse(file, "HDF5 header: the file is damaged or cut short");
    }
    free(image);
    return file;
}

bool h5_save(H5File *file, const char *path, Error *error) {
    if (file->id >= 0 && H5Fclose(file->id) < 0)
        h5_refuse(file, "cannot close the file");
    h5_unlock();
    bool ok = !file->failed;
    if (!ok)
        *error = file->failure;
    else if (path)
        ok = output_write_all(path, file->image, file->image_size, error);
    free(file->image);
    free(file);
    return ok;
}

bool h5_close(H5File *file, Error *error) {
    return h5_save(file, NULL, error);
}

bool h5_write_attribute(int64_t root, const char *name, int64_t type, const void *value) {
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(root, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    bool ok = H5Awrite(attribute, type, value) >= 0;
    H5Aclose(attribute);
    H5Sclose(space);
    return ok;
}

/* Only fixed sizes are read: HDF5 keeps values of varying size in a heap with no checksum. */
static bool read_attribute(hid_t root, const char *name, hid_t type, void *value) {
    hid_t attribute = H5Aopen(root, name, H5P_DEFAULT);
    hid_t space = H5Aget_space(attribute), stored = H5Aget_type(attribute);
    bool ok = H5Sget_simple_extent_npoints(space) == 1 &&
              H5Tget_class(stored) == H5Tget_class(type) && !H5Tis_variable_str(stored) &&
              H5Tget_size(stored) <= H5Tget_size(type) && H5Aread(attribute, type, value) >= 0;
    H5Tclose(stored);
    H5Sclose(space);
    H5Aclose(attribute);
    return ok;
}

static void attribute(H5File *file, const char *name, hid_t type, void *value) {
    if (!file->failed && !(file->reading ? read_attribute(file->id, name, type, value)
                                         : h5_write_attribute(file->id, name, type, value)))
        h5_refuse(file, "attribute %s: missing, damaged or of the wrong type", name);
}

bool h5_has(const H5File *file, const char *name) {
    return !file->failed && (!file->reading || H5Aexists(file->id, name) > 0);
}

void h5_integer(H5File *file, const char *name, int64_t *value) {
    attribute(file, name, H5T_NATIVE_INT64, value);
}

void h5_real(H5File *file, const char *name, double *value) {
    attribute(file, name, H5T_NATIVE_DOUBLE, value);
}

void h5_text(H5File *file, const char *name, char *text, size_t capacity) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, file->reading ? capacity : strlen(text) + 1);
    attribute(file, name, type, text);
    H5Tclose(type);
    if (file->reading)
        text[file->failed ? 0 : capacity - 1] = 0;
}

int64_t h5_format(H5File *file, const char *kind, int64_t version) {
    char stored_kind[64];
    int64_t stored_version = version;
    snprintf(stored_kind, sizeof stored_kind, "%s", kind);
    if (!file->failed && file->reading && H5Aexists(file->id, "format") == 0)
        h5_refuse(file, "attribute format: missing, so this HDF5 file is not a %s", kind);
    h5_text(file, "format", stored_kind, sizeof stored_kind);
    if (strcmp(stored_kind, kind) != 0)
        h5_refuse(file, "attribute format: this is a %s, not a %s", stored_kind, kind);
    h5_integer(file, "format_version", &stored_version);
    if (stored_version < 1 || stored_version > version)
        h5_refuse(file, "attribute format_version: %lld, but this tao reads up to %lld",
                  (long long)stored_version, (long long)version);
    return file->failed ? version : stored_version;
}

/* The groups that HDF5 makes by itself on the way to an array would hold the time. */
static void create_groups(hid_t root, const char *name) {
    hid_t creation = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_obj_track_times(creation, false);
    for (const char *slash = name; (slash = strchr(slash + 1, '/'));) {
        char path[128];
        snprintf(path, sizeof path, "%.*s", (int)(slash - name), name);
        if (H5Lexists(root, path, H5P_DEFAULT) == 0)
            H5Gclose(H5Gcreate2(root, path, H5P_DEFAULT, creation, H5P_DEFAULT));
    }
    H5Pclose(creation);
}

static bool write_array(hid_t root, const char *name, hid_t type, const hsize_t shape[2],
                        const void *values) {
    hid_t space = H5Screate_simple(2, shape, NULL);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    create_groups(root, name);
    H5Pset_obj_track_times(creation, false);
    H5Pset_chunk(creation, 2, shape);
    H5Pset_fletcher32(creation);
    hid_t array = H5Dcreate2(root, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    bool ok = H5Dwrite(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
    H5Dclose(array);
    H5Pclose(creation);
    H5Sclose(space);
    return ok;
}

/* Whether each step of the name is a hard link, which cannot lead out of the file. */
static bool is_inside(hid_t root, const char *name) {
    char path[128];
    for (size_t end = 0; end < sizeof path; end++) {
        path[end] = 0;
        H5L_info_t link;
        if ((name[end] == '/' || !name[end]) &&
            (H5Lget_info(root, path, &link, H5P_DEFAULT) < 0 || link.type != H5L_TYPE_HARD))
            return false;
        if (!name[end])
            return true;
        path[end] = name[end];
    }
    return false;
}

/* A single chunk rules out external and virtual storage, and bounds the memory. */
static bool is_one_chunk(hid_t array, hid_t type, const hsize_t shape[2]) {
    hid_t creation = H5Dget_create_plist(array), stored = H5Dget_type(array);
    hsize_t chunk[2], extent[2];
    bool ok = H5Pget_layout(creation) == H5D_CHUNKED && !H5Pget_external_count(creation) &&
              H5Pget_chunk(creation, 2, chunk) == 2 && !memcmp(chunk, shape, sizeof chunk) &&
              H5Pget_nfilters(creation) == 1 &&
              H5Pget_filter_by_id2(creation, H5Z_FILTER_FLETCHER32, NULL, NULL, NULL, 0, NULL,
                                   NULL) >= 0 &&
              H5Tequal(stored, type) > 0 &&
              H5Dget_storage_size(array) == shape[0] * shape[1] * H5Tget_size(type) + 4;
    H5Tclose(stored);
    H5Pclose(creation);
    if (!ok)
        return false;
    hid_t space = H5Dget_space(array);
    ok = H5Sget_simple_extent_ndims(space) == 2 &&
         H5Sget_simple_extent_dims(space, extent, NULL) == 2 &&
         !memcmp(extent, shape, sizeof extent);
    H5Sclose(space);
    return ok;
}

static void read_array(H5File *file, const char *name, hid_t type, const hsize_t shape[2],
                       void *values) {
    if (!is_inside(file->id, name)) {
        h5_refuse(file, "dataset %s: missing, damaged or a link to elsewhere", name);
        return;
    }
    hid_t array = H5Dopen2(file->id, name, H5P_DEFAULT);
    if (!is_one_chunk(array, type, shape))
        h5_refuse(file, "dataset %s: damaged, or not one checksummed chunk of %llu x %llu", name,
                  (unsigned long long)shape[0], (unsigned long long)shape[1]);
    else if (H5Dread(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0)
        h5_refuse(file, "dataset %s: damaged (wrong checksum)", name);
    H5Dclose(array);
}

static void array(H5File *file, const char *name, hid_t type, size_t rows, size_t columns,
                  void *values) {
    const hsize_t shape[2] = {rows, columns};
    if (file->failed)
        return;
    if (file->reading)
        read_array(file, name, type, shape, values);
    else if (!write_array(file->id, name, type, shape, values))
        h5_refuse(file, "dataset %s: cannot be written", name);
}

void h5_floats(H5File *file, const char *name, size_t rows, size_t columns, float *values) {
    array(file, name, H5T_NATIVE_FLOAT, rows, columns, values);
    for (size_t i = 0; i < rows * columns && !file->failed; i++)
        if (!isfinite(values[i]))
            h5_refuse(file, "dataset %s: value %zu is not finite", name, i);
}

void h5_bytes(H5File *file, const char *name, size_t count, uint8_t *values) {
    array(file, name, H5T_NATIVE_UINT8, 1, count, values);
}
