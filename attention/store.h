/* Which model answers for a design: docs/model.md. */
#pragma once
#include "attention/model.h"
#include "base/paths.h"

/* In place of features, it asks for a SimNet model. None is chosen otherwise. */
enum { STORE_SIMNET = 1 << 16 };

/* Loads `requested`, or if it is NULL the best model at hand with these features, and tells where
 * it was. Notes say what should lessen trust in it for this design. */
Model *store_choose(const char *requested, const Design *design, unsigned features, Path *path,
                    const Notes *notes, Error *error);

/* Call between design_load and store_choose. If the design is a config.ini, and the user's model
 * for it was fine-tuned by the first release, the design becomes what that release read. */
void store_keep_first_reading(const char *design_path, const char *requested, unsigned features,
                              Design *design, const Notes *notes);

/* One model for many variants of `base`: `requested`, else the base's own if it has `extra`, else
 * the any-design model. It gives no notes on the design; coverage_warn does. */
Model *store_choose_general(const char *requested, const Design *base, Path *path, Error *error);

/* Where fine-tuning starts: the best model for the design that a real simulator taught, else the
 * shipped embedding, or that in B's model. Fails if there is none with these features. */
Model *store_choose_start(const Design *design, unsigned features, Path *path, Error *error);

/* The place in the user's store for a model of this design, features and kind of teacher. */
bool store_user_path(const Design *design, unsigned features, bool reference_taught, bool create,
                     Path *path, Error *error);

/* Passes the model on, or frees it and fails if it is SimNet, which cannot serve for `use`. */
Model *refuse_simnet(Model *model, const char *path, const char *use, Error *error);

bool teacher_is_reference(const char *teacher);
