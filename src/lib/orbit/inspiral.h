/* What becomes of a decaying binary: where its signal starts and ends, and what lies between. */
#ifndef QK_INSPIRAL_H
#define QK_INSPIRAL_H

#include "orbit/track.h"

/* Times and counts run from t = 0, and times are in M unless their names end in `_seconds`. It must
 * hold nothing but doubles, so that QK_SET_NAN can blank it. */
typedef struct {
  qk_moment start, end;
  double time_to_end_seconds, orbits, radial_periods;
  double end_frequency;   /* Hz */
  double decay_per_orbit; /* the growth of ln x in a radial period, at t = 0 */
  /* NaN for a mark that the track does not reach. */
  double mark_eccentricity[QK_MOST_MARKS], mark_time[QK_MOST_MARKS],
      mark_time_seconds[QK_MOST_MARKS];
} qk_inspiral;

typedef struct {
  qk_moment moment;
  double gw_frequency; /* Hz */
  double periastron_advance, periastron;
  double tilts[2]; /* of precessing spins, in radians; forecast/spin_summary.h sets them */
} qk_track_node;

/* Orbit averaging is doubtful where x grows by more than this share in a radial period. */
#define QK_RAPID_DECAY 0.1

/* The log_x at which the track has this x or, if `x` is 0, this gw_frequency in Hz. Returns
 * `otherwise` if both are 0. */
double qk_log_x_of(const qk_track *track, double mass_seconds, double gw_frequency, double x,
                   double otherwise);

/* Fills in every member but those of the marks, for a signal that starts at the log_x `start`.
 * `mass_seconds` is GM/c³, or NaN for a binary in units of M. Returns false on overflow. */
bool qk_describe_inspiral(const qk_track *track, double start, double mass_seconds,
                          qk_inspiral *inspiral);

/* Writes `count` ≥ 2 points of the track, evenly spaced in ln x from `start` to the end. */
void qk_find_nodes(const qk_track *track, double start, double mass_seconds, size_t count,
                   qk_track_node *nodes);

/* Runs a track that has been followed back to the marks, if it can. `mass_seconds` is the mass in
 * the frame of the marks. False when out of memory. */
bool qk_extend_to_marks(qk_track *track, const qk_inspiral_options *options, double mass_seconds);

/* The log_x of mark k, on a track that has been so extended. It lies outside the track if that
 * never reaches the mark. */
double qk_log_x_of_mark(const qk_track *track, const qk_inspiral_options *options,
                        double mass_seconds, size_t k);

#endif
