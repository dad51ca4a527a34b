/* gem5's config.ini as the first release read it. A model that was fine-tuned then holds that
 * design and answers for no other, so what this folder makes of a file must never change. */
#pragma once
#include "uarch/design/design.h"

/* False if `path`, which may be NULL, is not a regular file that it read as a config.ini. */
bool release_1_config_load(const char *path, Design *design);

/* Whether that is this design, such as one that a labelled trace records. */
bool release_1_config_gave(const char *path, const Design *design);
