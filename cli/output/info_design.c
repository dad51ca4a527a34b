/* A design, and the keys that designs have. */
#include "cli/output/info.h"
#include "cli/output/terminal.h"
#include "uarch/design/design_file.h"
#include "uarch/design/machine.h"

#include <string.h>

static void cache_line(const char *name, const CacheSpec *cache, int32_t line_size) {
    if (cache->size)
        info_line(name, "%s, %d-way, %d sets", format_size((uint64_t)cache->size).text,
                  cache->assoc, cache->size / (line_size * cache->assoc));
    else
        info_line(name, "none");
}

static void key_line(size_t key, int32_t value) {
    info_line("", "%s: %s", design_key(key), design_format_value(key, value).text);
}

void info_design_lines(const Design *design) {
    Machine machine;
    design_resolve(design, &machine);
    info_line("design", "%s", *design->name ? design->name : "unnamed");
    info_line("  core", "fetch width %d, ROB of %d, %s predictor", design->fetch_width,
              design->rob_size, predictor_name((PredictorKind)design->branch_predictor));
    cache_line("  L1D", &machine.caches[CACHE_L1D], machine.line_size);
    cache_line("  L1I", &machine.caches[CACHE_L1I], machine.line_size);
    cache_line("  L2", &machine.caches[CACHE_L2], machine.line_size);
    if (machine.caches[CACHE_L3].size)
        cache_line("  L3", &machine.caches[CACHE_L3], machine.line_size);
    Design usual = design_default();
    for (size_t key = 0; key < BASIC_KEYS; key++)
        if ((key >= FIRST_CORE_KEY || strstr(design_key(key), "tlb.")) &&
            design_get(design, key) != design_get(&usual, key))
            key_line(key, design_get(design, key));
    for (int32_t i = 0; i < design->given_count; i++)
        key_line((size_t)design->given[i].key, design->given[i].value);
    if (design_needs_cycle_core(design))
        info_line("  runs on", "the cycle-level core");
    if (*design->extra)
        info_line("  extra", "%s", design->extra);
    for (int32_t i = 0; i < design->unmodelled_count; i++)
        info_line(i ? "" : "  unmodelled", "%s: %s; treated as %s", design->unmodelled[i].part,
                  design->unmodelled[i].what, design->unmodelled[i].treated_as);
}

void info_design_json(const Design *design) {
    Machine machine;
    design_resolve(design, &machine);
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    json_string(&json, "kind", "design");
    json_string(&json, "name", design->name);
    json_begin_object(&json, "design");
    for (size_t key = 0; key < design_key_count(); key++)
        if (machine_value(design, &machine, key) != KEY_UNSET)
            design_json_value(&json, key, machine_value(design, &machine, key));
    if (*design->extra)
        json_string(&json, "extra", design->extra);
    json_end_object(&json);
    json_string(&json, "core", design_needs_cycle_core(design) ? "cycle" : "timestamp");
    design_json_unmodelled(&json, design);
    json_bool(&json, "no_range", design->no_range);
    json_end_object(&json);
}

static void print_key(const char *name, size_t key, int32_t value) {
    ValueText choices = design_key_choices(key);
    print_line("%-34s %-14s %s%s%s", name,
               value == KEY_UNSET ? "" : design_format_value(key, value).text,
               design_key_meaning(key), *choices.text ? ": " : "", choices.text);
}

void info_design_keys(const Design *design) {
    Machine machine;
    design_resolve(design, &machine);
    for (size_t key = 0; key < design_key_count(); key++)
        if (machine_value(design, &machine, key) != KEY_UNSET)
            print_key(design_key(key), key, machine_value(design, &machine, key));
}

void info_plugins(void) {
    static const char *const chosen_by[PLUGIN_KINDS] = {"branch_predictor", "CACHE.prefetcher",
                                                        "CACHE.policy"};
    for (PluginKind kind = 0; kind < PLUGIN_KINDS; kind++)
        for (size_t i = 0; i < plugin_count(kind); i++) {
            const Plugin *plugin = plugin_at(kind, i);
            printf("\n%s: %s (gem5's %s) %s\n", chosen_by[kind], plugin->name,
                   plugin->gem5_class ? plugin->gem5_class : "none",
                   plugin->summary ? plugin->summary : "");
            for (size_t p = 0; p < plugin->parameter_count; p++) {
                const PluginParameter *one = &plugin->parameters[p];
                char name[128];
                snprintf(name, sizeof name, "%s%s.%s", kind == PLUGIN_PREDICTOR ? "" : "CACHE.",
                         plugin->name, one->name);
                printf("  %-32s %-14d %s\n", name, one->usual, one->meaning);
            }
        }
}
