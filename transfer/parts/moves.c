#include "transfer/parts/moves.h"

#include "uarch/branch/predictor.h"
#include "uarch/prefetch/prefetcher.h"

#include <stdio.h>
#include <string.h>

/* Of a predictor with more, only the size of the tables moves. */
enum { FEW_PARAMETERS = 8 };

static bool allow(Catalogue *catalogue, const char *name, bool allowed) {
    bool all = !strcmp(name, "all"), known = all || !strcmp(name, "none");
    for (int kind = 0; kind < PLUGIN_KINDS; kind++) {
        size_t index;
        uint64_t bits = all                               ? UINT64_MAX
                        : plugin_find(kind, name, &index) ? (uint64_t)1 << index
                                                          : 0;
        catalogue->allowed[kind] = (catalogue->allowed[kind] & ~bits) | (allowed ? bits : 0);
        known |= bits != 0;
    }
    return known;
}

bool catalogue_parse(const char *text, Catalogue *catalogue, Error *error) {
    *catalogue = (Catalogue){0};
    allow(catalogue, "all", !strncmp(text, "no-", 3));
    do {
        bool removes = !strncmp(text, "no-", 3);
        text += removes ? 3 : 0;
        char name[64];
        size_t length = strcspn(text, ",");
        snprintf(name, sizeof name, "%.*s", (int)MIN(length, sizeof name - 1), text);
        if (!allow(catalogue, name, !removes))
            return FAIL(error, "'%s' is no predictor, prefetcher or policy that tao has", name);
        text += length;
    } while (*text++);
    return true;
}

/* The parts in a socket. */
typedef struct Parts {
    int count;
    const Plugin *all[MAX_PREFETCHERS];
} Parts;

static size_t key_in(Socket socket, const Plugin *plugin, const char *name) {
    char key[128];
    bool in_cache = socket.kind != PLUGIN_PREDICTOR;
    snprintf(key, sizeof key, "%s%s%s%s%s", in_cache ? cache_name(socket.cache) : "",
             in_cache ? "." : "", plugin ? plugin->name : "", plugin ? "." : "", name);
    size_t index = 0;
    Error never;
    design_find_key(key, &index, &never);
    return index;
}

static size_t choice_key(Socket socket) {
    static const char *const names[PLUGIN_KINDS] = {"branch_predictor", "prefetcher", "policy"};
    return key_in(socket, NULL, names[socket.kind]);
}

static bool socket_exists(const Design *design, Socket socket) {
    return socket.kind == PLUGIN_PREDICTOR || design_get(design, key_in(socket, NULL, "size")) > 0;
}

static Parts parts_in(const Design *design, Socket socket) {
    Machine machine;
    design_resolve(design, &machine);
    const CacheSpec *cache = &machine.caches[socket.cache];
    if (socket.kind != PLUGIN_PREFETCHER)
        return (Parts){1,
                       {socket.kind == PLUGIN_POLICY ? cache->policy.plugin
                                                     : machine.branch.predictor.plugin}};
    Parts parts = {cache->prefetcher_count, {NULL}};
    for (int i = 0; i < parts.count; i++)
        parts.all[i] = cache->prefetchers[i].plugin;
    return parts;
}

static bool parts_hold(const Parts *parts, const Plugin *plugin) {
    for (int i = 0; i < parts->count; i++)
        if (parts->all[i] == plugin)
            return true;
    return false;
}

static bool is_fixed(const Moves *moves, Socket socket, const Plugin *plugin) {
    Parts named = parts_in(moves->named, socket);
    return socket.kind != PLUGIN_PREDICTOR && !plugin->approximate &&
           plugin != plugin_at(PLUGIN_POLICY, 0) && parts_hold(&named, plugin);
}

static void copy_parameters(Design *to, Socket socket, const Design *from, Socket source,
                            const Plugin *plugin) {
    for (size_t i = 0; i < plugin->parameter_count; i++) {
        const char *name = plugin->parameters[i].name;
        design_put(to, key_in(socket, plugin, name),
                   design_get(from, key_in(source, plugin, name)));
    }
}

static size_t speculative_history_key(void) {
    return key_in((Socket){.kind = PLUGIN_PREDICTOR}, NULL, "branch.speculative_history");
}

