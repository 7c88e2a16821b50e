/* Which points of a result are done. A point is marked as done by its entry in /status, which is
 * checked here against the point's own data. These marks have nothing to do with those of an
 * inspiral. */
#ifndef QK_MARKS_H
#define QK_MARKS_H

#include "result/reader.h"

/* Stands for a status that no run can have written for that point. It is never stored. */
enum { QK_DAMAGED = UINT8_MAX };

static inline bool qk_is_done(uint8_t status) {
  return status != QK_NOT_COMPUTED && status != QK_DAMAGED;
}

/* Reads the statuses of up to QK_READER_PIECE points from `first` on, with QK_DAMAGED for any that
 * do not fit their data. On failure, call qk_reader_damaged. */
bool qk_marks_read(const qk_reader *reader, uint64_t first, uint8_t status[QK_READER_PIECE]);

/* A range of points that are not done, from `first` up to but not including `end`. */
typedef struct {
  uint64_t first, end;
} qk_gap;

/* A run that stops leaves up to two gaps for each rank. */
enum { QK_MAX_GAPS = 16384 };

/* The points to compute, in order. If there are too many gaps, the closest are joined, and the
 * points between them are computed again. */
typedef struct {
  qk_gap gaps[QK_MAX_GAPS + 1];
  int count;
  uint64_t points;  /* in all the gaps */
  uint64_t damaged; /* of those */
} qk_work;

bool qk_marks_find_work(const qk_reader *reader, qk_work *work, qk_error *error);

/* Marks the work's points as not computed. No rank may have the file open. */
bool qk_marks_clear(const char *path, const qk_work *work, qk_error *error);

#endif
