/* The one way from a point to its results, for the program's ranks, `qkep point` and the C
 * interface. Every function that returns a bool is false only when out of memory. */
#ifndef QK_DRIVER_H
#define QK_DRIVER_H

#include "forecast/detection.h"
#include "forecast/neighbours.h"
#include "forecast/snr.h"
#include "pipeline/column.h"
#include "pipeline/neighbour_settings.h"
#include "series/stationary_phase.h"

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
  qk_binary binary; /* first, so that a column's offset into its record is one into this */
  unsigned done;    /* the needs that have been met since the solve */
  qk_workspace work;
  qk_sampler sampler;
  qk_time_grid grid;
  qk_noise_cells noise;
  qk_network network; /* set before a request that needs instruments */
  qk_power_store powers;
  qk_scratch nodes, lines;
  const qk_neighbour_requests *requests; /* set before a request that needs their answers */
  qk_interrupt interrupt;
  bool was_interrupted; /* in the last answers, so that the point must be solved again */
  qk_template_match template;
  qk_fisher_errors fisher;
  qk_neighbours *neighbours; /* NULL until they are first needed */
} qk_driver;

void qk_driver_release(qk_driver *driver);

/* Comes before a request that needs a detector. Its curve must outlive its use. */
void qk_driver_set_noise(qk_driver *driver, const qk_noise *noise);

/* Solves `binary.record.point`, as qk_binary_solve does, and forgets the last results. */
bool qk_driver_solve(qk_driver *driver, const qk_model *model);

/* Comes before any series. It does whatever can fail the point, so that all pieces of them agree.
 */
bool qk_driver_prepare(qk_driver *driver, const qk_request *request);

/* `count` samples of the request's grid from `first` on, or those at `times`. NaN without an orbit.
 */
bool qk_driver_samples(qk_driver *driver, const qk_request *request, uint64_t first, size_t count,
                       const double *times, const qk_series_out *out);

/* Adds all else that the request needs. */
bool qk_driver_finish(qk_driver *driver, const qk_request *request);

/* What a column is read from, other than a series: value k is at k × `stride`. */
const char *qk_driver_items(const qk_driver *driver, const qk_column *column, size_t *stride);

#endif
