/* Makes a result file with every dataset in place and no point computed. From then on only raw
 * data is written, so the file stays valid whenever a job is killed. */
#ifndef QK_CREATE_H
#define QK_CREATE_H

#include "result/provenance.h"

/* On one rank. The file is built as PATH.partial, has its space reserved, and takes its name last:
 * on failure an older file of that name is as it was. */
bool qk_result_create(const char *path, const qk_study *study, const qk_run_facts *run,
                      qk_error *error);

#endif
