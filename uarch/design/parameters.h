/* The parameters of each part of a machine, beyond those of core_table.h. Each is a field of the
 * part's struct in machine.h and a key in the part's section of a design file.
 *
 * X(name, type, default, least, most, gem5's name, meaning)
 *
 * A TIME is in picoseconds, which are gem5's ticks, and a CLOCK is its period in them. A default of
 * FOLLOWS comes from other keys (see machine.c). */
#pragma once

enum { FOLLOWS = -1, MAX_STAGE_WIDTH = 16, MAX_STAGE_DELAY = 40, MAX_TIME = 1000000000 };

// clang-format off
#define CLOCK_PARAMETER(X) X(clock, CLOCK, FOLLOWS, 10, 1000000, NULL, "its clock, if not the core's")

/* `core:` */
#define PIPELINE_PARAMETERS(X) \
    X(rename_width, COUNT, FOLLOWS, 1, MAX_STAGE_WIDTH, "renameWidth", "micro-ops renamed in a cycle") \
    X(dispatch_width, COUNT, FOLLOWS, 1, MAX_STAGE_WIDTH, "dispatchWidth", "micro-ops dispatched in a cycle") \
    X(writeback_width, COUNT, FOLLOWS, 1, MAX_STAGE_WIDTH, "wbWidth", "micro-ops written back in a cycle") \
    X(fetch_buffer, BYTES, FOLLOWS, 4, 256, "fetchBufferSize", "bytes fetched from the L1I at once") \
    X(fetch_to_decode, CYCLES, 1, 1, MAX_STAGE_DELAY, "fetchToDecodeDelay", "cycles from fetch to decode") \
    X(decode_to_rename, CYCLES, 1, 1, MAX_STAGE_DELAY, "decodeToRenameDelay", "cycles from decode to rename") \
    X(rename_to_rob, CYCLES, 1, 1, MAX_STAGE_DELAY, "renameToROBDelay", "cycles from rename to the ROB") \
    X(issue_to_execute, CYCLES, 1, 1, MAX_STAGE_DELAY, "issueToExecuteDelay", "cycles from issue to execution") \
    X(execute_to_commit, CYCLES, 1, 1, MAX_STAGE_DELAY, "iewToCommitDelay", "cycles from writeback to commit") \
    X(decode_to_fetch, CYCLES, 1, 1, MAX_STAGE_DELAY, "decodeToFetchDelay", "cycles for fetch to hear from decode") \
    X(rename_to_fetch, CYCLES, 1, 1, MAX_STAGE_DELAY, "renameToFetchDelay", "cycles for fetch to hear from rename") \
    X(rename_to_decode, CYCLES, 1, 1, MAX_STAGE_DELAY, "renameToDecodeDelay", "cycles for decode to hear from rename") \
    X(execute_to_fetch, CYCLES, 1, 1, MAX_STAGE_DELAY, "iewToFetchDelay", "cycles for fetch to hear from execution") \
    X(execute_to_decode, CYCLES, 1, 1, MAX_STAGE_DELAY, "iewToDecodeDelay", "cycles for decode to hear from execution") \
    X(execute_to_rename, CYCLES, 1, 1, MAX_STAGE_DELAY, "iewToRenameDelay", "cycles for rename to hear from execution") \
    X(commit_to_fetch, CYCLES, FOLLOWS, 1, MAX_STAGE_DELAY, "commitToFetchDelay", "cycles for fetch to hear from commit") \
    X(commit_to_decode, CYCLES, 1, 1, MAX_STAGE_DELAY, "commitToDecodeDelay", "cycles for decode to hear from commit") \
    X(commit_to_rename, CYCLES, 1, 1, MAX_STAGE_DELAY, "commitToRenameDelay", "cycles for rename to hear from commit") \
    X(commit_to_execute, CYCLES, 1, 1, MAX_STAGE_DELAY, "commitToIEWDelay", "cycles for execution to hear from commit") \
    X(fetch_trap_latency, CYCLES, 1, 1, 1000, "fetchTrapLatency", "cycles of a fault in fetch") \
    X(decoupled, SWITCH, 0, 0, 1, "decoupledFrontEnd", "prediction runs ahead of fetch") \
    X(target_queue, COUNT, 8, 1, 256, "numFTQEntries", "fetch targets between prediction and fetch") \
    X(target_bytes, BYTES, 32, 4, 256, "fetchTargetWidth", "bytes in a fetch target") \
    X(targets_per_cycle, COUNT, 4, 1, 64, "maxFTPerCycle", "fetch targets made in a cycle") \
    X(taken_per_cycle, COUNT, 1, 1, 64, "maxTakenPredPerCycle", "taken branches predicted in a cycle") \
    X(search_step, BYTES, 1, 1, 16, "minInstSize", "bytes between BTB lookups in a fetch target") \
    X(predict_to_fetch, CYCLES, 1, 1, MAX_STAGE_DELAY, "bacToFetchDelay", "cycles for fetch to hear from prediction") \
    X(fetch_to_predict, CYCLES, 1, 1, MAX_STAGE_DELAY, "fetchToBacDelay", "cycles for prediction to hear from fetch") \
    X(load_ports, COUNT, 200, 1, 65536, "cacheLoadPorts", "loads sent to the L1D in a cycle") \
    X(store_ports, COUNT, 200, 1, 65536, "cacheStorePorts", "stores sent to the L1D in a cycle") \
    X(dependence_shift, BITS, 4, 0, 16, "LSQDepCheckShift", "low address bits that order checks ignore") \
    X(check_loads, SWITCH, 1, 0, 1, "LSQCheckLoads", "loads are checked against later loads too") \
    X(tso, SWITCH, FOLLOWS, 0, 1, "needsTSO", "stores reach the L1D one at a time") \
    X(store_set_ids, COUNT, 1024, 1, 1 << 20, "SSITSize", "instructions that have a store set") \
    X(store_sets, COUNT, 1024, 1, 1 << 20, "LFSTSize", "store sets") \
    X(int_registers, COUNT, 256, 32, 1 << 16, "numPhysIntRegs", "physical integer registers") \
    X(float_registers, COUNT, 256, 0, 1 << 16, "numPhysFloatRegs", "physical floating-point registers") \
    X(vector_registers, COUNT, 256, 0, 1 << 16, "numPhysVecRegs", "physical vector registers") \
    X(flag_registers, COUNT, FOLLOWS, 0, 1 << 20, "numPhysCCRegs", "physical condition-code registers")

