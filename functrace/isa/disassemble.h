/* Assembly text, for people to read. Nothing is computed from it: that is decode.h's job. */
#pragma once

typedef struct Assembly {
    char text[96];
} Assembly;
