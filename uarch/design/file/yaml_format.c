/* The canonical one-line form of a YAML node. */
#include "uarch/design/file/yaml_tree.h"

#include <string.h>
#include <yaml.h>

static bool emit_text(yaml_emitter_t *emitter, const char *text) {
    static const char bare[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.+-/";
    size_t length = strlen(text);
    bool plain = length && strspn(text, bare) == length && strcmp(text, "-") != 0;
    yaml_event_t event;
    return yaml_scalar_event_initialize(
               &event, NULL, NULL, (const yaml_char_t *)text, (int)length, 1, 1,
               plain ? YAML_PLAIN_SCALAR_STYLE : YAML_DOUBLE_QUOTED_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

/* NOLINTNEXTLINE(misc-no-recursion): bounded by YAML_MAX_DEPTH */
static bool emit_node(yaml_emitter_t *emitter, const YamlNode *node) {
    if (node->kind == YAML_TEXT)
        return emit_text(emitter, node->text);
    bool is_map = node->kind == YAML_MAP;
    yaml_event_t event;
    if (is_map)
        yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_FLOW_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(&event, NULL, NULL, 1, YAML_FLOW_SEQUENCE_STYLE);
    if (!yaml_emitter_emit(emitter, &event))
        return false;
    for (const YamlNode *child = node->first; child; child = child->next)
        if ((is_map && !emit_text(emitter, child->key)) || !emit_node(emitter, child))
            return false;
    event = (yaml_event_t){.type = is_map ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT};
    return yaml_emitter_emit(emitter, &event);
}

static bool emit_document(yaml_emitter_t *emitter, const YamlNode *root) {
    yaml_event_t event;
    return yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
           yaml_emitter_emit(emitter, &event) &&
           yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
           yaml_emitter_emit(emitter, &event) && emit_node(emitter, root) &&
           yaml_emitter_flush(emitter);
}

bool yaml_tree_format(const YamlNode *node, char *text, size_t size) {
    /* Inside a list the emitter keeps even a lone text on one line. The brackets go afterwards. */
    YamlNode only = *node;
    only.next = NULL;
    YamlNode list = {.kind = YAML_LIST, .first = &only};
    yaml_emitter_t emitter;
    if (!yaml_emitter_initialize(&emitter))
        return false;
    size_t length = 0;
    yaml_emitter_set_output_string(&emitter, (unsigned char *)text, size, &length);
    yaml_emitter_set_width(&emitter, -1);
    yaml_emitter_set_unicode(&emitter, 1);
    bool ok = emit_document(&emitter, &list) && length >= 2;
    yaml_emitter_delete(&emitter);
    length = ok ? length - 2 : 0;
    memmove(text, text + 1, length);
    text[length] = 0;
    return ok;
}