/* Either plugin may be NULL. Returns false if there is no room. */
static bool exchange(const Moves *moves, Design *design, Socket socket, const Plugin *out,
                     const Plugin *in) {
    Parts parts = parts_in(design, socket), named = parts_in(moves->named, socket);
    if (in && (parts_hold(&parts, in) || (!out && parts.count == MAX_PREFETCHERS)))
        return false;
    char text[MAX_PREFETCHERS * 64] = "";
    for (int i = 0, length = 0; i <= parts.count; i++) {
        const Plugin *plugin = i == parts.count      ? out ? NULL : in
                               : parts.all[i] == out ? in
                                                     : parts.all[i];
        if (plugin)
            length += snprintf(text + length, sizeof text - (size_t)length, "%s%s",
                               length ? "+" : "", plugin->name);
    }
    if (out)
        copy_parameters(design, socket, moves->named, socket, out);
    if (socket.kind == PLUGIN_PREDICTOR)
        design_put(design, speculative_history_key(),
                   design_get(moves->named, speculative_history_key()));
    size_t key = choice_key(socket);
    int32_t value;
    Error error;
    if (!design_parse_value(key, *text ? text : "none", &value, &error))
        return false;
    bool as_named = socket.kind == PLUGIN_PREFETCHER ? !*text && !named.count : in == named.all[0];
    design_put(design, key, as_named ? design_get(moves->named, key) : value);
    return true;
}

static bool offer(Moves *moves, const Design *design, Error *error) {
    Error unbuildable;
    return !design_check(design, &unbuildable) ||
           buffer_append(&moves->designs, design, sizeof *design, error);
}

/* Only fetch has targets to follow. */
static bool suits(const Plugin *plugin, Socket socket) {
    return socket.kind != PLUGIN_PREFETCHER || socket.cache == CACHE_L1I ||
           ((const Prefetcher *)plugin->functions)->observe;
}

static bool offer_exchanges(Moves *moves, const Design *from, Socket socket, const Plugin *out,
                            Error *error) {
    for (size_t i = 0; i < plugin_count(socket.kind); i++) {
        const Plugin *in = plugin_at(socket.kind, i);
        Design design = *from;
        if (!(moves->catalogue->allowed[socket.kind] >> i & 1) || !suits(in, socket) ||
            !exchange(moves, &design, socket, out, in))
            continue;
        if (!offer(moves, &design, error))
            return false;
    }
    return true;
}

static bool offer_departures(Moves *moves, const Design *from, Socket socket, const Plugin *out,
                             Error *error) {
    Design without = *from;
    if (!exchange(moves, &without, socket, out, NULL))
        return true;
    for (int step = -1; step <= 1 && socket.cache != CACHE_L1I; step += 2) {
        Socket next = {socket.kind, (CacheId)((int)socket.cache + step)};
        Design design = without;
        if (next.cache == CACHE_L1I || next.cache == CACHE_IDS || !socket_exists(from, next) ||
            !exchange(moves, &design, next, NULL, out))
            continue;
        copy_parameters(&design, next, from, socket, out);
        if (!offer(moves, &design, error))
            return false;
    }
    return offer(moves, &without, error);
}

bool moves_of_parts(Moves *moves, const Design *from, Socket socket, Error *error) {
    if (!socket_exists(from, socket))
        return true;
    Parts parts = parts_in(from, socket);
    bool several = socket.kind == PLUGIN_PREFETCHER;
    for (int i = 0; i < parts.count; i++)
        if (!is_fixed(moves, socket, parts.all[i]) &&
            (!offer_exchanges(moves, from, socket, parts.all[i], error) ||
             (several && !offer_departures(moves, from, socket, parts.all[i], error))))
            return false;
    return !several || offer_exchanges(moves, from, socket, NULL, error);
}

static int32_t value_in(const Design *design, Socket socket, const Plugin *plugin,
                        size_t parameter) {
    int32_t value = design_get(design, key_in(socket, plugin, plugin->parameters[parameter].name));
    return value == KEY_UNSET ? plugin->parameters[parameter].usual : value;
}

static void put_value(Design *design, Socket socket, const Plugin *plugin, size_t parameter,
                      int32_t value) {
    const PluginParameter *one = &plugin->parameters[parameter];
    design_put(design, key_in(socket, plugin, one->name), value == one->usual ? KEY_UNSET : value);
}

