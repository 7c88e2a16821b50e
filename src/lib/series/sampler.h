/* Computes a signal's time series: the phasing (r, ṙ, φ and φ̇), the polarisations and the modes.
 * The orbit may be fixed or decaying, with or without tails and a merger. Times are in M. Every
 * function that returns a bool is false only when out of memory. */
#ifndef QK_SAMPLER_H
#define QK_SAMPLER_H

#include "orbit/spline.h"
#include "response/response.h"
#include "series/periods.h"
#include "series/tails.h"
#include "series/turned_samples.h"

/* The series that will be asked for, beside the phasing. */
typedef struct {
  bool strain;
  bool modes[QK_SIGNED_MODE_COUNT];
  /* NULL, or by qk_mode_index the co-precessing modes that the strain is to have. It is read only
   * when a sampler is opened. */
  const bool *strain_modes;
} qk_wanted;

/* The inclination and the scale of the strain, in the form that the kernel takes. */
static inline qk_observer qk_observer_of(qk_response view, const qk_amplitude *amplitude) {
  return (qk_observer){amplitude, sin(view.inclination), cos(view.inclination), view.scale};
}

/* The arrays that samples are written to. Any may be NULL. */
typedef struct {
  qk_samples of;
  double complex *modes[QK_SIGNED_MODE_COUNT];
} qk_series_out;

/* The tails of the polarisations and those of the modes are found separately. */
typedef enum { QK_OF_STRAIN, QK_OF_MODES, QK_TAIL_KINDS } qk_tail_kind;

/* Initialise it to zeros. It can be opened many times, and is released once. */
typedef struct {
  qk_signal *signal;
  qk_workspace *work;
  qk_amplitude amplitude;
  qk_observer observer;
  bool has_strain, has_modes; /* before any rotation */
  qk_turned_samples turned;
  double duration;  /* of a fixed orbit's whole series; the caller sets it */
  double end_shift; /* for the caller to set: how long after the signal a grid from its end ends */
  bool has_own_times; /* given times are in the spline's time, and not since t = 0 */
  qk_periods periods;
  qk_interval interval; /* of the track, with a positive length */
  qk_spline spline;
  /* Times since the spline's anchor: of the signal's two ends, of the join, and of the point from
   * which an even grid is counted. */
  double begin, end, join, anchor;
  qk_mode_sum polarisations[QK_MAX_L + 1][2];
  qk_tail_request requests[QK_TAIL_KINDS];
  qk_scratch tails; /* of each stretch, found when a sample first needs them */
  size_t tails_made;
} qk_sampler;

/* Prepares to sample a signal. On a decaying orbit, `interval` is the range of the track to cover:
 * it leads forwards from the signal's start or, with `from_end`, back from the track's end.
 * `status` is changed only if there can be no such series. The signal must not change while it is
 * sampled. */
bool qk_sampler_open(qk_sampler *sampler, qk_signal *signal, qk_workspace *work,
                     qk_interval interval, bool from_end, qk_response view, const qk_wanted *wanted,
                     qk_status *status);
void qk_sampler_release(qk_sampler *sampler);

/* Writes the samples at `times`. Times that are listed are measured from t = 0. On an even grid and
 * a decaying orbit, sample number `anchor_sample` lies at the signal's start, or at its end if the
 * sampler was opened `from_end`.
 *
 * Outside the signal, the phasing is NaN and the rest 0. The phasing is also NaN after the join. A
 * series that is made in several calls has the same bits as one made whole, if each call starts on
 * a multiple of QK_BLOCK. */
bool qk_sampler_fill(qk_sampler *sampler, const qk_times *times, double anchor_sample,
                     const qk_series_out *out);

/* The same at times that are measured as `anchor` is. These keep their digits at the end of a long
 * inspiral. On a fixed orbit they are times since t = 0. */
bool qk_sampler_fill_own(qk_sampler *sampler, size_t count, const double *times,
                         const qk_series_out *out);

/* Writes `count` samples with NaN for the phasing, and `value` for the polarisations and the
 * modes. */
void qk_fill_blank(const qk_series_out *out, size_t count, double value);

#endif
