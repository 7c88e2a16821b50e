/* From the parameters that users give to those that the model takes. */
#ifndef QK_COMPLETION_H
#define QK_COMPLETION_H

#include "physics/model.h"
#include "physics/status.h"
#include "source/parameters.h"

/* Fills in every value of qk_parameters_stored(point->given); what was given stays as given.
 * QK_OK, or why the point can have no orbit: a given value that is NaN is missing. */
qk_status qk_complete_point(const qk_model *model, qk_point *point);

#endif
