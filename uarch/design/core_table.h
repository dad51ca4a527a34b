/* The reference core's latencies and sizes: the `core:` section of a design file. The defaults are
 * those of gem5 24.0's O3 CPU at 2 GHz with one channel of DDR3-1600. */
#pragma once
#include <stdbool.h>
#include <stdint.h>

/* An option is hardware that is absent at 0. */
typedef enum CoreParameterKind {
    CORE_LATENCY,
    CORE_SIZE,
    CORE_OPTION,
    CORE_SWITCH
} CoreParameterKind;

enum { MAX_QUEUE = 256, MAX_MSHRS = 64, MAX_DRAM_BANKS = 64, MAX_PREFETCH = 16 };

/* X(name, kind, default, least, most, meaning) */
#define CORE_PARAMETERS(X)                                                                         \
    X(decode_width, CORE_SIZE, 8, 1, 16, "micro-ops decoded and renamed in a cycle")               \
    X(issue_width, CORE_SIZE, 8, 1, 16, "micro-ops issued in a cycle")                             \
    X(commit_width, CORE_SIZE, 8, 1, 16, "micro-ops retired in a cycle")                           \
    X(squash_width, CORE_SIZE, 8, 1, 1024, "micro-ops squashed in a cycle")                        \
    X(fetch_queue, CORE_SIZE, 32, 1, MAX_QUEUE, "micro-ops between fetch and decode")              \
    X(issue_queue, CORE_SIZE, 64, 1, MAX_QUEUE, "micro-ops waiting to issue")                      \
    X(load_queue, CORE_SIZE, 32, 1, MAX_QUEUE, "loads in flight")                                  \
    X(store_queue, CORE_SIZE, 32, 1, MAX_QUEUE, "stores in flight")                                \
    X(int_alus, CORE_SIZE, 6, 1, 15, "integer units")                                              \
    X(int_multipliers, CORE_SIZE, 2, 1, 15, "units that multiply and divide integers")             \
    X(fp_adders, CORE_SIZE, 4, 1, 15, "units that add, compare and convert floats")                \
    X(fp_multipliers, CORE_SIZE, 2, 1, 15, "units for other floating-point work")                  \
    X(simd_units, CORE_SIZE, 4, 1, 15, "vector units")                                             \
    X(memory_ports, CORE_SIZE, 4, 1, 15, "loads and stores issued in a cycle")                     \
    X(l1d_mshrs, CORE_SIZE, 4, 1, MAX_MSHRS, "lines that the L1D can wait for")                    \
    X(l1i_mshrs, CORE_SIZE, 4, 1, MAX_MSHRS, "lines that the L1I can wait for")                    \
    X(l2_mshrs, CORE_SIZE, 20, 1, MAX_MSHRS, "lines that the L2 can wait for")                     \
    X(mshr_targets, CORE_SIZE, 20, 2, 255, "accesses that can wait for one line of the L1D")       \
    X(dram_banks, CORE_SIZE, 16, 1, MAX_DRAM_BANKS, "banks in all ranks")                          \
    X(dram_row_lines, CORE_SIZE, 128, 1, 1024, "cache lines in a row")                             \
    X(dram_row_accesses, CORE_SIZE, 16, 1, 1024, "accesses after which a row closes")              \
    X(dram_write_queue, CORE_SIZE, 32, 2, 64, "writes held before half of them are drained")       \
    X(dram_refresh_interval, CORE_SIZE, 15600, 4000, 1000000, "cycles between refreshes")          \
    X(dram_refresh_cycles, CORE_SIZE, 520, 0, 2000, "cycles that a refresh takes")                 \
    X(frame_run, CORE_SIZE, 512, 1, 4096, "pages that get adjacent frames at a first touch")       \
    X(store_set_period, CORE_SIZE, 250000, 1, 100000000, "stores between clearings of store sets") \
    X(dispatch_latency, CORE_LATENCY, 2, 1, 20, "cycles from rename to the issue queue")           \
    X(redirect_latency, CORE_LATENCY, 2, 1, 40, "cycles from a squash to the next fetch")          \
    X(trap_latency, CORE_LATENCY, 13, 1, 1000, "cycles to enter a system call")                    \
    X(int_alu_latency, CORE_LATENCY, 1, 1, 8, "cycles of a simple integer operation")              \
    X(int_multiply_latency, CORE_LATENCY, 3, 1, 30, "cycles of an integer multiply")               \
    X(int_divide_latency, CORE_LATENCY, 20, 1, 120, "cycles of an integer divide")                 \
    X(fp_add_latency, CORE_LATENCY, 2, 1, 30, "cycles of a float add, compare or convert")         \
    X(fp_multiply_latency, CORE_LATENCY, 4, 1, 30, "cycles of a float multiply")                   \
    X(fp_fused_latency, CORE_LATENCY, 5, 1, 30, "cycles of a fused multiply-add")                  \
    X(fp_misc_latency, CORE_LATENCY, 3, 1, 30, "cycles of a float move or select")                 \
    X(fp_divide_latency, CORE_LATENCY, 12, 1, 120, "cycles of a float divide")                     \
    X(fp_sqrt_latency, CORE_LATENCY, 24, 1, 120, "cycles of a square root")                        \
    X(simd_latency, CORE_LATENCY, 1, 1, 30, "cycles of a vector operation")                        \
    X(forward_latency, CORE_LATENCY, 1, 1, 20, "cycles for a load to read a queued store")         \
    X(l1d_latency, CORE_LATENCY, 2, 1, 20, "cycles of an L1D lookup")                              \
    X(l1i_latency, CORE_LATENCY, 2, 1, 20, "cycles of an L1I lookup")                              \
    X(l2_latency, CORE_LATENCY, 20, 1, 500, "cycles of an L2 lookup")                              \
    X(dram_latency, CORE_LATENCY, 89, 1, 1000, "cycles from the L2 to an open row and back")       \
    X(dram_activate_latency, CORE_LATENCY, 27, 1, 200, "cycles to open a row")                     \
    X(dram_precharge_latency, CORE_LATENCY, 28, 1, 200, "cycles to close a row")                   \
    X(dram_burst_latency, CORE_LATENCY, 10, 1, 100, "cycles that a line holds the memory bus")     \
    X(tlb_miss_latency, CORE_LATENCY, 30, 1, 1000, "cycles of a page walk, if there are TLBs")     \
    X(l1d_prefetch_strides, CORE_OPTION, 0, 0, MAX_PREFETCH, "strides that the L1D fetches ahead") \
    X(l1d_prefetch_lines, CORE_OPTION, 0, 0, MAX_PREFETCH, "next lines that the L1D fetches")      \
    X(l2_prefetch_strides, CORE_OPTION, 0, 0, MAX_PREFETCH, "strides that the L2 fetches ahead")   \
    X(l2_prefetch_lines, CORE_OPTION, 0, 0, MAX_PREFETCH, "next lines that the L2 fetches")        \
    X(wrong_path_loads, CORE_SWITCH, 1, 0, 1, "loads on a wrong path reach the caches")            \
    X(line_operations, CORE_SWITCH, 1, 0, 1, "flushes act, and long accesses use every line")      \
    X(first_come_units, CORE_SWITCH, 1, 0, 1, "a divide holds up older work on its unit")

typedef struct CoreTable {
#define X(name, ...) int32_t name;
    CORE_PARAMETERS(X)
#undef X
} CoreTable;

/* What a prefetcher brings depends on timing, so such a core cannot be warmed without its clock. */
static inline bool core_table_prefetches(const CoreTable *table) {
    return table->l1d_prefetch_strides || table->l1d_prefetch_lines || table->l2_prefetch_strides ||
           table->l2_prefetch_lines;
}

/* For a table that was stored whole as `yaml`: a switch that it does not name did not exist then.
 */
void core_table_turn_off_unnamed(CoreTable *table, const char *yaml);
