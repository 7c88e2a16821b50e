/* A part of a track as polynomials in time, which the kernel samples. Times are measured from its
 * anchor, so that the last seconds of a long inspiral keep their digits. */
#ifndef QK_SPLINE_H
#define QK_SPLINE_H

#include "orbit/track.h"

/* Starts as zeros, and can be laid again. */
typedef struct {
  bool only_phases; /* with n, the advance and ln x: set it to leave the other elements out */
  qk_moment anchor;
  double phase_offset;  /* whole turns, which the segments' mean phases leave out */
  qk_segment *segments; /* in order of time */
  size_t count;
  double begin, end; /* the times covered */
  qk_status status;  /* QK_OK, or why it could not be laid */
  qk_scratch memory;
} qk_spline;

/* The anchor is where the interval starts; its length may be negative. False when out of memory. */
bool qk_spline_lay(qk_spline *spline, const qk_track *track, qk_interval interval);

/* The segment that holds a time, or the nearest. The spline must have one. */
const qk_segment *qk_segment_at(const qk_spline *spline, double time);

/* The place on the track of such a time. */
double qk_spline_log_x(const qk_spline *spline, double time);

#endif
