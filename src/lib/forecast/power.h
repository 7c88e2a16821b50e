/* How a signal's power is spread over frequency, whatever the detector. Power here means the mean
 * square strain integrated over time, ∫ Σ_lm |c|² dt, with each line counted at the frequency that
 * it has at the time. An SNR² is proportional to its sum over frequency, divided by S_n. The units
 * are those of Σ ξ, with G = c = M = 1. */
#ifndef QK_POWER_H
#define QK_POWER_H

#include "forecast/power_cells.h"
#include "source/line_table.h"

/* The FFTs of a merger's modes, for an observation that begins or ends among their samples. */
typedef struct {
  qk_scratch spectra; /* `size` values for each of `modes` */
  size_t size, modes;
  uint8_t mode_of[QK_MERGER_MODES]; /* the number of each among the merger's modes */
  double step, start;               /* of the samples; the first one's time since the join */
} qk_merger_spectra;

/* The power in an interval of a track. The faintest lines are kept apart as a check: if they give
 * much of a detector's SNR, so would the lines that were left out. */
typedef struct {
  qk_power strong, faint;
  qk_power merger; /* all that `merger_ffts` holds */
  qk_merger_spectra merger_ffts;
} qk_track_power;

void qk_track_power_release(qk_track_power *power);

typedef struct {
  qk_interval interval;
  bool has_merger;       /* the lines then fade out, and the FFT of its modes takes over */
  double lowest;         /* the ω under which nothing is wanted */
  double tolerance;      /* of the lines */
  bool prefers_passages; /* to lines, wherever they are quicker and not only where they must be */
} qk_power_request;

/* Finds the power in the requested interval. Returns false when out of memory. */
bool qk_find_power(qk_signal *signal, qk_workspace *work, const qk_power_request *request,
                   qk_track_power *power);

/* The fraction of a merging mode's power that its lines hold at `log_x`, cos²(πG/2). The merger's
 * FFT holds the rest. */
double qk_line_share(const qk_signal *signal, double log_x);

#endif
