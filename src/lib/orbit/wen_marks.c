/* Root-finding for a frequency of Wen's harmonic along a track. */
#include "orbit/wen_marks.h"

#include "base/root.h"
#include "physics/wen.h"

/* Frequencies that differ by less than this fraction are taken as equal. */
#define ROUND_OFF 1e-14

typedef struct {
  const qk_track *track;
  double omega;
} target;

/* ln(N Ω / ω) at a point of the track. */
static double miss_at(double log_x, void *context) {
  const target *t = context;
  const qk_shape_and_size at = qk_track_orbit(t->track, log_x);
  return log(qk_wen_harmonic(at) * at.x * sqrt(at.x) / t->omega);
}

/* Whether the frequency may be reached before the track's first known point. Going back, N Ω tends
 * to a limit as e nears 1; on Peters' track, it falls by only a further fraction w²/3. So a
 * frequency far below that is never reached. */
static bool lies_earlier(target *t) {
  const double miss = miss_at(t->track->first, t);
  const double w2 = qk_track_orbit(t->track, t->track->first).w2;
  return miss > ROUND_OFF && (w2 > 0.1 || miss < 3 * w2);
}

bool qk_track_extend_to_wen(qk_track *track, double omega) {
  while (!track->begins && lies_earlier(&(target){track, omega}))
    if (!qk_track_extend(track, track->first - 1e-9, INFINITY))
      return false;
  return true;
}

double qk_log_x_of_wen(const qk_track *track, double omega) {
  target t = {track, omega};
  const qk_trial origin = {0, miss_at(0, &t)};
  if (fabs(origin.value) <= ROUND_OFF) /* the orbit was given by this frequency */
    return 0;
  const double edge = origin.value < 0 ? track->end : track->first;
  const qk_trial far = {edge, miss_at(edge, &t)};
  return origin.value * far.value <= 0 ? qk_root_between(miss_at, &t, origin, far, 1e-13)
                                       : copysign(INFINITY, -origin.value);
}
