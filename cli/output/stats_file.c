#include "cli/output/stats_file.h"

#include "base/output.h"
#include "base/util.h"
#include "uarch/design/machine.h"

static const double TICKS_PER_SECOND = 1e12;

static void write_line(FILE *file, const char *name, int decimals, double value,
                       const char *meaning) {
    fprintf(file, "%-48s %16.*f  # %s\n", name, decimals, value, meaning);
}

static void write_times(FILE *file, const Design *design, const EngineResult *result) {
    Machine machine;
    design_resolve(design, &machine);
    double ticks = result->predicted.cycles * machine.clock;
    double instructions = (double)result->predicted.instructions;
    write_line(file, "simSeconds", 12, ticks / TICKS_PER_SECOND, "Simulated time (Second)");
    write_line(file, "simTicks", 0, ticks, "Simulated time (Tick)");
    write_line(file, "finalTick", 0, ticks, "The same, since counting starts at 0 (Tick)");
    write_line(file, "simFreq", 0, TICKS_PER_SECOND, "Ticks in a second ((Tick/Second))");
    write_line(file, "hostSeconds", 2, result->seconds, "Time that tao took (Second)");
    write_line(file, "hostTickRate", 0, ticks / result->seconds, "Its speed ((Tick/Second))");
    write_line(file, "simInsts", 0, instructions, "Instructions counted (Count)");
    write_line(file, "hostInstRate", 0, instructions / result->seconds,
               "Speed of tao ((Count/Second))");
    write_line(file, "system.clk_domain.clock", 0, machine.clock, "A cycle of the core (Tick)");
    write_line(file, "system.cpu_clk_domain.clock", 0, machine.clock, "A cycle of the core (Tick)");
}

/* gem5 has moved these between versions, and scripts know either place. */
static void write_core(FILE *file, const Statistics *total) {
    static const char *const owners[] = {"system.cpu", "system.cpu.commitStats0"};
    static const char *const counts[] = {"system.cpu.committedInsts",
                                         "system.cpu.commitStats0.numInsts"};
    write_line(file, "system.cpu.numCycles", 0, total->cycles, "Predicted cycles (Cycle)");
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        char name[64];
        snprintf(name, sizeof name, "%s.cpi", owners[i]);
        write_line(file, name, 6, statistics_cpi(total), "Predicted CPI ((Cycle/Count))");
        snprintf(name, sizeof name, "%s.ipc", owners[i]);
        write_line(file, name, 6, (double)total->instructions / MAX(total->cycles, 1),
                   "Predicted IPC ((Count/Cycle))");
        write_line(file, counts[i], 0, (double)total->instructions, "Instructions counted (Count)");
    }
    write_line(file, "system.cpu.commit.branchMispredicts", 0, total->counts[METRIC_BRANCH],
               "Committed branches that were mispredicted (Count)");
}

static void write_caches(FILE *file, const Design *design, const Statistics *total) {
    static const char *const caches[JSON_METRICS] = {[METRIC_L1D] = "system.cpu.dcache",
                                                     [METRIC_L2] = "system.l2",
                                                     [METRIC_L1I] = "system.cpu.icache",
                                                     [METRIC_L3] = "system.l3"};
    for (Metric metric = METRIC_L1D; metric < reported_metrics(design); metric++) {
        for (int overall = 0; overall < 2; overall++) {
            char name[64];
            snprintf(name, sizeof name, "%s.%sMisses::total", caches[metric],
                     overall ? "overall" : "demand");
            write_line(file, name, 0, total->counts[metric],
                       "Misses of committed instructions; gem5 adds wrong paths' (Count)");
        }
    }
}

bool stats_file_write(const char *path, const Design *design, const EngineResult *result,
                      Error *error) {
    Output *output = output_open(path, error);
    if (!output)
        return false;
    FILE *file = output_file(output);
    fputs("\n---------- Begin Simulation Statistics ----------\n", file);
    write_times(file, design, result);
    write_core(file, &result->predicted);
    write_caches(file, design, &result->predicted);
    fputs("\n---------- End Simulation Statistics   ----------\n", file);
    return output_commit(output, error);
}
