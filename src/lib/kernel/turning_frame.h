/* What the kernel needs for the chirps of a binary whose plane turns. */
#ifndef QK_TURNING_FRAME_H
#define QK_TURNING_FRAME_H

#include "kernel/evolving.h"
#include "physics/rotation.h"

/* Such a binary's line has the real and the imaginary part of each of its modes, from l = 2 up, in
 * place of those of h₊ and h×. */
enum { QK_MODE_PARTS = 2 * (QK_MAX_L - 1) };

static inline size_t qk_mode_part_of(int l) {
  return 2 * (size_t)(l - 2);
}

/* The co-precessing frame at the nodes of a piece. */
typedef struct {
  qk_spinor rotations[3][QK_CHIRP_NODES]; /* a little before each node, at it, and as far after */
  /* The first two time derivatives of the position, in units of that spacing. */
  double speed[QK_CHIRP_NODES], acceleration[QK_CHIRP_NODES];
  double rate_squared[QK_CHIRP_NODES]; /* ν², of the precession */
  /* The kernel sets these: by mode, the parts of its weights in h₊ and h×, and for each the value
   * and its first two time derivatives, at the nodes. At m = 0 they count line −j with line j. */
  double weights[QK_MODE_COUNT][QK_LINE_PARTS][3][QK_MOST_LANES];
} qk_turning_frame;

_Static_assert((int)QK_CHIRP_NODES <= (int)QK_MOST_LANES, "the nodes must fit in a row of weights");

#endif
