/* The cells of one row of a delimited table, for base/table.c. */
#pragma once
#include <stddef.h>

enum { TOO_MANY_CELLS = -1, OPEN_QUOTE = -2, TEXT_AFTER_QUOTE = -3 };

/* Both split `text` in place, and return the number of cells or one of the codes above. */
int cells_split(char *text, char delimiter, const char **cells, int most);

/* The quick way, for rows with no quotes, blanks or bytes outside ASCII. For any other row it
 * returns 0 and changes nothing. Looks at up to 7 bytes past the end. */
int cells_split_plain(char *text, size_t length, char delimiter, const char **cells, int most);
