/* A design with every default filled in: what a core is built from. */
#pragma once
#include "functrace/isa/isa.h"
#include "functrace/isa/op_class.h"
#include "uarch/design/design.h"
#include "uarch/design/parameters.h"
#include "uarch/design/plugin.h"

enum { MAX_ISSUE_QUEUES = 16, MAX_UNIT_GROUPS = 24, MAX_PREFETCHERS = 4 };

#define PARAMETER_FIELD(name, ...) int32_t name;

typedef struct PipelineSpec {
    int32_t fetch_width, decode_width, issue_width, commit_width;
    int32_t squash_width; /* 0: all at once */
    int32_t fetch_queue, rob_size, load_queue, store_queue;
    int32_t rename_to_execute, trap_latency, forward_latency, store_set_period, wrong_path_loads;
    PIPELINE_PARAMETERS(PARAMETER_FIELD)
} PipelineSpec;

/* Like units. */
typedef struct UnitGroup {
    int32_t count;
    uint64_t classes; /* bit c: it runs OpClass c */
} UnitGroup;

/* As in gem5, a class has one latency in a queue: the longest of its units'. Every class but
 * OPCLASS_NONE has a unit in some queue. */
typedef struct IssueQueueSpec {
    int32_t entries, group_count;
    UnitGroup groups[MAX_UNIT_GROUPS];
    int32_t latency[OPCLASS_COUNT]; /* 0: no unit of this queue runs it */
    bool pipelined[OPCLASS_COUNT];
} IssueQueueSpec;

typedef struct BtbSpec {
    BTB_PARAMETERS(PARAMETER_FIELD)
    PluginChoice policy;
} BtbSpec;

typedef struct IndirectSpec {
    INDIRECT_PARAMETERS(PARAMETER_FIELD)
} IndirectSpec;

typedef struct BranchSpec {
    BRANCH_PARAMETERS(PARAMETER_FIELD)
    PluginChoice predictor;
    BtbSpec btb;
    IndirectSpec indirect;
} BranchSpec;

typedef enum CacheId { CACHE_L1I, CACHE_L1D, CACHE_L2, CACHE_L3, CACHE_IDS } CacheId;
typedef enum Clusivity { MOSTLY_INCLUSIVE, MOSTLY_EXCLUSIVE } Clusivity;

/* An absent cache is all zeros. */
typedef struct CacheSpec {
    int32_t size, assoc;
    CACHE_PARAMETERS(PARAMETER_FIELD)
    PluginChoice policy;
    int32_t prefetcher_count;
    PluginChoice prefetchers[MAX_PREFETCHERS];
} CacheSpec;

/* Named for what lies behind it. That of an absent cache is all zeros. */
typedef enum BusId { BUS_L2, BUS_L3, BUS_MEMORY, BUS_IDS } BusId;

typedef struct BusSpec {
    BUS_PARAMETERS(PARAMETER_FIELD)
} BusSpec;

/* Row, rank, bank, column and channel, from an address's high bits to its low ones. */
typedef enum DramMapping { MAP_RO_RA_BA_CH_CO, MAP_RO_RA_BA_CO_CH, MAP_RO_CO_RA_BA_CH } DramMapping;
typedef enum PagePolicy {
    PAGE_OPEN,
    PAGE_OPEN_ADAPTIVE,
    PAGE_CLOSE,
    PAGE_CLOSE_ADAPTIVE
} PagePolicy;
typedef enum DramScheduler { SCHEDULE_FCFS, SCHEDULE_FRFCFS } DramScheduler;

typedef struct DramSpec {
    int32_t simple; /* a latency and a bandwidth, with no banks */
    DRAM_PARAMETERS(PARAMETER_FIELD)
    CONTROLLER_PARAMETERS(PARAMETER_FIELD)
} DramSpec;

typedef struct Machine {
    int32_t gem5;  /* whose behaviour, where they differ: 24 or 25 */
    int32_t clock; /* the core's period in picoseconds */
    int32_t line_size, frame_run;
    PipelineSpec core;
    int32_t queue_count;
    IssueQueueSpec queues[MAX_ISSUE_QUEUES];
    BranchSpec branch;
    CacheSpec caches[CACHE_IDS];
    BusSpec buses[BUS_IDS];
    DramSpec dram;
    TlbShape dtlb, itlb;
    int32_t tlb_miss_latency;
} Machine;

/* The design has passed design_check. `branch.shift` and `core.tso` suit the ISA unless the design
 * gives them; design_resolve is for AArch64. */
void design_resolve_for(const Design *design, Isa isa, Machine *machine);
void design_resolve(const Design *design, Machine *machine);

/* As design_value, but quick for many keys of one design. A basic key that further ones hide shows
 * what they make of it. */
int32_t machine_value(const Design *design, const Machine *machine, size_t index);

/* "l1i", "l1d", "l2" or "l3". */
const char *cache_name(CacheId cache);
