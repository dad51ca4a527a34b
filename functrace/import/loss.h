/* What it costs that a trace's source had no encodings. */
#pragma once
#include "functrace/format/trace.h"

#include <math.h>

/* Nine times in ten, the CPI lies within this share of what the whole trace would give: the figures
 * of results/foreign.md. NAN for a kind of trace that was not measured there. */
static inline double trace_loss_margin(const TraceInfo *info) {
    if (!info->lacks)
        return 0;
    if (info->isa == ISA_AARCH64)
        return info->lacks & LACKS_CLASSES ? 0.153 : 0.096;
    return info->isa == ISA_X86_64 ? 0.331 : NAN;
}
