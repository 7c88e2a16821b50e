/* Reads and checks a study, with the files that it names. */
#ifndef QK_STUDY_READ_H
#define QK_STUDY_READ_H

#include "study/study.h"

/* On failure nothing is left to free, and the message has the file, line, key and cause. */
bool qk_study_read(const char *path, qk_study *study, qk_error *error);

/* The same, with other readers to share a long table. */
bool qk_study_read_with(const qk_table_readers *readers, const char *path, qk_study *study,
                        qk_error *error);

/* One binary from KEY=VALUE words: parameters, the keys of `model` and `inspiral`, and those of the
 * groups in point_groups.c. The study gets its plan without points, its curves and its notes. On
 * failure nothing is left to free. */
bool qk_study_read_point(int count, char *const words[], qk_point *point, qk_study *study,
                         qk_error *error);

#endif
