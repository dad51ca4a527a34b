#include "request/design_source.h"

#include "uarch/design/design_file.h"

bool design_source_configure(DesignSource *source, ArgumentList *arguments, Error *error) {
    source->path = arguments_text(arguments, "uarch");
    source->text = arguments_text(arguments, "uarch-text");
    return !source->path || !source->text || FAIL(error, "give uarch or uarch-text, not both");
}

bool design_source_load(const DesignSource *source, Design *design, const Notes *notes,
                        Error *error) {
    return source->text ? design_parse_noting(source->text, "uarch", design, notes, error)
                        : design_load(source->path, design, notes, error);
}
