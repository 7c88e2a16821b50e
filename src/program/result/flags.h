/* The names of a byte column's values, in the attributes flag_values and flag_meanings. */
#ifndef QK_FLAGS_H
#define QK_FLAGS_H

#include "result/h5.h"

/* Replaces any that are there. Does nothing for a type without named values. */
bool qk_flags_write(hid_t dataset, qk_type type);

/* Whether a dataset of the file lacks a value that this build could write to it. */
bool qk_flags_outdated(hid_t file, const qk_layout *layout);

/* Rewrites the attributes of those datasets. For use within qk_amend. */
bool qk_flags_refresh(hid_t file, const qk_layout *layout);

#endif
