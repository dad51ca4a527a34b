/* Main memory: its controllers, its channels and its DRAM. */
#include "base/util.h"
#include "uarch/design/dram_kinds.h"
#include "uarch/design/gem5/reading.h"

#include <stdlib.h>
#include <string.h>

#define ANY_MEMORY                                                                                 \
    "range; null; in_addr_map; kvm_map; conf_table_reported; image_file; writeable; "              \
    "collect_stats; "

/* Before gem5 20.1 the controller and the device were one object, so one list serves both. Currents
 * and voltages are for power, and exit times for power-down, which is off. */
static const char fixed[] = ANY_MEMORY
    "type=MemCtrl|DRAMCtrl|DRAMInterface; "
    "disable_sanity_check; command_window=10000; channels; device_size; dll; beats_per_clock; "
    "tAAD; "
    "tPPD=0; two_cycle_activate=false; data_clock_sync=false; enable_dram_powerdown=false; tXP; "
    "tXPDLL; tXS; tXSDLL; qos_masters; qos_requestors; qos_priorities; qos_priority_escalation; "
    "qos_q_policy=fifo; qos_syncro_scheduler; IDD0; IDD02; IDD2N; IDD2N2; IDD2P0; IDD2P02; IDD2P1; "
    "IDD2P12; IDD3N; IDD3N2; IDD3P0; IDD3P02; IDD3P1; IDD3P12; IDD4R; IDD4R2; IDD4W; IDD4W2; IDD5; "
    "IDD52; IDD6; IDD62; VDD; VDD2";

/* "START:END:MATCH:MASK...", with a mask of one or two bits for each bit of the channel. Before
 * gem5 20 the end was inclusive, and so odd, and "HIGH_BIT:XOR_HIGH_BIT:BITS:MATCH" followed it. */
static void read_channels(Reading *reading, const char *section) {
    uint64_t fields[3 + 6] = {0};
    size_t count = 0;
    for (const char *at = ini_value(&reading->ini, section, "range");
         at && count < COUNT_OF(fields);) {
        fields[count++] = strtoull(at, NULL, 10);
        at = strchr(at, ':') ? strchr(at, ':') + 1 : NULL;
    }
    int64_t bits = count > 3 ? (int64_t)count - 3 : 0;
    int64_t low_bit = 63;
    int64_t hash_bit = 0;
    if (fields[1] % 2) {
        bits = (int64_t)MIN(fields[4], 32);
        low_bit = (int64_t)MIN(fields[2], 63) + 1 - bits;
        hash_bit = fields[3] ? (int64_t)MIN(fields[3], 63) + 1 - bits : 0;
    }
    for (size_t i = 3; i < count && fields[1] % 2 == 0; i++) {
        uint64_t higher = fields[i] & (fields[i] - 1);
        if (fields[i] && __builtin_ctzll(fields[i]) < low_bit) {
            low_bit = __builtin_ctzll(fields[i]);
            hash_bit = higher ? __builtin_ctzll(higher) : 0;
        }
    }
    if (!bits) {
        reading_map(reading, section, "channels", MACHINE_KEY(dram.channels));
        return;
    }
    reading_set(reading, section, MACHINE_KEY(dram.channels), (int64_t)1 << bits);
    reading_set(reading, section, MACHINE_KEY(dram.interleave),
                (int64_t)1 << CLAMP(low_bit, 0, 62));
    reading_set(reading, section, MACHINE_KEY(dram.hash_bit), hash_bit);
}

static bool differs(const Ini *ini, const char *device, const char *name, int32_t value) {
    return name && ini_number(ini, device, name, (uint64_t)value) != (uint64_t)value;
}

static size_t nearest_kind(const Ini *ini, const char *device) {
    size_t best = 0;
    int fewest = INT32_MAX;
    for (size_t i = 0; i < dram_kind_count(); i++) {
        const DramSpec *kind = &dram_kind_at(i)->device;
        int differences = 0;
#define X(name, type, usual, least, most, gem5_name, meaning)                                      \
    differences += differs(ini, device, gem5_name, kind->name);
        DRAM_PARAMETERS(X)
#undef X
        best = !kind->simple && differences < fewest ? i : best;
        fewest = kind->simple ? fewest : MIN(fewest, differences);
    }
    return best;
}

