/* The names under which the C interface takes a template and a Fisher matrix. */
#ifndef QK_NEIGHBOUR_KEYS_H
#define QK_NEIGHBOUR_KEYS_H

#include "pipeline/neighbour_settings.h"

bool qk_is_neighbour_key(const char *name);

/* To the word, unless that is NULL. The message does not name the key. */
bool qk_set_neighbour_key(qk_neighbour_requests *requests, const char *name, double value,
                          const char *word, qk_error *error);

bool qk_check_neighbour_keys(qk_neighbour_requests *requests, const qk_settings *settings,
                             qk_error *error);

#endif
