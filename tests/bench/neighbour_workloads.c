/* The benchmark's mismatch and Fisher matrix, in the manner of workloads.c. */
#include "workloads.h"

EXPORT long inspiral_answer(bool is_fisher);

/* Of 12 + 8 solar masses from 20 Hz in Advanced LIGO, with e = 0.1: a Fisher matrix of six
 * parameters, or the mismatch with a circular template. */
long inspiral_answer(bool is_fisher) {
  static const char *const names[] = {"chirp_mass", "mass_ratio",   "chi_1",
                                      "chi_2",      "eccentricity", "mean_anomaly"};
  static const struct {
    qk_parameter parameter;
    double value;
  } given[] = {{QK_MASS_1, 12},       {QK_MASS_2, 8},      {QK_ECCENTRICITY, 0.1},
               {QK_GW_FREQUENCY, 20}, {QK_INCLINATION, 1}, {QK_LUMINOSITY_DISTANCE, 100}};
  static qk_driver driver;
  static qk_neighbour_requests requests;
  qk_settings settings = {0};
  qk_set(&settings, QK_KEY_DECAY, 1);
  const qk_model model = qk_model_of(&settings);
  qk_error error;
  double noise = 0;
  requests = (qk_neighbour_requests){true, true, .template.model = model};
  bool ok = qk_template_change(&requests.template, "eccentricity", 0, &error) &&
            qk_key_word(&qk_keys[QK_KEY_NOISE], "aligo", &noise, &error);
  driver.binary.record.point = qk_default_point();
  for (size_t k = 0; k < sizeof names / sizeof names[0]; k++)
    ok = ok && qk_fisher_vary(&requests.fisher, names[k], &error);
  for (size_t k = 0; k < sizeof given / sizeof given[0]; k++) {
    driver.binary.record.point.given |= QK_BIT(given[k].parameter);
    driver.binary.record.point.value[given[k].parameter] = given[k].value;
  }
  driver.work.kernel = chosen_kernel();
  driver.requests = &requests;
  qk_driver_set_noise(&driver, &(qk_noise){INFINITY, .built_in = (int)noise});
  return ok && qk_driver_solve(&driver, &model) &&
         qk_driver_finish(
             &driver, &(qk_request){.needs = is_fisher ? QK_NEEDS_FISHER : QK_NEEDS_TEMPLATE}) &&
         (is_fisher ? driver.fisher.sigma[0] : driver.template.mismatch) > 0;
}
