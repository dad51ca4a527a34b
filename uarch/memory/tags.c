#include "uarch/memory/tags.h"

#include <stdlib.h>
#include <string.h>

bool tags_init(Tags *tags, int lines, int ways, const PluginChoice *policy, Error *error) {
    if (ways < 1 || lines < ways)
        return FAIL(error, "%d lines do not make a set of %d ways", lines, ways);
    uint32_t sets = (uint32_t)(lines / ways);
    uint32_t heads = 1;
    while (heads < 2 * (uint32_t)lines)
        heads *= 2;
    const Policy *functions = policy->plugin->functions;
    /* calloc, because a short run touches little of a large cache. */
    *tags = (Tags){.heads = calloc(heads, sizeof *tags->heads),
                   .head_mask = heads - 1,
                   .ranks = calloc((size_t)lines, sizeof *tags->ranks),
                   .blocks = calloc((size_t)lines, sizeof *tags->blocks),
                   .evicted = calloc(sets, sizeof *tags->evicted),
                   .filled = calloc(sets, sizeof *tags->filled),
                   .sets = sets,
                   .power_of_two = !(sets & (sets - 1)),
                   .lru = !strcmp(policy->plugin->name, "lru"),
                   .policy = functions,
                   .state = {.values = tags->values, .ways = ways}};
    memcpy(tags->values, policy->values, sizeof tags->values);
    if (!tags->heads || !tags->ranks || !tags->blocks || !tags->evicted || !tags->filled)
        return FAIL(error, "out of memory for a cache of %d lines", lines);
    return true;
}

void tags_release(Tags *tags) {
    free(tags->heads);
    free(tags->ranks);
    free(tags->blocks);
    free(tags->evicted);
    free(tags->filled);
}

static void update(Tags *tags, PolicyUpdate *function, LineNumber line, Place place) {
    Place first = tags_first(tags, line);
    if (function)
        function(&tags->state, tags->ranks + first, place - first);
}

void tags_touch_by_policy(Tags *tags, LineNumber line, Place place) {
    update(tags, tags->policy->touch, line, place);
}

static Place lru_victim(Tags *tags, Place first) {
    Place victim = first + policy_oldest(&tags->state, tags->ranks + first);
    if (tags->ranks[victim]) {
        float scale = 128 / (float)(int64_t)(tags->state.clock - tags->ranks[victim] + 1);
        tags->margin_scale += (scale - tags->margin_scale) / 8;
    }
    return victim;
}

static Place policy_victim(Tags *tags, uint32_t set, Place first) {
    bool has_room = !tags->policy->invalidate && tags->filled[set] < (uint32_t)tags->state.ways;
    for (Place place = first; has_room && place < first + tags->state.ways; place++)
        if (!tags->blocks[place].valid)
            return place;
    return first + tags->policy->victim(&tags->state, tags->ranks + first);
}

Place tags_victim(Tags *tags, LineNumber line) {
    Place first = tags_first(tags, line);
    Place victim =
        tags->lru ? lru_victim(tags, first) : policy_victim(tags, tags_set(tags, line), first);
    tags->evicted[tags_set(tags, line)] =
        tags->blocks[victim].valid ? tags_line(tags, victim) + 1 : 0;
    return victim;
}

void tags_insert(Tags *tags, LineNumber line, Place place) {
    int32_t *head = &tags->heads[line & tags->head_mask];
    tags->blocks[place] = (Block){.line = line, .next = *head, .valid = true};
    *head = place + 1;
    tags->filled[tags_set(tags, line)]++;
    if (tags->lru)
        tags->ranks[place] = ++tags->state.clock;
    else
        update(tags, tags->policy->insert, line, place);
}

void tags_invalidate(Tags *tags, Place place) {
    if (tags->lru)
        tags->ranks[place] = 0; /* the oldest of all, so that an empty way needs no search */
    else
        update(tags, tags->policy->invalidate, tags_line(tags, place), place);
    Block *block = &tags->blocks[place];
    int32_t *link = &tags->heads[block->line & tags->head_mask];
    while (*link != place + 1)
        link = &tags->blocks[*link - 1].next;
    *link = block->next;
    block->valid = false;
    tags->filled[tags_set(tags, block->line)]--;
}