static void read_device(Reading *reading, const char *device) {
    /* Older releases have one time where later ones have two. */
    static const char *const inherited[][2] = {
        {"tCWL", "tCL"}, {"tRCD_WR", "tRCD"}, {"tWTR_L", "tWTR"}, {"tCCD_L_WR", "tCCD_L"}};
    const size_t heirs[] = {MACHINE_KEY(dram.tcwl), MACHINE_KEY(dram.trcd_wr),
                            MACHINE_KEY(dram.twtr_l), MACHINE_KEY(dram.tccd_l_wr)};
    const Ini *ini = &reading->ini;
    reading_set(reading, device, key_table()->dram_kind, (int64_t)nearest_kind(ini, device));
    reading_map_span(reading, device, key_table()->dram);
    for (size_t i = 0; i < COUNT_OF(inherited); i++)
        if (!ini_value(ini, device, inherited[i][0]))
            reading_map(reading, device, inherited[i][1], heirs[i]);
    int64_t devices = (int64_t)MIN(reading_number(reading, device, "devices_per_rank", 8), 1024);
    int64_t beats = (int64_t)MIN(reading_number(reading, device, "burst_length", 8), 1024);
    reading_set(reading, device, MACHINE_KEY(dram.row_size),
                devices * (int64_t)reading_number(reading, device, "device_rowbuffer_size", 1024));
    reading_set(reading, device, MACHINE_KEY(dram.burst_size),
                devices * beats * (int64_t)reading_number(reading, device, "device_bus_width", 8) /
                    8);
    uint64_t burst = ini_number(ini, device, "tBURST", 0);
    static const char *const bursts[] = {"tBURST_MIN", "tBURST_MAX"};
    for (size_t i = 0; i < COUNT_OF(bursts); i++)
        if (ini_number(ini, device, bursts[i], 0) == burst)
            reading_take(reading, device, bursts[i]);
}

static void read_simple_memory(Reading *reading, const char *section) {
    size_t kind;
    dram_kind_find("simple", &kind);
    reading_put(reading, key_table()->dram_kind, (int32_t)kind);
    reading_map(reading, section, "latency", MACHINE_KEY(dram.simple_latency));
    reading_map(reading, section, "bandwidth", MACHINE_KEY(dram.simple_byte_time));
    read_channels(reading, section);
    reading_audit(reading, section, ANY_MEMORY "latency_var=0");
}

/* Ruby's controllers are not at the end of a route. */
static const char *find_memory(const Reading *reading) {
    const Ini *ini = &reading->ini;
    const Hop *last = &reading->system.data.hops[reading->system.data.count - 1];
    if (last->kind == HOP_MEMORY)
        return last->section;
    const char *controller = gem5_first_with(ini, "static_frontend_latency");
    const char *memories =
        ini_value(ini, ini_value(ini, reading->system.cpu, "system"), "memories");
    IniWord first;
    return controller || !ini_next_word(&memories, &first) ? controller
                                                           : ini_section(ini, first.text);
}

void read_memory(Reading *reading) {
    const Ini *ini = &reading->ini;
    const char *controller = find_memory(reading);
    if (!controller) {
        reading_fail(reading, "the CPU's ports lead to no memory; is the file whole?");
        return;
    }
    if (ini_value(ini, controller, "latency_var")) {
        read_simple_memory(reading, controller);
        return;
    }
    const char *device = reading_object(reading, controller, "dram");
    device = device ? device : controller;
    if (!ini_value(ini, device, "tCL")) {
        reading_report_object(reading, device, dram_kind_at(0)->name);
        return;
    }
    read_device(reading, device);
    reading_map_span(reading, controller, key_table()->controller);
    if (!ini_value(ini, controller, "min_reads_per_switch"))
        reading_set(reading, controller, MACHINE_KEY(dram.min_reads), 0);
    read_channels(reading, device);
    reading_audit(reading, controller, fixed);
    reading_audit(reading, device, fixed);
}
