/* Lets all ranks share the checking of a long catalogue. The root reads the study, and sends
 * commands from within that reader; the other ranks wait for those commands. */
#ifndef QK_READERS_H
#define QK_READERS_H

#include "parallel/ranks.h"
#include "study/study.h"

/* On the root, reads the study as qk_study_read does. Every other rank must be in qk_readers_serve,
 * which returns when this does. */
bool qk_readers_lead(const qk_ranks *ranks, const char *path, qk_study *study, qk_error *error);

void qk_readers_serve(const qk_ranks *ranks);

#endif
