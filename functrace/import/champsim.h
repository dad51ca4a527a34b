/* ChampSim's traces, and their CloudSuite form: docs/formats.md. */
#pragma once
#include "functrace/format/row_source.h"

/* `start` holds the first bytes of a file. */
bool champsim_recognise(const uint8_t *start, size_t size);

/* Takes the stream. With a NULL `isa`, the first records tell it. */
RowSource *champsim_source(Stream *stream, const Isa *isa, Error *error);
