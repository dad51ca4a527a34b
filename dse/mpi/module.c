#include "dse/mpi/module.h"

#include <limits.h>
#include <mpi.h>

static bool start(int *rank, int *size) {
    int provided = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided) != MPI_SUCCESS)
        return false;
    MPI_Comm_rank(MPI_COMM_WORLD, rank);
    MPI_Comm_size(MPI_COMM_WORLD, size);
    return provided >= MPI_THREAD_SERIALIZED;
}

static void finish(void) {
    MPI_Finalize();
}

static void abort_job(int status) {
    MPI_Abort(MPI_COMM_WORLD, status);
}

static void send_bytes(int to, const void *bytes, size_t size) {
    /* MPI refuses a negative count, and says so. */
    MPI_Send(bytes, size > INT_MAX ? -1 : (int)size, MPI_BYTE, to, 0, MPI_COMM_WORLD);
}

static bool probe(int *from, size_t *size) {
    int waiting = 0;
    int count = 0;
    MPI_Status status;
    MPI_Iprobe(*from == ANY_RANK ? MPI_ANY_SOURCE : *from, 0, MPI_COMM_WORLD, &waiting, &status);
    if (!waiting)
        return false;
    MPI_Get_count(&status, MPI_BYTE, &count);
    *from = status.MPI_SOURCE;
    *size = (size_t)count;
    return true;
}

static void receive_bytes(int from, void *bytes, size_t size) {
    MPI_Recv(bytes, (int)size, MPI_BYTE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

__attribute__((visibility("default"))) const MpiModule tao_mpi_module = {
    MPI_MODULE_VERSION, start, finish, abort_job, send_bytes, probe, receive_bytes};
