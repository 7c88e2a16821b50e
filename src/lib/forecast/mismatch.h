/* What is lost by looking for a point's signal with another. */
#ifndef QK_MISMATCH_H
#define QK_MISMATCH_H

#include "forecast/neighbours.h"

/* Of a solved binary. False only when out of memory. */
bool qk_find_mismatch(qk_neighbours *all, const qk_binary *point, const qk_template *request,
                      qk_template_match *answer);

#endif
