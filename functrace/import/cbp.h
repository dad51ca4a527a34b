/* The traces of the 2025 Championship Branch Prediction: docs/formats.md. */
#pragma once
#include "functrace/format/row_source.h"

/* `start` holds the first bytes of a file. */
bool cbp_recognise(const uint8_t *start, size_t size);

/* Takes the stream. */
RowSource *cbp_source(Stream *stream, Error *error);
