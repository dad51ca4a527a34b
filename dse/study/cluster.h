/* The processes of one MPI job. MPI lives in a module that is opened only under a launcher. */
#pragma once
#include "base/error.h"

#include <stdint.h>

/* NULL stands for a process on its own: rank 0 of 1. */
typedef struct Cluster Cluster;

/* Sets `cluster` to NULL unless mpirun or srun started several ranks and TAO_MPI is not 0. Every
 * rank must have been given the same arguments. After a failure, call cluster_abort. */
bool cluster_join(int argc, char **argv, Cluster **cluster, Error *error);

/* Waits for the other ranks, and frees `cluster`. */
void cluster_leave(Cluster *cluster);

/* Ends every rank of the job with this exit status. Returns only if `cluster` is NULL. */
void cluster_abort(Cluster *cluster, int status);

int cluster_rank(const Cluster *cluster);
int cluster_size(const Cluster *cluster);

/* Messages between two ranks keep their order. Any thread may call these. */
void cluster_send(Cluster *cluster, int to, const void *bytes, size_t size);

/* Waits for the next message from a rank, and returns it for free(). */
void *cluster_receive(Cluster *cluster, int from, size_t *size, Error *error);

/* If any rank has sent a message, which must be `size` bytes long, takes it and returns true. */
bool cluster_poll(Cluster *cluster, void *bytes, size_t size);

/* Sleeps briefly, between polls. */
void cluster_pause(void);
