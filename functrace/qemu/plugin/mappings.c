#include "functrace/qemu/plugin/mappings.h"

#include "functrace/qemu/plugin/machine.h"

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

bool find_mapping(uint64_t pc, Mapping *mapping) {
    uintptr_t host = (uintptr_t)memory_host(pc);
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
    mapping->start += pc - host;
    mapping->end += pc - host;
    return found;
}

bool find_new_mapping(uint64_t pc, Mapping *mapping) {
    static uint64_t starts[MAX_MAPPINGS], ends[MAX_MAPPINGS];
    static int count;
    for (int i = 0; i < count; i++)
        if (starts[i] <= pc && pc < ends[i])
            return false;
    if (count == MAX_MAPPINGS || !find_mapping(pc, mapping))
        return false;
    starts[count] = mapping->start;
    ends[count++] = mapping->end;
    return mapping->path[0] != '\0';
}
