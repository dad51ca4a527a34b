#pragma once
#include "uarch/design/space.h"

/* The design with every axis at its least or its greatest value. It may be impossible. */
Design space_corner(const Space *space, bool highest);
