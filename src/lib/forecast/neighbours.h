/* What mismatches and Fisher matrices share. Both compare a binary's frequency series, as one
 * detector observes it, with that of a neighbour: a binary with other parameters or another model.
 * Frequencies are in Hz. Every function that returns a bool is false only when out of memory. */
#ifndef QK_NEIGHBOURS_H
#define QK_NEIGHBOURS_H

#include "detector/detector.h"
#include "forecast/overlap.h"
#include "forecast/partial_snr.h"
#include "forecast/variation.h"
#include "source/solve.h"

typedef struct {
  qk_binary binary;
  qk_model model;
  qk_forecast_status status; /* the rest holds only if this is QK_FORECAST_OK */
  qk_transform_request transform;
  qk_observed observed;
  qk_track_power power;
} qk_neighbour;

/* Starts as zeros, but for its first three members, and must then stay where it is. */
typedef struct qk_neighbours {
  qk_workspace *work;
  const qk_detector *detector;
  qk_interrupt interrupt;
  qk_neighbour own, other;
  double seconds_left_out; /* of an observation from the start, before the models' own start */
  qk_quadrature quadrature;
  qk_overlap_memory overlap;
  qk_chirp_mesh mesh;
  qk_scratch series, columns;
} qk_neighbours;

void qk_neighbours_release(qk_neighbours *all);

static inline bool qk_must_stop(const qk_neighbours *all) {
  return all->interrupt.is_due && all->interrupt.is_due(all->interrupt.context);
}

/* Solves the binary at these coordinates under `one->model`, and finds which part of it is
 * observed. If the model has a merger and the binary cannot, its status says so. `like` is NULL, or
 * a neighbour whose nodes and origin of time this one is to share. */
bool qk_neighbour_solve(const qk_neighbours *all, qk_neighbour *one, const qk_point *coordinates,
                        const qk_neighbour *like);

/* Begins the work on a point that has an orbit. It sets `all->own.model`, and gives the point's
 * coordinates (qk_coordinates_of) where its gw_frequency is `at_frequency`. They are those of t = 0
 * if that is 0, or the track never has it. Under that model the signal starts where it did. From
 * the earliest start, it lacks a share `past_loss` of the SNR². */
bool qk_neighbours_begin(qk_neighbours *all, const qk_record *record, const qk_signal *signal,
                         double at_frequency, qk_parameter_set named, double past_loss,
                         qk_point *coordinates);

/* The frequency Ω/π in Hz at a point of its track. */
double qk_gw_frequency_at(const qk_neighbour *one, double log_x);

/* qk_sum_partial_snr, of its signal in the detector. */
bool qk_neighbour_partial_snr(const qk_neighbours *all, qk_neighbour *one, qk_interval interval,
                              double limit, qk_partial_snr *sum);

/* Whether too few radial periods are observed for stationary phase, given its ⟨h|h⟩. */
bool qk_has_few_periods(const qk_neighbours *all, qk_neighbour *one, double snr_squared,
                        bool *has_few);

/* Finds how its power is spread over frequency. If it can have no frequency series, its status is
 * set to the reason instead. */
bool qk_neighbour_find_power(const qk_neighbours *all, qk_neighbour *one);

/* Lays a quadrature of about `count` frequencies for `own`, and with `for_both` for `other` too.
 * Their powers must have been found. */
bool qk_neighbours_lay_quadrature(qk_neighbours *all, bool for_both, size_t count);

/* Writes its h₊ and h× in strain/Hz at the quadrature's frequencies. `mesh` may be NULL. */
bool qk_neighbour_series(const qk_neighbours *all, qk_neighbour *one, qk_chirp_mesh *mesh,
                         bool split, qk_polarisations out);

/* The frequencies that the main line, (m, j) = (2, 0), passes on the observed track. */
qk_band qk_main_line(const qk_neighbour *one);

/* An estimate of the number of observed cycles of the fastest strong line: those of the main line,
 * times (1 − e)^(−3/2) at the start. */
double qk_observed_cycles(const qk_neighbour *one);

/* Where the main line passes a frequency, or at the nearer end of the track. */
typedef struct {
  double time;  /* s, from the origin of the frequency series */
  double phase; /* of the line in that series, but for a constant */
  double mean_anomaly;
} qk_crossing;

qk_crossing qk_crossing_at(const qk_neighbour *one, double frequency);

#endif
