/* How a predictor, a prefetcher or a replacement policy describes itself. A file KIND_NAME.c
 * defines `const Plugin KIND_NAME_plugin`, and design files, config.ini, --vary and the help then
 * know it: `l2.prefetcher: stride` chooses one, and `l2.stride.degree` is one of its parameters. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_PLUGIN_PARAMETERS = 96, MAX_PLUGINS = 64 };

typedef enum PluginKind {
    PLUGIN_PREDICTOR,
    PLUGIN_PREFETCHER,
    PLUGIN_POLICY,
    PLUGIN_KINDS
} PluginKind;

typedef struct PluginParameter {
    const char *name;
    /* From the part's section of config.ini: "degree", "tage.minHist" in a child, or
     * "tage.logTagTableSizes[3]" in a list. If absent or NULL, the default holds. */
    const char *gem5_name;
    int32_t usual, least, most; /* from 0 to 1 is a switch */
    const char *meaning;
} PluginParameter;

typedef struct Plugin {
    const char *name;
    const char *gem5_class; /* its `type` in config.ini; of two with one, the closer is taken */
    const char *summary;
    /* It has not been compared with gem5's, so a config.ini that has one lists it as not modelled.
     */
    bool approximate;
    const PluginParameter *parameters;
    size_t parameter_count;
    /* gem5's other parameters, as "tage.histBufferSize; tage.bwm=40 24 10; mode=a|b". A bare name
     * does not change timing. Another value, or a name listed nowhere, is reported as not modelled.
     */
    const char *gem5_fixed;
    const void *functions; /* a Predictor, Prefetcher or Policy */
    /* Optional. Why the values cannot be built, such as "entries must be a power of two". */
    const char *(*objection)(const int32_t *values);
    /* Optional. Its bits of state; for a policy, those of one set of `ways`. */
    uint64_t (*storage_bits)(const int32_t *values, int ways);
} Plugin;

/* A plugin with a value for each of its parameters, in their order. */
typedef struct PluginChoice {
    const Plugin *plugin;
    int32_t values[MAX_PLUGIN_PARAMETERS];
} PluginChoice;

/* The predictors of the first release come first, as in PredictorKind, and so does LRU. */
size_t plugin_count(PluginKind kind);
const Plugin *plugin_at(PluginKind kind, size_t index);

/* By its name or its class in gem5. Case and punctuation do not count. */
bool plugin_is_called(const Plugin *plugin, const char *name);
bool plugin_find(PluginKind kind, const char *name, size_t *index);

PluginChoice plugin_defaults(const Plugin *plugin);
