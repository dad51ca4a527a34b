/* What the parts of the public library share. */
#pragma once
#include "base/paths.h"
#include "simulate/engine.h"
#include "tao.h"

struct TaoModel {
    Design design;
    Model *weights;
    Path path;
    char warnings[4096];
};

/* Hands the error to the caller, and returns false. */
bool api_fail(TaoErrorCode code, const Error *error, TaoError *to);
