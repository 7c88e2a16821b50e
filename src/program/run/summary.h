/* What `run`, `check` and `info` print alike. */
#ifndef QK_SUMMARY_H
#define QK_SUMMARY_H

#include "result/reader.h"

/* Counts by status, and what the optional results add, on standard output. */
bool qk_print_summary(const qk_reader *reader, qk_error *error);

/* Each line of a study's notes, on standard error. */
void qk_print_notes(const char *notes);

#endif
