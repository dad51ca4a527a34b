#include "uarch/design/plugin.h"

#include <ctype.h>
#include <pthread.h>
#include <string.h>

#define PLUGIN(name) extern const Plugin predictor_##name##_plugin;
#include "predictor_list.inc"
#undef PLUGIN
#define PLUGIN(name) extern const Plugin prefetcher_##name##_plugin;
#include "prefetcher_list.inc"
#undef PLUGIN
#define PLUGIN(name) extern const Plugin policy_##name##_plugin;
#include "policy_list.inc"
#undef PLUGIN

static const Plugin *const found[PLUGIN_KINDS][MAX_PLUGINS + 1] = {
#define PLUGIN(name) &predictor_##name##_plugin,
    {
#include "predictor_list.inc"
        NULL},
#undef PLUGIN
#define PLUGIN(name) &prefetcher_##name##_plugin,
    {
#include "prefetcher_list.inc"
        NULL},
#undef PLUGIN
#define PLUGIN(name) &policy_##name##_plugin,
    {
#include "policy_list.inc"
        NULL},
#undef PLUGIN
};

/* Stored journals and models know these by their numbers. */
static const Plugin *const first[PLUGIN_KINDS][5] = {
    [PLUGIN_PREDICTOR] = {&predictor_local_plugin, &predictor_bimode_plugin,
                          &predictor_tournament_plugin, &predictor_tage_sc_l_plugin},
    [PLUGIN_POLICY] = {&policy_lru_plugin},
};

static const Plugin *ordered[PLUGIN_KINDS][MAX_PLUGINS];
static size_t counts[PLUGIN_KINDS];
static pthread_once_t once = PTHREAD_ONCE_INIT;

static void put_in_order(void) {
    for (int kind = 0; kind < PLUGIN_KINDS; kind++) {
        for (const Plugin *const *plugin = first[kind]; *plugin; plugin++)
            ordered[kind][counts[kind]++] = *plugin;
        for (const Plugin *const *plugin = found[kind]; *plugin; plugin++) {
            size_t at = 0;
            while (at < counts[kind] && ordered[kind][at] != *plugin)
                at++;
            ordered[kind][at] = *plugin;
            counts[kind] += at == counts[kind];
        }
    }
}

size_t plugin_count(PluginKind kind) {
    pthread_once(&once, put_in_order);
    return counts[kind];
}

const Plugin *plugin_at(PluginKind kind, size_t index) {
    return index < plugin_count(kind) ? ordered[kind][index] : NULL;
}

static bool spelt_alike(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, "_- ()");
        b += strspn(b, "_- ()");
        if (!*a || tolower((unsigned char)*a) != tolower((unsigned char)*b))
            return !*a && !*b;
    }
}

bool plugin_is_called(const Plugin *plugin, const char *name) {
    return spelt_alike(name, plugin->name) ||
           (plugin->gem5_class && spelt_alike(name, plugin->gem5_class));
}

bool plugin_find(PluginKind kind, const char *name, size_t *index) {
    for (*index = 0; *index < plugin_count(kind); ++*index)
        if (plugin_is_called(ordered[kind][*index], name))
            return true;
    return false;
}

PluginChoice plugin_defaults(const Plugin *plugin) {
    PluginChoice choice = {.plugin = plugin};
    for (size_t i = 0; i < plugin->parameter_count; i++)
        choice.values[i] = plugin->parameters[i].usual;
    return choice;
}
