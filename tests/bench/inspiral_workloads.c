/* The benchmark's inspirals, in the manner of workloads.c. Each binary has a slightly different
 * mass ratio from the last, so that nothing of its set-up is reused. */
#include "workloads.h"

EXPORT long tracks(void);
EXPORT long given_tracks(bool by_lifetime, bool by_e_gw, bool with_tides);
EXPORT long inspiral_samples(double mass_1, double mass_2, double e, double gw_frequency,
                             bool tails, bool decay);
EXPORT long inspiral_frequencies(double mass_1, double mass_2, double e, double gw_frequency,
                                 double step);
EXPORT long inspiral_snrs(double mass, double e, double gw_frequency, double observing_time,
                          bool in_space);
EXPORT long ground_detections(double mass_1, double mass_2, double e, double gw_frequency,
                              bool merger, bool all_six, bool reach);

#define SAMPLE_RATE 4096
#define HIGHEST_FREQUENCY 2048

static qk_model model_with(bool tails, bool decay) {
  qk_key_values settings = {0};
  qk_set(&settings, QK_KEY_DECAY, 1);
  qk_set(&settings, QK_KEY_TAILS, tails);
  qk_model model = qk_model_of(&settings);
  model.decay = decay;
  return model;
}

/* As on a rank, a driver's tables and memory last from one binary to the next. */
static bool follow(const qk_model *model, double mass_1, double mass_2, double spin, double e,
                   double gw_frequency, qk_driver *driver) {
  qk_record *record = &driver->binary.record;
  driver->work.kernel = chosen_kernel();
  static int turn;
  record->point = qk_default_point();
  record->point.given = QK_BIT(QK_MASS_1) | QK_BIT(QK_MASS_2) | QK_BIT(QK_GW_FREQUENCY) |
                        QK_BIT(QK_LUMINOSITY_DISTANCE);
  double *v = record->point.value;
  v[QK_MASS_1] = mass_1 * (1 + 1e-9 * (1 + turn++ % 7));
  v[QK_MASS_2] = mass_2;
  v[QK_CHI_1] = spin;
  v[QK_CHI_2] = -spin / 2;
  v[QK_ECCENTRICITY] = e;
  v[QK_GW_FREQUENCY] = gw_frequency;
  v[QK_INCLINATION] = 1;
  v[QK_LUMINOSITY_DISTANCE] = 100;
  return qk_driver_solve(driver, model) && qk_has_orbit(record->status);
}

/* Spinning binaries of 3 to 100 solar masses, with e from 0 to 0.7 at 5 Hz; elements included. */
long tracks(void) {
  enum { BINARIES = 64 };
  const qk_model model = model_with(false, true);
  static qk_driver driver;
  for (int k = 0; k < BINARIES; k++) {
    const double mass = 2 * pow(33, (k * 37 % BINARIES) / (BINARIES - 1.0));
    if (!follow(&model, mass, mass / 2, 0.6, 0.7 * k / (BINARIES - 1), 5, &driver))
      return 0;
  }
  return BINARIES;
}

/* Tracks of 12 + 6 solar masses, with e from 0.02 to 0.7, each given in one of these ways. */
long given_tracks(bool by_lifetime, bool by_e_gw, bool with_tides) {
  enum { BINARIES = 16 };
  const qk_model model = model_with(true, true);
  const qk_parameter size = by_lifetime ? QK_LIFETIME : QK_GW_FREQUENCY;
  const qk_parameter shape = by_e_gw ? QK_E_GW : QK_ECCENTRICITY;
  static qk_driver driver;
  qk_point *point = &driver.binary.record.point;
  driver.work.kernel = chosen_kernel();
  for (int k = 0; k < BINARIES; k++) {
    *point = qk_default_point();
    point->given =
        (QK_BIT(QK_MASS_1) | QK_BIT(QK_MASS_2)) | QK_BIT(size) | QK_BIT(shape) | QK_TIDES;
    point->value[QK_MASS_1] = 12;
    point->value[QK_MASS_2] = 6;
    point->value[QK_LAMBDA_2] = with_tides ? 500 : 0;
    point->value[size] = by_lifetime ? 200 : 5;
    point->value[shape] = 0.02 + 0.68 * k / (BINARIES - 1);
    if (!qk_driver_solve(&driver, &model) || !qk_has_orbit(driver.binary.record.status))
      return 0;
  }
  return BINARIES;
}

