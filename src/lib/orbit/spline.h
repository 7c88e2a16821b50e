/* An interval of a track as polynomials in time, which the kernel samples. It is cut into segments,
 * each with its own polynomials for the phases and the elements. Times are in M since the spline's
 * anchor, so that the last seconds of a long inspiral keep their digits. */
#ifndef QK_SPLINE_H
#define QK_SPLINE_H

#include "orbit/track.h"

/* Initialise it to zeros. It can be laid many times; free `memory.data` afterwards. */
typedef struct {
  bool only_phases; /* set this to fit only the phases, n, the advance and ln x */
  qk_moment anchor;
  double phase_offset;  /* whole turns, which the segments' mean phases leave out */
  qk_segment *segments; /* in order of time */
  size_t count;
  double begin, end; /* the times covered */
  qk_status status;  /* QK_OK, or why it could not be laid */
  qk_scratch memory;
} qk_spline;

/* Fits the spline over an interval, whose length may be negative. The anchor is the interval's
 * `from`. Returns false when out of memory. */
bool qk_spline_lay(qk_spline *spline, const qk_track *track, qk_interval interval);

/* The segment that holds a time, or the nearest one. The spline must not be empty. */
const qk_segment *qk_segment_at(const qk_spline *spline, double time);

/* The track's log_x at a time. */
double qk_spline_log_x(const qk_spline *spline, double time);

#endif
