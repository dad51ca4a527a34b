#include "cli/ranks.h"

#include "cli/command.h"
#include "cli/progress.h"

#include <stdio.h>

int ranks_finish(Cluster *cluster, bool succeeded, Error *error) {
    progress_clear();
    if (succeeded) {
        fflush(stdout);
        cluster_leave(cluster);
        return EXIT_OK;
    }
    if (cluster)
        error_prefix(error, "rank %d", cluster_rank(cluster));
    int status = command_fail(error);
    cluster_abort(cluster, status);
    return status;
}
