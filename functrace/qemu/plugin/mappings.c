#include "functrace/qemu/plugin/mappings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* "START-END MODE OFFSET DEVICE INODE PATH" */
static void parse_line(char *line, Mapping *mapping) {
    mapping->start = strtoull(line, &line, 16);
    mapping->end = strtoull(line + 1, &line, 16);
    mapping->offset = strtoull(line + strlen(" r-xp "), &line, 16);
    line += strcspn(line, "/");
    snprintf(mapping->path, sizeof mapping->path, "%.*s", (int)strcspn(line, "\n"), line);
}

static bool search_maps(uintptr_t host, Mapping *mapping) {
    FILE *maps = fopen("/proc/self/maps", "re");
    if (!maps)
        return false;
    char *line = NULL;
    size_t capacity = 0;
    bool found = false;
    while (!found && getline(&line, &capacity, maps) > 0) {
        parse_line(line, mapping);
        found = mapping->start <= host && host < mapping->end;
    }
    free(line);
    fclose(maps);
    return found;
}

bool find_new_mapping(uint64_t pc, uintptr_t host, Mapping *mapping) {
    static uint64_t starts[MAX_MAPPINGS], ends[MAX_MAPPINGS];
    static int count;
    for (int i = 0; i < count; i++)
        if (starts[i] <= pc && pc < ends[i])
            return false;
    if (count == MAX_MAPPINGS || !search_maps(host, mapping))
        return false;
    starts[count] = mapping->start += pc - host;
    ends[count++] = mapping->end += pc - host;
    return mapping->path[0] != '\0';
}
