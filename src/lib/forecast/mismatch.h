/* The mismatch between a binary's signal and a template: 1 − ⟨h|t⟩ / √(⟨h|h⟩ ⟨t|t⟩), at the
 * template's best time and periastron angle. The template is the same binary with some parameters
 * changed, or under another model. Further parameters can be fitted to minimise the mismatch. */
#ifndef QK_MISMATCH_H
#define QK_MISMATCH_H

#include "forecast/neighbours.h"

/* Finds the mismatch of a solved binary. Returns false only when out of memory; any other failure
 * is in the result's status. */
bool qk_find_mismatch(qk_neighbours *all, const qk_binary *point, const qk_template *request,
                      qk_template_match *result);

#endif
