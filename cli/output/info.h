/* What `tao info` prints for each kind of file, as text or JSON. */
#pragma once
#include "base/stream.h"
#include "uarch/design/design.h"

bool info_trace(Stream *stream, bool as_json, Error *error); /* takes the stream */
bool info_model(const char *path, bool as_json, Error *error);

/* "KEY  text" in two columns. Control characters in a file's text are shown as '?'. */
void info_line(const char *key, const char *format, ...) __attribute__((format(printf, 2, 3)));
void info_design_lines(const Design *design);
void info_design_json(const Design *design);

/* Every key that applies to the design, with its value in force; and every plugin's. */
void info_design_keys(const Design *design);
void info_plugins(void);
