/* The setup: what the settings ask for, in the form that the driver needs, and the one check that
 * they fit each other. */
#ifndef QK_SETUP_H
#define QK_SETUP_H

#include "forecast/energy_spectrum.h"
#include "pipeline/settings.h"
#include "series/time_grid.h"

/* Frequency k is min + k × step, in Hz. */
typedef struct {
  uint64_t count; /* 0 without a `frequency` group */
  double min, step;
} qk_frequency_grid;

static inline double qk_frequency_at(const qk_frequency_grid *frequencies, uint64_t k) {
  return frequencies->min + (double)k * frequencies->step;
}

/* Ranks are sent this as bytes, so its only pointers are the detectors' curves, which
 * qk_detectors_link_curves mends. */
typedef struct {
  qk_model model;
  qk_time time;
  bool times_in_seconds; /* or else the times that a caller asks for are in M */
  qk_frequency_grid frequencies;
  size_t lines; /* how many of a spectrum's strongest lines are given */
  qk_detector_list detectors;
  double reach_snr;     /* 0 without a reach */
  double detection_snr; /* 0 if no detection probability is wanted */
  qk_frequency_bins energy_bins;
  qk_neighbour_requests requests;
} qk_setup;

/* Whether there is a step for evenly spaced times. */
static inline bool qk_has_time_grid(const qk_setup *setup) {
  return setup->time.sample_rate > 0 || setup->time.samples_per_orbit > 0;
}

/* Translates the settings without checking them, which is enough to list columns and their lengths.
 * The setup must start as zeros, or be an earlier one. Its curves point into the settings. */
void qk_setup_of(const qk_settings *settings, qk_setup *setup);

/* The name of the detector at `index` along `instrument`, which lasts as long as the settings; NULL
 * past the last. */
const char *qk_instrument_name(const qk_settings *settings, size_t index);

/* Makes the setup, and checks that the settings fit each other and the parameters that are given.
 */
bool qk_settings_check(const qk_settings *settings, qk_parameter_set given, qk_setup *setup,
                       qk_fault *fault);

#endif
