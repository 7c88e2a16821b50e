/* `qkep run`, from the study file to the summary. */
#ifndef QK_RUN_H
#define QK_RUN_H

#include "run/options.h"

/* Starts and ends MPI. */
qk_exit qk_run(const qk_run_options *options);

#endif