/* h₊ and h× for as long as the inspiral lasts, on its own orbit or on the fixed one of t = 0. */
long inspiral_samples(double mass_1, double mass_2, double e, double gw_frequency, bool tails,
                      bool decay) {
  static qk_driver driver;
  static qk_scratch memory;
  const qk_model decaying = model_with(tails, true);
  const qk_model model = model_with(tails, decay);
  if (!follow(&decaying, mass_1, mass_2, 0, e, gw_frequency, &driver))
    return 0;
  const size_t count =
      (size_t)ceil(driver.binary.record.inspiral.time_to_end_seconds * SAMPLE_RATE);
  double *h = qk_scratch_for(&memory, 2 * count, sizeof *h);
  const qk_request request = {
      QK_NEEDS_TIME, {.strain = true}, .time = {.samples = count, .sample_rate = SAMPLE_RATE}};
  const bool ok = h && (decay || qk_driver_solve(&driver, &model)) &&
                  qk_driver_prepare(&driver, &request) &&
                  qk_driver_samples(&driver, &request, 0, count, NULL,
                                    &(qk_series_out){.of = {.h_plus = h, .h_cross = h + count}});
  return ok && qk_has_orbit(driver.binary.record.status) ? (long)count : 0;
}

/* One frequency series, from 0 Hz. */
long inspiral_frequencies(double mass_1, double mass_2, double e, double gw_frequency,
                          double step) {
  static qk_driver driver;
  static qk_scratch memory;
  const qk_model model = model_with(true, true);
  const size_t count = (size_t)(HIGHEST_FREQUENCY / step) + 1;
  double complex *h = qk_scratch_for(&memory, 3 * count, sizeof *h);
  if (!h || !follow(&model, mass_1, mass_2, 0, e, gw_frequency, &driver))
    return 0;
  double *frequencies = (double *)(h + 2 * count);
  for (size_t k = 0; k < count; k++)
    frequencies[k] = step * (double)k;
  return qk_driver_prepare(&driver,
                           &(qk_request){QK_NEEDS_FREQUENCIES, .highest = HIGHEST_FREQUENCY}) &&
         qk_binary_frequencies(&driver.binary, &driver.work, count, frequencies, NULL, h,
                               h + count) &&
         qk_has_orbit(driver.binary.record.status);
}

/* In LISA, or on a curve of about a ground detector's shape. */
long inspiral_snrs(double mass, double e, double gw_frequency, double observing_time,
                   bool in_space) {
  enum { BINARIES = 8 };
  static const double curve[] = {10, 3e-44, 20, 4e-46, 60, 2e-47, 300, 1.5e-47, 4000, 6e-46};
  static qk_driver drivers[2];
  qk_driver *driver = &drivers[in_space];
  static qk_setup setups[2];
  setups[in_space].detectors =
      (qk_detector_list){1, .has_single = true,
                         .of = {{.noise = {in_space ? NULL : curve, 5, .confusion = true,
                                           .foreground_time = observing_time},
                                 .observation.duration = observing_time}}};
  qk_driver_use(driver, &setups[in_space]);
  const qk_model model = model_with(true, true);
  for (int k = 0; k < BINARIES; k++)
    if (!follow(&model, mass, mass / 2, 0.6, e, gw_frequency, driver) ||
        !qk_driver_finish(driver, &(qk_request){.needs = QK_NEEDS_DETECTOR}) ||
        !(driver->detections[0].snr > 0))
      return 0;
  return BINARIES;
}

/* From the parameters to the SNR in ET, whose band is the widest, or in all ground detectors. */
long ground_detections(double mass_1, double mass_2, double e, double gw_frequency, bool merger,
                       bool all_six, bool reach) {
  enum { BINARIES = 4 };
  static const char *const names[] = {"et", "ce", "aligo", "aplus", "virgo", "kagra"};
  static qk_driver driver;
  static qk_setup setup;
  setup.detectors.count = setup.detectors.instrument_count = all_six ? 6 : 1;
  setup.reach_snr = reach ? 8 : 0;
  for (size_t k = 0; k < setup.detectors.count; k++) {
    double built_in = 0;
    if (!qk_key_word(&qk_keys[QK_KEY_NOISE], names[k], &built_in, &(qk_error){0}))
      return 0;
    setup.detectors.of[k] =
        (qk_detector){.noise.built_in = (int)built_in, .observation.duration = INFINITY};
  }
  qk_driver_use(&driver, &setup);
  qk_model model = model_with(true, true);
  model.merger = merger;
  for (int k = 0; k < BINARIES; k++)
    if (!follow(&model, mass_1, mass_2, 0.3, e, gw_frequency, &driver) ||
        !qk_driver_finish(&driver, &(qk_request){.needs = QK_NEEDS_INSTRUMENTS}) ||
        !(driver.network_snr > 0 && (!reach || driver.detections[0].reach_redshift > 0)))
      return 0;
  return BINARIES;
}
