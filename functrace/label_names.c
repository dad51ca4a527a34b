#include "functrace/label_names.h"

const char *const label_names[LABEL_KINDS] = {"timing", "mispredict", "dlevel",
                                              "ilevel", "tlb_miss",   "l3_miss"};

LabelList labels_format(unsigned labels) {
    LabelList list = {"none"};
    size_t used = 0;
    for (int kind = 0; kind < LABEL_KINDS; kind++)
        if (labels >> kind & 1)
            used += (size_t)snprintf(list.text + used, sizeof list.text - used, "%s%s",
                                     used ? ", " : "", label_names[kind]);
    return list;
}

void labels_json(Json *json, unsigned labels) {
    json_begin_array(json, "labels");
    for (int kind = 0; kind < LABEL_KINDS; kind++)
        if (labels >> kind & 1)
            json_string(json, NULL, label_names[kind]);
    json_end_array(json);
}
