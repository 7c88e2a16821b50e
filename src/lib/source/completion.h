/* From the parameters that users give to those that the model takes. */
#ifndef QK_COMPLETION_H
#define QK_COMPLETION_H

#include "physics/model.h"
#include "physics/status.h"
#include "source/parameters.h"

/* Derives every parameter of qk_parameters_stored(point->given) from those that were given, which
 * keep their values. Returns QK_OK, or why the point can have no orbit: its masses are impossible,
 * or a given value is NaN, which marks it as missing or invalid. */
qk_status qk_complete_point(const qk_model *model, qk_point *point);

/* The part of that which turns a given magnitude, tilt and azimuth into components. */
void qk_set_spin_components(qk_point *point, int body);

#endif
