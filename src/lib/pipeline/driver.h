/* The one way from a point to its results, for the program's ranks, `qkep point` and the C
 * interface. Every function that returns a bool is false only when out of memory. */
#ifndef QK_DRIVER_H
#define QK_DRIVER_H

#include "forecast/detection.h"
#include "forecast/neighbours.h"
#include "forecast/probability.h"
#include "forecast/snr.h"
#include "forecast/spin_summary.h"
#include "pipeline/column.h"
#include "pipeline/setup.h"
#include "series/stationary_phase.h"

/* What is wanted of a binary. Starts as zeros. */
typedef struct {
  unsigned needs; /* of all the columns */
  qk_wanted wanted;
  qk_time time;           /* with QK_NEEDS_TIME */
  bool at_times;          /* series are wanted at given times, and not on that grid */
  double latest;          /* the last of those times, in M; on a fixed orbit, the largest |t| */
  double lowest, highest; /* of a frequency series' positive frequencies, in Hz */
  qk_transform_request transform;
  size_t lines; /* of the spectrum */
} qk_request;

/* Adds what a column needs to the request. */
void qk_request_column(qk_request *request, const qk_column *column);

/* Starts as zeros, but for the workspace's kernel, and must then stay where it is. */
typedef struct {
  qk_binary binary;     /* first, so that a column's offset into its record is one into this */
  unsigned done;        /* the needs that have been met since the solve */
  bool was_interrupted; /* in the last qk_driver_finish: the point must be solved again */
  qk_workspace work;
  qk_sampler sampler;
  qk_time_grid grid;
  const qk_setup *setup; /* from qk_driver_use */
  /* These two have an entry for each of the setup's detectors. */
  qk_noise_cells noises[QK_MOST_DETECTORS];
  qk_detection detections[QK_MOST_DETECTORS];
  double network_snr; /* of those along `instrument` */
  qk_network_detection networks[QK_MOST_NETWORKS];
  qk_channel_series strain;
  qk_power_store powers;
  qk_probability_memory probabilities;
  qk_scratch nodes, lines, energy_spectrum;
  qk_interrupt interrupt;
  qk_template_match template;
  qk_fisher_errors fisher;
  qk_effective_spins effective_spins;
  qk_end_spins end_spins;
  qk_stability stability;
  qk_neighbours *neighbours; /* NULL until they are first needed */
} qk_driver;

void qk_driver_release(qk_driver *driver);

/* Gives the driver its detectors and the settings of its forecasts. Call it before any request that
 * needs them, and again after the setup has changed. The setup must outlive its use. */
void qk_driver_use(qk_driver *driver, const qk_setup *setup);

/* Solves `binary.record.point`, as qk_binary_solve does, and forgets the last results. */
bool qk_driver_solve(qk_driver *driver, const qk_model *model);

/* Call this before making any series. It does all the work that can cost the point its orbit, so
 * that a series which is made in pieces cannot fail halfway. */
bool qk_driver_prepare(qk_driver *driver, const qk_request *request);

/* Fills `count` samples of the request's grid from number `first` on or, if `times` is not NULL, at
 * those times in M. They are NaN for a point without an orbit. */
bool qk_driver_samples(qk_driver *driver, const qk_request *request, uint64_t first, size_t count,
                       const double *times, const qk_series_out *out);

/* Computes the forecasts (forecasts.c) that the request needs, unless they have been since the
 * solve. */
bool qk_driver_finish(qk_driver *driver, const qk_request *request);

/* Where a column other than a series is read from: its value k is at the result, plus its offset,
 * plus k × `stride` bytes. */
const char *qk_driver_items(const qk_driver *driver, const qk_column *column, size_t *stride);

#endif
