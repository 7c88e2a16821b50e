/* The one way from a point to its results, for the program's ranks, `qkep point` and the C
 * interface. Every function that returns a bool is false only when out of memory. */
#ifndef QK_DRIVER_H
#define QK_DRIVER_H

#include "binary/columns.h"
#include "detector/snr.h"
#include "waveform/stationary_phase.h"

/* What is wanted of a binary. Starts as zeros. */
typedef struct {
  unsigned needs; /* of all the columns */
  qk_wanted wanted;
  qk_time time;           /* with QK_NEEDS_TIME */
  bool at_times;          /* or else there are series at given times, in M, */
  double latest;          /* up to this one; on a fixed orbit, up to this in size */
  double lowest, highest; /* of a frequency series' positive frequencies, in Hz */
  qk_transform_request transform;
  size_t lines; /* of the spectrum */
} qk_request;

void qk_request_column(qk_request *request, const qk_column *column);

/* Starts as zeros, but for the workspace's kernel, and must then stay where it is. */
typedef struct {
  qk_record record; /* first, so that a column's offset into it is one into this */
  unsigned done;    /* the needs that have been met since the solve */
  qk_signal signal;
  qk_workspace work;
  qk_sampler sampler;
  qk_noise_cells noise;
  qk_network network; /* set before a request that needs instruments */
  qk_power_store powers;
  qk_scratch nodes, lines;
  const qk_questions *questions; /* set before a request that needs their answers */
  qk_interrupt interrupt;
  bool was_interrupted; /* in the last answers, so that the point must be solved again */
  qk_template_answer template;
  qk_fisher_answer fisher;
  struct qk_neighbours *neighbours;
} qk_driver;

void qk_driver_release(qk_driver *driver);

/* Comes before a request that needs a detector. Its curve must outlive its use. */
void qk_driver_set_noise(qk_driver *driver, const qk_noise *noise);

/* Takes `record.point`, which has been checked, to its elements and signal. The model must outlive
 * their use, and `like` is as for qk_signal_build. */
bool qk_driver_solve(qk_driver *driver, const qk_model *model, const qk_signal *like);

/* Comes before any series. It does whatever can fail the point, so that all pieces of them agree.
 */
bool qk_driver_prepare(qk_driver *driver, const qk_request *request);

/* `count` samples of the request's grid from `first` on, or those at `times`. NaN without an orbit.
 */
bool qk_driver_samples(qk_driver *driver, const qk_request *request, uint64_t first, size_t count,
                       const double *times, const qk_series_out *out);

/* At frequencies in Hz that never fall. A NULL `request` is one of zeros. NaN without an orbit. */
bool qk_driver_frequencies(qk_driver *driver, size_t count, const double *frequencies,
                           const qk_transform_request *request, double complex *h_plus,
                           double complex *h_cross);

/* Adds all else that the request needs. */
bool qk_driver_finish(qk_driver *driver, const qk_request *request);

/* What a column is read from, other than a series: value k is at k × `stride`. */
const char *qk_driver_items(const qk_driver *driver, const qk_column *column, size_t *stride);

#endif
