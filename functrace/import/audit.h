/* Finds what other people's rows leave out, as the recorder does for its own. */
#pragma once
#include "functrace/format/row_source.h"

/* Takes a source with real encodings, or NULL. Its rows pass through, and the `ending` of the
 * result warns of those read so far. */
RowSource *audited_source(RowSource *rows, Error *error);
