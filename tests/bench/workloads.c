/* The C side of the benchmark. Each function does a piece of work and returns how many items that
 * was; benchmark.py loads them and times them in turn with their peers. */
#include "workloads.h"

#include "physics/constants.h"

EXPORT const char *kernel_name(void);
EXPORT long sincos_calls(void);
EXPORT long samples(const char *kernel, double least_e, double most_e, long length,
                    bool kepler_only);
EXPORT long orbits(const char *kernel);
EXPORT long elements(const char *size, bool with_reference);
EXPORT long spectra(bool with_detector);

enum { LONGEST = 1 << 16 };
static double first[LONGEST];
static double second[LONGEST];
static volatile double sink;

const qk_kernel *chosen_kernel(void) {
  static const qk_kernel *kernel;
  qk_simd simd = QK_SCALAR;
  if (!kernel && !qk_simd_choose(&simd, &(bool){false}, &(qk_error){""}))
    abort();
  return kernel = kernel ? kernel : qk_kernel_for(simd);
}

const char *kernel_name(void) {
  return chosen_kernel()->name;
}

long sincos_calls(void) {
  for (int j = 0; j < LONGEST; j++)
    sincos((j % 4096) * (QK_TWO_PI / 255), &first[j], &second[j]);
  sink = first[1] + second[1];
  return LONGEST;
}

/* Number k of a fixed spread of spinning binaries, with p from 30 to 3000 M. */
static const qk_record *binary(const qk_model *model, long k, qk_parameter size, double e) {
  static qk_record record = {.point.value = {[QK_TOTAL_MASS] = 1e5,
                                             [QK_CHI_1] = 0.8,
                                             [QK_CHI_2] = -0.5,
                                             [QK_KAPPA_1] = 1,
                                             [QK_KAPPA_2] = 1,
                                             [QK_INCLINATION] = 1,
                                             [QK_LUMINOSITY_DISTANCE] = 1}};
  const double spread = (double)(k * 37 % 64) * (1.0 / 63);
  const double p = 30 * (1 + 9 * spread * spread) * (1 + 9 * spread * spread);
  record.point.given =
      QK_BIT(QK_TOTAL_MASS) | QK_BIT(QK_MASS_RATIO) | QK_BIT(size) | QK_BIT(QK_LUMINOSITY_DISTANCE);
  record.point.value[QK_MASS_RATIO] = 0.2 + 0.1 * (double)(k % 8);
  record.point.value[QK_ECCENTRICITY] = e;
  record.point.value[size] = size == QK_X ? (1 - e * e) / p : p;
  qk_record_solve(model, chosen_kernel(), &record);
  return &record;
}

/* All that a point's waveform takes, its elements included. 0 if this processor lacks the kernel.
 */
long samples(const char *kernel, double least_e, double most_e, long length, bool kepler_only) {
  const qk_kernel *chosen = qk_kernel_for(qk_simd_named(kernel));
  const qk_model model = QK_DEFAULT_MODEL;
  enum { BINARIES = 32 };
  if (!chosen || length > LONGEST)
    return 0;
  for (long k = 0; k < BINARIES; k++) {
    const qk_record record = *binary(&model, k, QK_SEMILATUS_RECTUM,
                                     least_e + (most_e - least_e) * (double)k / (BINARIES - 1));
    qk_amplitude amplitude;
    qk_amplitude_of(&model, &record.bodies, &amplitude);
    const qk_orbit orbit = qk_record_source(&model, &record).orbit;
    const qk_observer observer = qk_observer_of(qk_response_of(&record), &amplitude);
    const qk_times times = {.count = (size_t)length, .step = QK_TWO_PI / (255 * record.elements.n)};
    chosen->sample(&orbit, &observer, &times,
                   kepler_only ? &(qk_samples){.eccentric_anomaly = first}
                               : &(qk_samples){.h_plus = first, .h_cross = second});
  }
  return BINARIES * length;
}

/* The same through the driver, for 64 orbits of 256 samples. */
long orbits(const char *kernel) {
  enum { BINARIES = 32, SAMPLES = 64 * 256 };
  static qk_driver driver;
  const qk_model model = QK_DEFAULT_MODEL;
  const qk_request request = {
      QK_NEEDS_TIME, {.strain = true}, .time = {.samples = SAMPLES, .samples_per_orbit = 256}};
  driver.work.kernel = qk_kernel_for(qk_simd_named(kernel));
  for (long k = 0; k < BINARIES; k++) {
    driver.binary.record.point =
        binary(&model, k, QK_SEMILATUS_RECTUM, 0.9 * (double)k / (BINARIES - 1))->point;
    if (!driver.work.kernel || !qk_driver_solve(&driver, &model) ||
        !qk_driver_prepare(&driver, &request) ||
        !qk_driver_samples(&driver, &request, 0, SAMPLES, NULL,
                           &(qk_series_out){.of = {.h_plus = first, .h_cross = second}}))
      return 0;
  }
  return (long)BINARIES * SAMPLES;
}

long elements(const char *size, bool with_reference) {
  const qk_model model = QK_DEFAULT_MODEL;
  const qk_parameter parameter = qk_parameter_named(size);
  const long count = with_reference ? 512 : 8192;
  for (long k = 0; k < count; k++) {
    const qk_record *record = binary(&model, k, parameter, 0.9 * (double)k / (double)(count - 1));
    qk_reference reference;
    if (!qk_has_orbit(record->status) ||
        (with_reference &&
         qk_reference_of(&model, &record->bodies, &record->elements, &reference) != QK_PART_OK))
      return 0;
  }
  return count;
}

/* At e = 0.5, each with other masses, so that none reuses the last one's modes. */
long spectra(bool with_detector) {
  const qk_model model = QK_DEFAULT_MODEL;
  static const qk_setup lisa = {
      .detectors = {1, .has_single = true,
                    .of = {{.noise = {.confusion = true, .foreground_time = 4 * QK_YEAR},
                            .observation.duration = 4 * QK_YEAR}}}};
  const qk_request request = {QK_NEEDS_SPECTRUM | (with_detector ? QK_NEEDS_DETECTOR : 0),
                              .lines = 32};
  static qk_driver driver;
  driver.work.kernel = chosen_kernel();
  qk_driver_use(&driver, &lisa);
  long done = 0;
  for (bool ok = true; ok && done < 64; done += ok) {
    driver.binary.record.point = binary(&model, done, QK_SEMILATUS_RECTUM, 0.5)->point;
    ok = qk_driver_solve(&driver, &model) && qk_driver_finish(&driver, &request) &&
         driver.binary.record.spectrum.status == QK_PART_OK;
  }
  return done;
}
