#include "cli/output/profile.h"

#include "base/util.h"
#include "cli/output/terminal.h"

#include <math.h>

void print_sparkline(const Timeline *timeline) {
    enum { MOST_BARS = 48 };
    static const char *const bars[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    size_t count = MIN(timeline->count, MOST_BARS);
    if (count < 2)
        return;
    double cpis[MOST_BARS];
    double least = INFINITY;
    double most = 0;
    for (size_t bar = 0, span = 0; bar < count; bar++) {
        Statistics sum = {0};
        for (; span < (bar + 1) * timeline->count / count; span++)
            statistics_add(&sum, &timeline->spans[span].predicted);
        cpis[bar] = fmax(0, statistics_cpi(&sum));
        least = fmin(least, cpis[bar]);
        most = fmax(most, cpis[bar]);
    }
    printf("CPI over time  ");
    for (size_t bar = 0; bar < count; bar++)
        fputs(bars[most > 0 ? lround(7 * cpis[bar] / most) : 0], stdout);
    printf("  %.2f to %.2f\n", least, most);
}

void print_top_functions(const Hotspots *hotspots, size_t most, Metric shown) {
    enum { NAME_WIDTH = 30 };
    if (!hotspots->function_count)
        return;
    printf("%-*s %7s %6s %8s %8s %8s %8s%s\n", NAME_WIDTH, "share of each, by function", "cycles",
           "CPI", "mispred", "L1D miss", "L2 miss", "L1I miss",
           shown > METRIC_L3 ? "  L3 miss" : "");
    for (size_t i = 0; i < MIN(most, hotspots->function_count); i++) {
        const double *costs = hotspots->functions[i].costs;
        print_name(hotspots->functions[i].name, NAME_WIDTH);
        printf(" %6.1f%% %6.2f", 100 * hotspots_share(hotspots, costs, METRIC_CYCLES),
               costs[METRIC_CYCLES] / costs[COST_EXECUTIONS]);
        for (Metric cost = METRIC_BRANCH; cost < shown; cost++)
            printf(" %7.1f%%", 100 * hotspots_share(hotspots, costs, cost));
        putchar('\n');
    }
}