/* What is already a logarithm moves by one, and the rest by a factor of two. */
static bool offer_steps(Moves *moves, const Design *from, Socket socket, const Plugin *plugin,
                        size_t parameter, Error *error) {
    const PluginParameter *one = &plugin->parameters[parameter];
    int64_t value = value_in(from, socket, plugin, parameter);
    bool by_one = one->most <= 32 && (strstr(one->name, "bits") || strstr(one->name, "log"));
    const int64_t steps[] = {by_one ? value - 1 : value / 2,
                             by_one ? value + 1 : MAX(2 * value, 2)};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        int32_t next = (int32_t)CLAMP(steps[i], one->least, one->most);
        Design design = *from;
        put_value(&design, socket, plugin, parameter, next);
        if (next != value && !offer(moves, &design, error))
            return false;
    }
    return true;
}

/* It takes three switches to hear of every access. */
static bool offer_hearing(Moves *moves, const Design *from, Socket socket, const Plugin *plugin,
                          Error *error) {
    bool heard_all = value_in(from, socket, plugin, PREFETCH_ON_HIT) &&
                     !value_in(from, socket, plugin, PREFETCH_ON_USE);
    Design design = *from;
    for (size_t i = PREFETCH_ONLY_MISSES; i <= PREFETCH_ON_USE; i++)
        put_value(&design, socket, plugin, i,
                  heard_all ? plugin->parameters[i].usual : i == PREFETCH_ON_HIT);
    return offer(moves, &design, error);
}

static bool offer_lag(Moves *moves, const Design *from, Error *error) {
    Design design = *from;
    size_t key = speculative_history_key();
    design_put(&design, key, design_get(from, key) ? 0 : KEY_UNSET);
    return offer(moves, &design, error);
}

static bool is_worth_moving(PluginKind kind, const Plugin *plugin, size_t parameter) {
    if (kind == PLUGIN_PREDICTOR)
        return plugin->parameter_count <= FEW_PARAMETERS ||
               !strcmp(plugin->parameters[parameter].name, "rows_log");
    return kind == PLUGIN_POLICY || parameter >= PREFETCH_OWN || parameter == PREFETCH_QUEUE ||
           parameter == PREFETCH_VIRTUAL || parameter == PREFETCH_ON_FETCH ||
           parameter == PREFETCH_ON_WRITE || parameter == PREFETCH_ON_USE;
}

static bool offer_parameters(Moves *moves, const Design *from, Socket socket, const Plugin *plugin,
                             Error *error) {
    for (size_t i = 0; i < plugin->parameter_count; i++)
        if (is_worth_moving(socket.kind, plugin, i) &&
            !offer_steps(moves, from, socket, plugin, i, error))
            return false;
    if (socket.kind == PLUGIN_PREDICTOR && ((const Predictor *)plugin->functions)->lags)
        return offer_lag(moves, from, error);
    if (socket.kind == PLUGIN_PREFETCHER && ((const Prefetcher *)plugin->functions)->observe)
        return offer_hearing(moves, from, socket, plugin, error);
    return true;
}

bool moves_of_parameters(Moves *moves, const Design *from, Socket socket, Error *error) {
    Parts parts = socket_exists(from, socket) ? parts_in(from, socket) : (Parts){0};
    for (int i = 0; i < parts.count; i++) {
        size_t index;
        if (plugin_find(socket.kind, parts.all[i]->name, &index) &&
            moves->catalogue->allowed[socket.kind] >> index & 1 &&
            !is_fixed(moves, socket, parts.all[i]) &&
            !offer_parameters(moves, from, socket, parts.all[i], error))
            return false;
    }
    return true;
}

Departures departures_from(const Design *named, const Design *design) {
    Departures departures = {0};
    for (size_t key = 0; key < design_key_count(); key++)
        departures.parameters += design_get(named, key) != design_get(design, key);
    for (int kind = 0; kind < PLUGIN_KINDS; kind++) {
        for (int cache = 0; cache < (kind == PLUGIN_PREDICTOR ? 1 : CACHE_IDS); cache++) {
            Socket socket = {(PluginKind)kind, (CacheId)cache};
            if (design_get(named, choice_key(socket)) == design_get(design, choice_key(socket)))
                continue;
            Parts before = parts_in(named, socket), after = parts_in(design, socket);
            departures.parameters--;
            for (int i = 0; i < after.count; i++)
                departures.parts += !parts_hold(&before, after.all[i]);
        }
    }
    return departures;
}
