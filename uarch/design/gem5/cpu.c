/* The O3 CPU's stages and queues. */
#include "base/util.h"
#include "uarch/design/gem5/reading.h"

#include <string.h>

/* What serves several threads, tracing and the end of a run changes nothing for one program. Vector
 * predicates and matrices are in no trace, and gem5 has no TLB timing without an operating system.
 */
static const char fixed[] =
    "activity; backComSize; forwardComSize; checker; cpu_id; socket_id; decoder; isa; interrupts; "
    "mmu; dtb; itb; dstage2_mmu; istage2_mmu; tracer; workload; switched_out; dcache_port; "
    "icache_port; do_checkpoint_insts; do_statistics_insts; do_quiesce; function_trace; "
    "function_trace_start; profile; progress_interval; wait_for_remote_gdb; simpoint_start_insts; "
    "max_insts_all_threads; max_insts_any_thread; max_loads_all_threads; max_loads_any_thread; "
    "power_gating_on_idle; pwr_gating_latency; syscallRetryLatency; numThreads=1; numRobs; "
    "numPhysMatRegs; numPhysVecPredRegs; smtCommitPolicy; smtFetchPolicy; smtIQPolicy; "
    "smtIQThreshold; smtLSQPolicy; smtLSQThreshold; smtNumFetchingThreads; smtROBPolicy; "
    "smtROBThreshold; SSITAssoc=1; SSITIndexingPolicy; SSITReplPolicy; recvRespThrottling=false; "
    "recvRespBufferSize; recvRespMaxCachelines";

void read_cpu(Reading *reading) {
    static const struct {
        const char *name;
        size_t key;
    } basics[] = {
        {"fetchWidth", BASIC_KEY(fetch_width)},
        {"numROBEntries", BASIC_KEY(rob_size)},
        {"decodeWidth", BASIC_KEY(core.decode_width)},
        {"issueWidth", BASIC_KEY(core.issue_width)},
        {"commitWidth", BASIC_KEY(core.commit_width)},
        {"squashWidth", BASIC_KEY(core.squash_width)},
        {"fetchQueueSize", BASIC_KEY(core.fetch_queue)},
        {"LQEntries", BASIC_KEY(core.load_queue)},
        {"SQEntries", BASIC_KEY(core.store_queue)},
        {"renameToIEWDelay", BASIC_KEY(core.dispatch_latency)},
        {"trapLatency", BASIC_KEY(core.trap_latency)},
        {"store_set_clear_period", BASIC_KEY(core.store_set_period)},
    };
    const char *cpu = reading->system.cpu;
    for (size_t i = 0; i < COUNT_OF(basics); i++)
        reading_map(reading, cpu, basics[i].name, basics[i].key);
    reading_map(reading, cpu, "cachePorts", MACHINE_KEY(core.store_ports));
    reading_map_span(reading, cpu, key_table()->pipeline);
    read_units(reading);
    read_predictor(reading);
    const char *type = ini_value(&reading->ini, cpu, "type");
    if (type && !strstr(type, "O3CPU"))
        reading_report(reading, cpu, "gem5's O3 CPU", "%s", type);
    if (reading->system.cores > 1)
        reading_report(reading, cpu, "one core with the caches to itself", "one of %d cores",
                       reading->system.cores);
    reading_audit(reading, cpu, fixed);
}
