#include "functrace/qemu/region.h"

static void begin(Region *region, uint64_t row) {
    if (!region->begun)
        *region = (Region){.begun = true, .work_depth = region->work_depth};
    if (!region->parts)
        region->first = row;
    else if (region->open)
        region->stray_rows += row - region->opened;
    region->opened = row;
    region->open = true;
    region->dumped = false;
}

/* With no beginning so far, it ends a region that starts with the program. */
static void end(Region *region, uint64_t row) {
    if (region_paused(region))
        return;
    region->parts = region->begun ? region->parts + 1 : 1;
    region->end = row;
    region->open = false;
}

void region_mark(Region *region, Marker marker, uint64_t row) {
    if (marker == MARKER_DUMP_STATS || marker == MARKER_DUMP_RESET_STATS) {
        region->stray_dumps += region_paused(region) && region->dumped;
        region->dumped = true;
        end(region, row);
    }
    if (marker == MARKER_RESET_STATS || marker == MARKER_DUMP_RESET_STATS)
        begin(region, row);
    if (marker == MARKER_WORK_BEGIN && region->work_depth++ == 0 && !region->open)
        begin(region, row);
    if (marker == MARKER_WORK_END) {
        region->work_depth -= region->work_depth > 0;
        if (!region->work_depth)
            end(region, row);
    }
}

/* After a closed part, what stays open is the program's way out, as after a last dump-reset. */
void region_finish(Region *region, uint64_t rows) {
    if (region->open && !region->parts)
        end(region, rows);
}
