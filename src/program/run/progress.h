/* Progress on standard error: a bar on a terminal, an occasional line in a batch log. */
#ifndef QK_PROGRESS_H
#define QK_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  bool silent, terminal, bar_shown;
  uint64_t total;
  double first; /* points that were done before this run */
  double started, next_report;
} qk_progress;

qk_progress qk_progress_start(uint64_t first, uint64_t total, bool silent);

/* `done` has a fraction when a long series is under way. */
void qk_progress_update(qk_progress *progress, double done);
void qk_progress_end(qk_progress *progress);

typedef struct {
  char text[40];
} qk_duration_text;

/* "0.4 s", "12 min 5 s", "3 h 20 min" */
qk_duration_text qk_format_duration(double seconds);

#endif
