/* The log of a simple CPU under --debug-flags=Exec,Decode, as functional rows. */
#pragma once
#include "functrace/format/row_source.h"

/* Takes the stream, which stream_expect_text has seen. */
RowSource *gem5_atomic_source(Stream *stream, const Notes *notes, Error *error);
