/* Results that a release had wrong, and whether a file still holds such values. A new file lists
 * the corrections that its values have in the attribute `corrections`; a file of 0.3.0 lists none.
 */
#ifndef QK_CORRECTIONS_H
#define QK_CORRECTIONS_H

#include "result/h5.h"
#include "result/reader.h"
#include "study/study.h"

/* Sets the attribute to all corrections that this build has. */
bool qk_corrections_write(hid_t file);

/* Adds a line for each correction that the file lacks and that concerns its study. */
bool qk_corrections_lacking(const qk_reader *reader, const qk_study *study, qk_buffer *lines,
                            qk_error *error);

#endif