/* `branch:` */
#define BRANCH_PARAMETERS(X) \
    X(shift, BITS, FOLLOWS, 0, 8, "instShiftAmt", "low address bits that the predictor ignores") \
    X(requires_btb_hit, SWITCH, 0, 0, 1, "requiresBTBHit", "a branch that the BTB lacks is not seen") \
    X(btb_at_squash, SWITCH, 1, 0, 1, "updateBTBAtSquash", "the BTB learns at a squash, not at commit") \
    X(speculative_history, SWITCH, 1, 0, 1, "speculativeHistUpdate", "histories take predictions at once") \
    X(taken_only_history, SWITCH, 0, 0, 1, "takenOnlyHistory", "histories hold taken branches only") \
    X(return_stack, COUNT, 16, 0, 4096, NULL, "entries of the return stack; 0 is none")

/* `btb:` */
#define BTB_PARAMETERS(X) \
    X(entries, COUNT, 4096, 1, 1 << 22, "numEntries", "entries") \
    X(assoc, COUNT, 1, 1, 512, "associativity", "ways") \
    X(tag_bits, BITS, 16, 0, 64, "tagBits", "bits of a tag") \
    X(shift, BITS, FOLLOWS, 0, 8, NULL, "low address bits that it ignores")

/* `indirect:` */
#define INDIRECT_PARAMETERS(X) \
    X(sets, COUNT, 256, 0, 1 << 20, "indirectSets", "sets; 0 is no indirect predictor") \
    X(ways, COUNT, 2, 1, 64, "indirectWays", "ways") \
    X(tag_bits, BITS, 16, 0, 32, "indirectTagSize", "bits of a tag") \
    X(path_length, BITS, 3, 1, 16, "indirectPathLength", "earlier targets in the index") \
    X(history_bits, BITS, 13, 0, 31, "indirectGHRBits", "bits of history in the index") \
    X(hash_history, SWITCH, 1, 0, 1, "indirectHashGHR", "the index uses the history") \
    X(hash_targets, SWITCH, 1, 0, 1, "indirectHashTargets", "the index uses earlier targets") \
    X(shift, BITS, FOLLOWS, 0, 8, "instShiftAmt", "low address bits that it ignores")

