#include "cli/label_options.h"

#include "base/paths.h"
#include "cli/destination.h"
#include "cli/progress.h"
#include "uarch/design/design_file.h"

LabelOptions label_options(void) {
    return (LabelOptions){
        arg_str1("o", "output", "FILE", "the .trace file to write"),
        arg_str0(NULL, "uarch", "DESIGN",
                 "the design that was measured: YAML or gem5's config.ini"),
        arg_str0(NULL, "teacher", "TEXT", "who made the labels, such as \"gem5 24.0 O3\""),
    };
}

static void show_reading(double share_done) {
    progress_show("reading", share_done, NULL);
}

ImportOptions label_import_options(const LabelOptions *options, const char *yaml) {
    return (ImportOptions){.teacher = option_text(options->teacher),
                           .design = yaml,
                           .notes = &command_notes,
                           .progress = show_reading};
}

bool label_output_allowed(const LabelOptions *options, const char *input, Error *error) {
    const char *output = options->output->sval[0];
    return destination_takes_binary(output, error) && path_spares_input(output, input, error);
}

bool label_design(const LabelOptions *options, char **yaml, Error *error) {
    *yaml = NULL;
    if (!options->uarch->count)
        return true;
    const char *path = options->uarch->sval[0];
    Design design;
    if (!label_output_allowed(options, path, error) ||
        !design_load(path, &design, &command_notes, error))
        return false;
    *yaml = design_format(&design, false, error);
    return *yaml;
}
