#include "uarch/front_end.h"

void front_end_init(FrontEnd *front, const Design *design) {
    *front = (FrontEnd){.fetch_width = design->fetch_width,
                        .width = design->core.decode_width,
                        .queue_size = design->core.fetch_queue,
                        .line = NO_LINE,
                        .rename_blocked = CYCLE_NEVER,
                        .decode_blocked = CYCLE_NEVER};
}

void front_end_redirect(FrontEnd *front, Cycle cycle) {
    if (front->line_ready >= cycle)
        front->line = NO_LINE;
    front->fetch = (Stage){cycle, 0};
}

void front_end_squash(FrontEnd *front, Cycle cycle, Cycle blocked, Cycle unblocked) {
    front_end_redirect(front, cycle);
    front->send = front->decode = (Stage){0, 0};
    front->rename = (Stage){unblocked, 0};
    front->rename_blocked = blocked < unblocked ? blocked : CYCLE_NEVER;
    front->decode_blocked = CYCLE_NEVER;
    for (unsigned back = 1; back <= (unsigned)front->queue_size; back++)
        front->left_queue[(front->fetched - back) % MAX_QUEUE] = 0;
}
