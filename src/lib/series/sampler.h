/* A signal's time series: phasing, polarisations and modes, on a fixed or a decaying orbit, with
 * tails or without. Every function that returns a bool is false only when out of memory. */
#ifndef QK_SAMPLER_H
#define QK_SAMPLER_H

#include "orbit/spline.h"
#include "response/response.h"
#include "series/periods.h"
#include "series/tails.h"

/* The series that will be asked for, beside the phasing. */
typedef struct {
  bool strain;
  bool modes[QK_MODE_COUNT];
} qk_wanted;

static inline qk_observer qk_observer_of(qk_response view, const qk_amplitude *amplitude) {
  return (qk_observer){amplitude, sin(view.inclination), cos(view.inclination), view.scale};
}

/* Where samples go. Any may be NULL. */
typedef struct {
  qk_samples of;
  double complex *modes[QK_MODE_COUNT];
} qk_series_out;

typedef enum { QK_OF_STRAIN, QK_OF_MODES, QK_TAIL_KINDS } qk_tail_kind;

/* Starts as zeros, and can be opened again. */
typedef struct {
  qk_signal *signal;
  qk_workspace *work;
  qk_amplitude amplitude;
  qk_observer observer;
  bool has_strain, has_modes;
  double duration; /* of a fixed orbit's series, for the caller to set */
  qk_periods periods;
  qk_interval interval; /* of the track, with a positive length */
  qk_spline spline;
  /* In the spline's time: the signal's ends, the join, and a grid's anchor. */
  double begin, end, join, anchor;
  qk_mode_sum polarisations[QK_MAX_L + 1][2];
  qk_tail_request requests[QK_TAIL_KINDS];
  qk_scratch tails; /* of each stretch, found when a sample first needs them */
  size_t tails_made;
} qk_sampler;

/* For a fixed orbit, or for an interval of the track that leads from the signal's start, or back
 * `from_end`. `status` is set only if there can be no such series. The signal must stay as it is
 * meanwhile. */
bool qk_sampler_open(qk_sampler *sampler, qk_signal *signal, qk_workspace *work,
                     qk_interval interval, bool from_end, qk_response view, const qk_wanted *wanted,
                     qk_status *status);
void qk_sampler_release(qk_sampler *sampler);

/* A time of the grid is measured from that start or end, less `anchor_sample` steps, and a given
 * one from t = 0. Pieces that start on multiples of QK_BLOCK have the bits of the whole. Outside
 * the signal, the phasing is NaN and the rest 0. The phasing is NaN in a merger too. */
bool qk_sampler_fill(qk_sampler *sampler, const qk_times *times, double anchor_sample,
                     const qk_series_out *out);

/* NaN for the phasing, and this value for the rest. */
void qk_fill_blank(const qk_series_out *out, size_t count, double value);

#endif
