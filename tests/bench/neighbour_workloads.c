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
  static const char *const words[][2] = {{"inspiral", "true"}, {"noise", "aligo"}};
  static qk_driver driver;
  static qk_setup setup;
  qk_settings settings = {.taker = QK_IN_LIBRARY};
  qk_error error;
  bool ok = true;
  for (size_t k = 0; k < sizeof words / sizeof words[0]; k++)
    ok = ok && qk_settings_set(&settings, words[k][0],
                               &(qk_given){QK_GIVEN_WORD, .word = words[k][1]}, &error);
  ok = ok && qk_settings_set(&settings, "template.eccentricity", &(qk_given){.number = 0}, &error);
  settings.requests.has_fisher = true;
  for (size_t k = 0; k < sizeof names / sizeof names[0]; k++)
    ok = ok && qk_fisher_vary(&settings.requests.fisher, names[k], &error);
  driver.binary.record.point = qk_default_point();
  for (size_t k = 0; k < sizeof given / sizeof given[0]; k++) {
    driver.binary.record.point.given |= QK_BIT(given[k].parameter);
    driver.binary.record.point.value[given[k].parameter] = given[k].value;
  }
  driver.work.kernel = chosen_kernel();
  ok = ok && qk_settings_check(&settings, driver.binary.record.point.given, &setup,
                               &(qk_fault){.error = &error});
  qk_driver_use(&driver, &setup);
  return ok && qk_driver_solve(&driver, &setup.model) &&
         qk_driver_finish(
             &driver, &(qk_request){.needs = is_fisher ? QK_NEEDS_FISHER : QK_NEEDS_TEMPLATE}) &&
         (is_fisher ? driver.fisher.sigma[0] : driver.template.mismatch) > 0;
}
