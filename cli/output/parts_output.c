#include "cli/output/parts_output.h"

void learnt_parts_json(Json *json, const LearntParts *parts) {
    if (learnt_parts_are_empty(parts))
        return;
    json_begin_object(json, "stand_ins");
    for (const KeyValue *given = parts->keys; given < parts->keys + parts->key_count; given++)
        json_string(json, design_key((size_t)given->key),
                    design_format_value((size_t)given->key, given->value).text);
    json_end_object(json);
    json_begin_object(json, "event_heads");
    for (int kind = 0; kind < EVENT_KINDS; kind++)
        if (parts->events.heads[kind].present)
            json_real(json, event_kind_name((EventKind)kind), parts->events.heads[kind].enacted);
    json_end_object(json);
}

void learnt_parts_print(const LearntParts *parts) {
    if (parts->key_count)
        printf("Stand-ins: %s\n", learnt_parts_format(parts).text);
    for (int kind = 0; kind < EVENT_KINDS; kind++)
        if (parts->events.heads[kind].present)
            printf("A head corrects %s events, and the clock runs on %.0f%% of its changes.\n",
                   event_kind_name((EventKind)kind), 100 * parts->events.heads[kind].enacted);
}
