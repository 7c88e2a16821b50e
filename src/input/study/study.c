#include "study/study.h"

#include <stdlib.h>
#include <string.h>

qk_noise qk_detector_noise(const qk_detector *detector, const double *curves) {
  return (qk_noise){detector->observing_time,
                    detector->kind == QK_DETECTOR_CURVE ? curves + detector->curve_start : NULL,
                    detector->curve_rows,
                    detector->confusion,
                    detector->nearest_fit,
                    detector->built_in,
                    detector->align_end,
                    detector->limits};
}

qk_noise qk_study_noise(const qk_study *study, const qk_detector *detector) {
  return qk_detector_noise(detector, study->noise_curve);
}

unsigned qk_needs_met_by_detectors(const qk_plan *plan) {
  return (plan->detector.kind != QK_NO_DETECTOR ? QK_NEEDS_DETECTOR : 0) |
         (plan->instrument_count ? QK_NEEDS_INSTRUMENTS : 0) |
         (plan->reach_snr > 0 ? QK_NEEDS_REACH : 0);
}

void qk_study_set_detectors(const qk_study *study, qk_driver *driver) {
  const qk_plan *plan = &study->plan;
  const qk_noise noise = qk_study_noise(study, &plan->detector);
  qk_driver_set_noise(driver, &noise);
  driver->requests = &plan->requests;
  driver->network.count = plan->instrument_count;
  driver->network.reach_snr = plan->reach_snr;
  for (size_t k = 0; k < plan->instrument_count; k++) {
    const qk_noise own = qk_study_noise(study, &plan->instruments[k]);
    qk_noise_cells_set(&driver->network.noises[k], &own);
  }
}

void qk_study_free(qk_study *study) {
  free(study->list_values);
  free(study->noise_curve);
  free(study->name);
  free(study->text);
  free(study->resolved);
  free(study->identity);
  free(study->notes);
  free(study->output_path);
  for (size_t i = 0; i < study->input_count; i++)
    free(study->input_paths[i]);
  free(study->input_paths);
  free(study->table_path);
  free(study->table.parts);
  memset(study, 0, sizeof *study);
}
