#include "uarch/metric.h"

const MetricInfo METRICS[METRIC_COUNT] = {
    [METRIC_CYCLES] = {"cpi", "CPI", "cycles", "cycles", LABEL_TIMING},
    [METRIC_BRANCH] = {"branch_mpki", "branch MPKI", "mispredicts", "mispredicts",
                       LABEL_MISPREDICT},
    [METRIC_L1D] = {"l1d_mpki", "L1D MPKI", "l1d_misses", "L1D misses", LABEL_DLEVEL},
    [METRIC_L2] = {"l2_mpki", "L2 MPKI", "l2_misses", "L2 misses", LABEL_DLEVEL},
    [METRIC_L1I] = {"l1i_mpki", "L1I MPKI", "l1i_misses", "L1I misses", LABEL_ILEVEL},
    [METRIC_L3] = {"l3_mpki", "L3 MPKI", "l3_misses", "L3 misses", LABEL_L3},
    [METRIC_TLB] = {"tlb_mpki", "TLB MPKI", "tlb_misses", "TLB misses", LABEL_TLB},
};
