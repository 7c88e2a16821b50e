/* What becomes of a decaying binary: where its signal starts and ends, and what lies between. */
#ifndef QK_INSPIRAL_H
#define QK_INSPIRAL_H

#include "orbit/track.h"

/* Nothing but doubles. Times and counts run from t = 0. */
typedef struct {
  qk_moment start, end;
  double time_to_end_seconds, orbits, radial_periods;
  double end_frequency; /* Hz */
  double decay_per_orbit;
  /* NaN for a mark that the track does not reach. */
  double mark_eccentricity[QK_MOST_MARKS], mark_time[QK_MOST_MARKS],
      mark_time_seconds[QK_MOST_MARKS];
} qk_inspiral;

typedef struct {
  qk_moment moment;
  double gw_frequency; /* Hz */
  double periastron_advance, periastron;
} qk_track_node;

/* Orbit averaging is doubtful where x grows by more than this share in a radial period. */
#define QK_RAPID_DECAY 0.1

/* The place of a gw_frequency in Hz or, if it is set, of an x; `otherwise` if neither is. */
double qk_log_x_of(const qk_track *track, double mass_seconds, double gw_frequency, double x,
                   double otherwise);

/* All but the marks, of a signal that starts at `start`. `mass_seconds` is GM/c³, or
 * NaN in units of M. False on overflow. */
bool qk_describe_inspiral(const qk_track *track, double start, double mass_seconds,
                          qk_inspiral *inspiral);

/* Evenly spaced in ln x, from `start` to the end. */
void qk_find_nodes(const qk_track *track, double start, double mass_seconds, size_t count,
                   qk_track_node *nodes);

/* Runs a track that has been followed back to the marks, if it can. `mass_seconds` is the mass in
 * the frame of the marks. False when out of memory. */
bool qk_extend_to_marks(qk_track *track, const qk_inspiral_options *options, double mass_seconds);

/* On such a track. A mark that it does not reach has a place outside it. */
double qk_log_x_of_mark(const qk_track *track, const qk_inspiral_options *options,
                        double mass_seconds, size_t k);

#endif
