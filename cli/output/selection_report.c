#include "cli/output/selection_report.h"

#include "base/util.h"
#include "cli/command.h"
#include "cli/output/terminal.h"
#include "uarch/design/design_file.h"

#include <string.h>

static const char *const ways[SELECT_WAYS] = {"mahalanobis", "euclidean", "random"};

static void warn_of_covariance(const Selection *selection, SelectBy by) {
    char names[64] = "";
    for (int i = 0, length = 0; i < SELECT_COLUMNS; i++)
        if (selection->dropped[i])
            length += snprintf(names + length, sizeof names - (size_t)length, "%s%s",
                               length ? ", " : "", column_names[i]);
    if (*names)
        note(&command_notes,
             "the covariance is singular (rank %d of %d), so its pseudo-inverse is used; constant, "
             "or fixed by the other metrics: %s",
             selection->rank, SELECT_COLUMNS, names);
    if (selection->equidistant && by == SELECT_MAHALANOBIS)
        note(&command_notes, "with so few designs every pair is equally far apart; this one is "
                             "farthest in standard deviations. Six or more tell pairs apart");
}

static double distance_of(const Selection *selection, SelectBy by) {
    return by == SELECT_EUCLIDEAN ? selection->euclidean : selection->mahalanobis;
}

static void print_json(const Candidates *candidates, const Selection *selection, SelectBy by) {
    Json json = {.file = stdout};
    json_begin_object(&json, NULL);
    json_begin_array(&json, "designs");
    json_string(&json, NULL, candidates->metrics[selection->first].name);
    json_string(&json, NULL, candidates->metrics[selection->second].name);
    json_end_array(&json);
    json_real(&json, "distance", distance_of(selection, by));
    json_string(&json, "by", ways[by]);
    json_real(&json, "mahalanobis", selection->mahalanobis);
    json_real(&json, "euclidean", selection->euclidean);
    json_integer(&json, "rank", selection->rank);
    json_bool(&json, "singular", selection->rank < SELECT_COLUMNS);
    json_string(&json, "teacher", candidates->designs ? CORE_TEACHER : NULL);
    json_begin_array(&json, "candidates");
    for (size_t i = 0; i < candidates->count; i++) {
        json_begin_object(&json, NULL);
        json_string(&json, "name", candidates->metrics[i].name);
        for (int metric = 0; metric < SELECT_COLUMNS; metric++)
            json_real(&json, column_names[metric], candidates->metrics[i].values[metric]);
        if (candidates->designs)
            design_json(&json, "design", &candidates->designs[i]);
        json_end_object(&json);
    }
    json_end_array(&json);
    json_end_object(&json);
}

static void print_metrics(const DesignRates *metrics, int width) {
    print_name(metrics->name, width);
    for (int metric = 0; metric < SELECT_COLUMNS; metric++)
        printf(" %11.4g", metrics->values[metric]);
    putchar('\n');
}

static void print_parameters(const Design *first, const Design *second) {
    printf("\n%-28s %11s %11s\n", "", first->name, second->name);
    for (size_t key = 0; key < BASIC_KEYS; key++)
        if (design_get(first, key) != design_get(second, key))
            printf("%-28s %11s %11s\n", design_key(key),
                   design_format_value(key, design_get(first, key)).text,
                   design_format_value(key, design_get(second, key)).text);
}

static void print_text(const Candidates *candidates, const Selection *selection, SelectBy by) {
    const DesignRates *first = &candidates->metrics[selection->first];
    const DesignRates *second = &candidates->metrics[selection->second];
    int width = (int)MAX(strlen("design"), MAX(strlen(first->name), strlen(second->name)));
    printf("%s pair of %s designs%s: %s distance %.4g\n\n",
           by == SELECT_RANDOM ? "A random" : "The farthest", format_count(candidates->count).text,
           candidates->designs ? ", measured with the reference core" : "",
           by == SELECT_EUCLIDEAN ? "Euclidean" : "Mahalanobis", distance_of(selection, by));
    printf("%-*s %11s %11s %11s %11s\n", width, "design", column_names[0], column_names[1],
           column_names[2], column_names[3]);
    print_metrics(first, width);
    print_metrics(second, width);
    if (candidates->designs)
        print_parameters(&candidates->designs[selection->first],
                         &candidates->designs[selection->second]);
}

void selection_report(const Candidates *candidates, const Selection *selection, SelectBy by,
                      bool as_json) {
    warn_of_covariance(selection, by);
    (as_json ? print_json : print_text)(candidates, selection, by);
}