/* `l1i:`, `l1d:`, `l2:` and `l3:`. Latencies are in cycles of the cache's clock. */
#define CACHE_PARAMETERS(X) \
    X(latency, CYCLES, FOLLOWS, 1, 1000, NULL, "sets the next three together") \
    X(tag_latency, CYCLES, FOLLOWS, 0, 1000, "tag_latency", "cycles to look up a tag") \
    X(data_latency, CYCLES, FOLLOWS, 0, 1000, "data_latency", "cycles to read a line") \
    X(response_latency, CYCLES, FOLLOWS, 0, 1000, "response_latency", "cycles to pass on a line that missed") \
    X(sequential, SWITCH, 0, 0, 1, "sequential_access", "the line is read after its tag") \
    X(mshrs, COUNT, FOLLOWS, 1, 1024, "mshrs", "lines that it can wait for") \
    X(targets, COUNT, FOLLOWS, 1, 1024, "tgts_per_mshr", "accesses that can wait for one line") \
    X(demand_reserve, BITS, 1, 0, 1024, "demand_mshr_reserve", "MSHRs that prefetches may not take") \
    X(write_buffers, COUNT, 8, 1, 1024, "write_buffers", "lines waiting to be written back") \
    X(clusivity, CLUSIVITY, 0, 0, 1, "clusivity", "whether it keeps what the cache above has") \
    X(writeback_clean, SWITCH, FOLLOWS, 0, 1, "writeback_clean", "clean lines are written back too") \
    X(read_only, SWITCH, FOLLOWS, 0, 1, "is_read_only", "it never holds a dirty line") \
    CLOCK_PARAMETER(X)

/* `l2bus:`, `l3bus:` and `membus:`: the crossbars before the L2, the L3 and memory. */
#define BUS_PARAMETERS(X) \
    X(frontend_latency, CYCLES, FOLLOWS, 0, 1000, "frontend_latency", "cycles to accept a request") \
    X(forward_latency, CYCLES, FOLLOWS, 0, 1000, "forward_latency", "cycles to pass it on") \
    X(response_latency, CYCLES, FOLLOWS, 0, 1000, "response_latency", "cycles to return a response") \
    X(snoop_response_latency, CYCLES, FOLLOWS, 0, 1000, "snoop_response_latency", "cycles to return another cache's response") \
    X(snoop_filter_latency, CYCLES, FOLLOWS, 0, 1000, "snoop_filter.lookup_latency", "cycles in the snoop filter") \
    X(header_latency, CYCLES, 1, 0, 1000, "header_latency", "cycles that a header holds it") \
    X(width, BYTES, FOLLOWS, 1, 4096, "width", "bytes in a cycle") \
    CLOCK_PARAMETER(X)

