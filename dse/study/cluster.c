#include "dse/study/cluster.h"

#include "base/paths.h"
#include "dse/mpi/module.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zlib.h>

struct Cluster {
    const MpiModule *mpi;
    pthread_mutex_t lock;
    int rank, size;
};

static long environment_number(const char *name) {
    const char *value = getenv(name);
    return value ? strtol(value, NULL, 10) : -1;
}

/* Slurm's tasks are ranks only if its PMIx plugin, or a PMI one, joins them: under a plain srun
 * each works alone. SLURM_NTASKS would not do either, since a batch script has it too. */
static long launched_ranks(void) {
    if (environment_number("TAO_MPI") == 0)
        return 1;
    long ranks = environment_number("OMPI_COMM_WORLD_SIZE");
    if (ranks > 0)
        return ranks;
    return getenv("PMIX_RANK") || getenv("PMI_RANK") ? environment_number("SLURM_STEP_NUM_TASKS")
                                                     : 1;
}

static const MpiModule *open_module(Error *error) {
    Path path;
    if (!path_shipped("tao-mpi.so", &path, error)) {
        error_set(error, "this tao was built without MPI: install Open MPI's headers and build "
                         "again, or set TAO_MPI=0 to let each rank work alone");
        return NULL;
    }
    /* Open MPI's own plugins look for its symbols globally. */
    void *library = dlopen(path.text, RTLD_NOW | RTLD_GLOBAL);
    const MpiModule *mpi = library ? dlsym(library, "tao_mpi_module") : NULL;
    if (mpi && mpi->version == MPI_MODULE_VERSION)
        return mpi;
    error_set(error, "%s: %s", path.text, mpi ? "is of another version of tao" : dlerror());
    return NULL;
}

/* Ranks that were given different work would wait for each other, or mix their results. */
static bool check_arguments(Cluster *cluster, int argc, char **argv, Error *error) {
    uLong own = 0;
    for (int i = 1; i < argc; i++)
        own = crc32_z(own, (const Bytef *)argv[i], strlen(argv[i]) + 1);
    if (cluster->rank > 0) {
        cluster_send(cluster, 0, &own, sizeof own);
        return true;
    }
    for (int rank = 1; rank < cluster->size; rank++) {
        size_t size = 0;
        uLong *theirs = cluster_receive(cluster, rank, &size, error);
        if (!theirs)
            return false;
        bool same = size == sizeof own && *theirs == own;
        free(theirs);
        if (!same)
            return FAIL(error,
                        "ranks 0 and %d were given different arguments; set TAO_MPI=0 to let each "
                        "rank work alone",
                        rank);
    }
    return true;
}

bool cluster_join(int argc, char **argv, Cluster **cluster, Error *error) {
    *cluster = NULL;
    long launched = launched_ranks();
    if (launched < 2)
        return true;
    Cluster joined = {.mpi = open_module(error), .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!joined.mpi)
        return false;
    if (!joined.mpi->start(&joined.rank, &joined.size))
        return FAIL(error, "MPI did not start with support for threads");
    if (joined.size != launched)
        return FAIL(error, "%ld ranks were started but MPI sees %d; try srun --mpi=pmix", launched,
                    joined.size);
    *cluster = allocate(1, sizeof **cluster, error);
    if (!*cluster)
        return false;
    **cluster = joined;
    return check_arguments(*cluster, argc, argv, error);
}

void cluster_leave(Cluster *cluster) {
    if (cluster)
        cluster->mpi->finish();
    free(cluster);
}

void cluster_abort(Cluster *cluster, int status) {
    if (cluster)
        cluster->mpi->abort(status);
}

int cluster_rank(const Cluster *cluster) {
    return cluster ? cluster->rank : 0;
}

int cluster_size(const Cluster *cluster) {
    return cluster ? cluster->size : 1;
}

void cluster_send(Cluster *cluster, int to, const void *bytes, size_t size) {
    pthread_mutex_lock(&cluster->lock);
    cluster->mpi->send(to, bytes, size);
    pthread_mutex_unlock(&cluster->lock);
}

/* MPI's own wait spins, which would take a core from a rank that still has work. */
void cluster_pause(void) {
    nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
}

void *cluster_receive(Cluster *cluster, int from, size_t *size, Error *error) {
    pthread_mutex_lock(&cluster->lock);
    while (!cluster->mpi->probe(&from, size)) {
        pthread_mutex_unlock(&cluster->lock);
        cluster_pause();
        pthread_mutex_lock(&cluster->lock);
    }
    void *bytes = allocate(*size + 1, 1, error);
    if (bytes)
        cluster->mpi->receive(from, bytes, *size);
    pthread_mutex_unlock(&cluster->lock);
    return bytes;
}

bool cluster_poll(Cluster *cluster, void *bytes, size_t size) {
    if (!cluster)
        return false;
    int from = ANY_RANK;
    size_t waiting = 0;
    pthread_mutex_lock(&cluster->lock);
    bool found = cluster->mpi->probe(&from, &waiting);
    if (found)
        cluster->mpi->receive(from, bytes, size);
    pthread_mutex_unlock(&cluster->lock);
    return found;
}
