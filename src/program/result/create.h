/* Makes a result file with every dataset in place and no point computed. From then on only raw
 * data is written, so the file stays valid whenever a job is killed. */
#ifndef QK_CREATE_H
#define QK_CREATE_H

#include "result/provenance.h"

/* Call before MPI starts. HDF5 then does no clean-up in MPI_Finalize or at exit, where it crashes
 * on a file that it failed to close. */
bool qk_result_start(qk_error *error);

/* On one rank. The file is built as PATH.partial, has its space reserved, and takes its name last:
 * on failure an older file of that name is as it was; otherwise it passes on its permissions. */
bool qk_result_create(const char *path, const qk_study *study, const qk_run_facts *run,
                      qk_error *error);

#endif