/* `dram:`. What FOLLOWS comes from `dram.kind`. */
#define DRAM_TIME(X, name, gem5_name, meaning) X(name, TIME, FOLLOWS, 0, MAX_TIME, gem5_name, meaning)
#define DRAM_PARAMETERS(X) \
    X(ranks, COUNT, FOLLOWS, 1, 16, "ranks_per_channel", "ranks in a channel") \
    X(banks, COUNT, FOLLOWS, 1, 128, "banks_per_rank", "banks in a rank") \
    X(bank_groups, BITS, FOLLOWS, 0, 32, "bank_groups_per_rank", "bank groups in a rank; 0 is none") \
    X(row_size, BYTES, FOLLOWS, 64, 1 << 20, NULL, "bytes in a row, across a rank") \
    X(burst_size, BYTES, FOLLOWS, 4, 1024, NULL, "bytes in a burst") \
    X(mapping, MAPPING, FOLLOWS, 0, 2, "addr_mapping", "row, rank, bank, column and channel in an address") \
    X(page_policy, PAGE_POLICY, FOLLOWS, 0, 3, "page_policy", "when a row closes") \
    X(row_accesses, COUNT, FOLLOWS, 1, 1 << 20, "max_accesses_per_row", "accesses after which a row closes") \
    X(activation_limit, BITS, FOLLOWS, 0, 64, "activation_limit", "activations within txaw; 0 is any number") \
    X(read_queue, COUNT, FOLLOWS, 1, 4096, "read_buffer_size", "bursts waiting to be read") \
    X(write_queue, COUNT, FOLLOWS, 1, 4096, "write_buffer_size", "bursts waiting to be written") \
    DRAM_TIME(X, tck, "tCK", "the device's clock period") \
    DRAM_TIME(X, tburst, "tBURST", "a burst on the data bus") \
    DRAM_TIME(X, tcl, "tCL", "read command to data") \
    DRAM_TIME(X, tcwl, "tCWL", "write command to data") \
    DRAM_TIME(X, trcd, "tRCD", "activate to read") \
    DRAM_TIME(X, trcd_wr, "tRCD_WR", "activate to write") \
    DRAM_TIME(X, trp, "tRP", "precharge to activate") \
    DRAM_TIME(X, tras, "tRAS", "activate to precharge") \
    DRAM_TIME(X, trtp, "tRTP", "read to precharge") \
    DRAM_TIME(X, twr, "tWR", "written data to precharge") \
    DRAM_TIME(X, trtw, "tRTW", "read to write") \
    DRAM_TIME(X, twtr, "tWTR", "write to read") \
    DRAM_TIME(X, twtr_l, "tWTR_L", "write to read in one bank group") \
    DRAM_TIME(X, tccd_l, "tCCD_L", "read to read in one bank group") \
    DRAM_TIME(X, tccd_l_wr, "tCCD_L_WR", "write to write in one bank group") \
    DRAM_TIME(X, tcs, "tCS", "a change of rank") \
    DRAM_TIME(X, trrd, "tRRD", "activate to activate") \
    DRAM_TIME(X, trrd_l, "tRRD_L", "activate to activate in one bank group") \
    DRAM_TIME(X, txaw, "tXAW", "the window of activation_limit") \
    DRAM_TIME(X, trefi, "tREFI", "between refreshes") \
    DRAM_TIME(X, trfc, "tRFC", "a refresh")

/* `dram:` too, whatever its kind. */
#define CONTROLLER_PARAMETERS(X) \
    X(channels, COUNT, 1, 1, 64, NULL, "channels, a power of two") \
    X(interleave, BYTES, 128, 16, 1 << 30, NULL, "bytes that lie together in one channel") \
    X(hash_bit, BITS, 0, 0, 56, NULL, "lowest address bit that is XORed into the channel; 0 is none") \
    X(scheduler, SCHEDULER, 1, 0, 1, "mem_sched_policy", "which request goes next") \
    X(frontend_latency, TIME, 10000, 0, MAX_TIME, "static_frontend_latency", "the controller's time for any request") \
    X(backend_latency, TIME, 10000, 0, MAX_TIME, "static_backend_latency", "its further time for one that reaches DRAM") \
    X(write_high_percent, BITS, 85, 0, 100, "write_high_thresh_perc", "of the write queue: writes go before reads") \
    X(write_low_percent, BITS, 50, 0, 100, "write_low_thresh_perc", "of the write queue: writes go if no read waits") \
    X(min_reads, BITS, 16, 0, 4096, "min_reads_per_switch", "reads before the bus may turn") \
    X(min_writes, BITS, 16, 0, 4096, "min_writes_per_switch", "writes before the bus may turn") \
    X(simple_latency, TIME, 30000, 0, MAX_TIME, NULL, "an access, if the kind is simple") \
    X(simple_byte_time, TIME, 73, 0, 1000000, NULL, "a byte, if the kind is simple")
// clang-format on
