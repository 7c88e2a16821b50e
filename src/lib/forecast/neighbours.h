/* What mismatches and Fisher matrices share. Both compare a binary's frequency series, as one
 * detector observes it, with that of a neighbour: a binary with other parameters or another model.
 * Frequencies are in Hz. Every function that returns a bool is false only when out of memory. */
#ifndef QK_NEIGHBOURS_H
#define QK_NEIGHBOURS_H

#include "detector/detector.h"
#include "forecast/network_view.h"
#include "forecast/overlap.h"
#include "forecast/partial_snr.h"
#include "forecast/variation.h"
#include "source/solve.h"

/* A solved binary with its own model, the part of it that is observed, and its power. */
typedef struct {
  qk_binary binary;
  qk_model model;
  qk_forecast_status status; /* the rest holds only if this is QK_FORECAST_OK */
  qk_transform_request transform;
  qk_observed observed;
  qk_track_power power;
} qk_neighbour;

/* `own` is the binary that a forecast is for, and `other` is the neighbour at hand. Initialise the
 * first three members, and the rest to zeros. It must not be moved afterwards. */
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
  qk_network_view view; /* in use if `detector` is its combined one */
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

/* Gives `own` the signal's model, with no part left out and without start = "earliest". */
void qk_neighbours_take_model(qk_neighbours *all, const qk_signal *signal);

/* Begins a forecast for a binary that has an orbit. It finds the binary's coordinates (see
 * qk_coordinates_of) at the time when its gw_frequency is `at_frequency`. If that is 0, or the
 * track never has it, they are those at t = 0. It also sets `all->own.model`, so that a binary
 * solved from those coordinates starts where this one does. If the model asks for the earliest
 * start, that is cut so as to lose a fraction `past_loss` of the SNR². */
bool qk_neighbours_begin(qk_neighbours *all, const qk_record *record, const qk_signal *signal,
                         double at_frequency, qk_parameter_set named, double past_loss,
                         qk_point *coordinates);

/* The frequency Ω/π in Hz at a point of its track. */
double qk_gw_frequency_at(const qk_neighbour *one, double log_x);

/* qk_sum_partial_snr, of its signal in the detector. */
bool qk_neighbour_partial_snr(const qk_neighbours *all, qk_neighbour *one, qk_interval interval,
                              double limit, qk_partial_snr *sum);

/* Finds whether too few radial periods are observed for stationary phase. `snr_squared` is the
 * signal's ⟨h|h⟩. */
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

/* The main line is (m, j) = (2, 0). These are its frequencies at the two ends of the observed
 * track. */
qk_band qk_main_line(const qk_neighbour *one);

/* An estimate of the number of observed cycles of the fastest strong line: those of the main line,
 * times (1 − e)^(−3/2) at the start. */
double qk_observed_cycles(const qk_neighbour *one);

/* The moment at which the main line passes a frequency or, if it never does, the nearer end of the
 * track. */
typedef struct {
  double time;  /* s, from the origin of the frequency series */
  double phase; /* of the line in that series, but for a constant */
  double mean_anomaly;
} qk_crossing;

qk_crossing qk_crossing_at(const qk_neighbour *one, double frequency);

/* Makes some of the list's instruments the detector, at the position of a decaying binary. */
bool qk_neighbours_use_network(qk_neighbours *all, const qk_detector_list *list, qk_members members,
                               const qk_binary *point);

static inline bool qk_has_network(const qk_neighbours *all) {
  return all->detector == &all->view.combined;
}

/* As qk_neighbour_series, in the network's channels. */
bool qk_neighbour_channels(qk_neighbours *all, qk_neighbour *one, qk_chirp_mesh *mesh,
                           double complex *channels);

/* Solves `own` again from its coordinates, without the first part of what was observed. */
bool qk_neighbour_start_after(qk_neighbours *all, const qk_point *coordinates,
                              qk_interval left_out);

#endif
