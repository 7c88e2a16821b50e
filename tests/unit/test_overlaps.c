/* Mismatches and Fisher errors, against sums over evenly spaced frequencies and against formulas.
 */
#include "forecast/fisher.h"
#include "forecast/mismatch.h"
#include "series.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_randist.h>

static qk_detector built_in(const char *name, double observing_time) {
  qk_detector detector = OBSERVING(observing_time, .confusion = true);
  while (strcmp(qk_built_in_names[detector.noise.built_in], name) != 0)
    detector.noise.built_in++;
  return detector;
}

static qk_model merging_model(void) {
  qk_key_values settings = {0};
  qk_set(&settings, QK_KEY_MERGER, 1);
  return qk_model_of(&settings);
}

static qk_record source(const qk_model *model, double mass_1, double mass_2, double e,
                        double frequency, double inclination) {
  return BINARY(model, {QK_MASS_1, mass_1}, {QK_MASS_2, mass_2}, {QK_CHI_1, 0.3}, {QK_CHI_2, -0.1},
                {QK_ECCENTRICITY, e}, {QK_GW_FREQUENCY, frequency}, {QK_MEAN_ANOMALY, 1},
                {QK_INCLINATION, inclination}, {QK_LUMINOSITY_DISTANCE, 100});
}

static qk_fisher request_of(const char *const *names) {
  qk_fisher request = {0};
  for (; *names; names++)
    assert_true(qk_fisher_vary(&request, *names, &(qk_error){0}));
  return request;
}
#define REQUEST(...) request_of((const char *[]){__VA_ARGS__, NULL})

static qk_neighbours neighbours;

static qk_fisher_errors errors_of(const qk_model *model, qk_record r, qk_detector detector,
                                  qk_fisher request) {
  qk_driver *driver = driver_for(best_kernel(), model, &r);
  qk_fisher_errors result;
  neighbours.work = &driver->work;
  neighbours.detector = &detector;
  assert_true(qk_find_fisher_errors(&neighbours, &driver->binary, &request, &result));
  neighbours.detector = NULL;
  driver_free(driver);
  return result;
}

static qk_template_match mismatch_of(const qk_model *model, qk_record r, qk_detector detector,
                                     qk_template request) {
  qk_driver *driver = driver_for(best_kernel(), model, &r);
  qk_template_match result;
  neighbours.work = &driver->work;
  neighbours.detector = &detector;
  assert_true(qk_find_mismatch(&neighbours, &driver->binary, &request, &result));
  neighbours.detector = NULL;
  driver_free(driver);
  return result;
}

static qk_template with(const qk_model *model, const char *name, double value) {
  qk_template request = {.model = *model};
  assert_true(qk_template_change(&request, name, value, &(qk_error){0}));
  return request;
}

/* Whitened, at k × step: h₊ and then h×. */
static double complex *whitened(const qk_model *model, qk_record r, const qk_detector *detector,
                                size_t count, double step) {
  qk_driver *driver = driver_for(best_kernel(), model, &r);
  double *f = zeros(count, sizeof *f);
  double complex *h = zeros(2 * count, sizeof *h);
  for (size_t k = 0; k < count; k++)
    f[k] = step * (double)k;
  assert_true(qk_binary_frequencies(&driver->binary, &driver->work, count, f, NULL, h, h + count));
  double square = 0;
  for (size_t k = 0; k < 2 * count; k++)
    square += qk_norm(h[k] /= sqrt(qk_sensitivity(&detector->noise, f[k % count])));
  for (size_t k = 0; k < 2 * count; k++)
    h[k] /= sqrt(square);
  free(f);
  driver_free(driver);
  return h;
}

/* The top of the parabola through three values. */
static double top_of(double before, double middle, double after) {
  return middle + (after - before) * (after - before) / (8 * (2 * middle - before - after));
}

/* A new template for every periastron angle, and a padded FFT for each. */
static double brute_mismatch(const qk_model *model, qk_record signal, const qk_model *other,
                             qk_record template, const qk_detector *detector, size_t count,
                             double step) {
  enum { PADDING = 8, ANGLES = 16 };
  const size_t size = PADDING * count;
  double complex *a = whitened(model, signal, detector, count, step);
  double complex *z = zeros(size, sizeof *z);
  qk_fourier fourier = {0};
  double best = 0;
  double centre = 0;
  for (int trial = 0; trial < ANGLES + 16; trial++) { /* then ever nearer the best, on both sides */
    static double last_centre;
    last_centre = trial % 2 ? last_centre : centre;
    const double angle = trial < ANGLES ? QK_TWO_PI * trial / ANGLES
                                        : last_centre + ldexp((trial % 2 ? QK_PI : -QK_PI) / ANGLES,
                                                              -(trial - ANGLES) / 2);
    double complex *b = whitened(other, changed(other, template, QK_PERIASTRON_ANGLE, angle),
                                 detector, count, step);
    memset(z, 0, size * sizeof *z);
    for (size_t k = 0; k < count; k++)
      z[k] = a[k] * conj(b[k]) + a[count + k] * conj(b[count + k]);
    assert_true(qk_fourier_transform(&fourier, z, size, 1));
    size_t peak = 0;
    for (size_t k = 0; k < size; k++)
      peak = creal(z[k]) > creal(z[peak]) ? k : peak;
    const double top =
        top_of(creal(z[(peak - 1) % size]), creal(z[peak]), creal(z[(peak + 1) % size]));
    centre = top > best ? angle : centre;
    best = larger(best, top);
    free(b);
  }
  qk_fourier_release(&fourier);
  free(a);
  free(z);
  return 1 - best;
}

TEST(mismatches_meet_brute_force) {
  const qk_detector detector = built_in("aligo", INFINITY);
  static const struct {
    double mass_1, mass_2, e, frequency, inclination, template_e;
    bool merger, template_merger;
  } cases[] = {{30, 10, 0.02, 20, 1.2, 0, false, false}, {30, 6, 0.15, 22, 1.5, 0, false, false},
               {25, 20, 0.5, 14, 2.4, 0, false, false},  {25, 20, 0.4, 15, 0.7, 0.39, false, false},
               {40, 15, 0.1, 16, 1.0, 0, true, true},    {30, 20, 0.1, 20, 1.0, 0.1, true, false}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    const qk_model model = cases[k].merger ? merging_model() : decaying_model(4.5, true);
    const qk_model other = cases[k].template_merger ? merging_model() : decaying_model(4.5, true);
    const qk_record r = source(&model, cases[k].mass_1, cases[k].mass_2, cases[k].e,
                               cases[k].frequency, cases[k].inclination);
    qk_template request = with(&other, "eccentricity", cases[k].template_e);
    request.has_own_merger = true;
    const qk_template_match result = mismatch_of(&model, r, detector, request);
    const double expected =
        brute_mismatch(&model, r, &other, changed(&other, r, QK_ECCENTRICITY, cases[k].template_e),
                       &detector, 8192, 1.0 / 8);
    print_message("mismatch %.6g, by brute force %.6g\n", result.mismatch, expected);
    assert_int_equal(result.status, QK_FORECAST_OK);
    assert_within(result.mismatch, expected, larger(1e-5, 0.02 * expected));
  }
}

TEST(a_template_that_is_the_signal_loses_nothing) {
  const qk_model model = decaying_model(4.5, true);
  const qk_record records[] = {source(&model, 12, 8, 0.3, 20, 1),
                               source(&model, 36, 29, 0.3, 0.012, 1)};
  const qk_detector detectors[] = {built_in("aligo", INFINITY), built_in("lisa", QK_YEAR)};
  for (size_t k = 0; k < COUNT(records); k++)
    assert_within(
        mismatch_of(&model, records[k], detectors[k], with(&model, "eccentricity", 0.3)).mismatch,
        0, 1e-8);
}

/* Ψ = 2πft − φ + 3/128 (π Mc f)^(−5/3), with an amplitude of Mc^(5/6) f^(−7/6) / D. */
TEST(a_newtonian_chirp_has_the_analytic_error) {
  static const struct {
    const char *detector;
    double mass, from, to;
  } cases[] = {{"aligo", 10, 20, 150}, {"et", 1.4, 3, 1000}, {"lisa", 1e4, 1e-3, 0.1}};
  for (size_t c = 0; c < COUNT(cases); c++) {
    qk_model model = decaying_model(0, false);
    model.amplitude_order = 0;
    model.inspiral.stop_frequency = cases[c].to;
    const qk_detector detector = built_in(cases[c].detector, INFINITY);
    const double chirp = cases[c].mass * pow(2, -0.2);
    const double seconds = chirp * QK_SOLAR_SECONDS;
    const double amplitude = sqrt(5.0 / 24) * pow(QK_PI, -2.0 / 3) * pow(seconds, 5.0 / 6) /
                             (100 * QK_MEGAPARSEC / QK_LIGHT_SPEED);
    double gamma[3][3] = {{0}};
    const double step = log(cases[c].to / cases[c].from) / 20000;
    for (int k = 0; k < 20000; k++) {
      const double f = cases[c].from * exp((k + 0.5) * step);
      const double by[] = {1, f / cases[c].to, -5.0 / 128 * pow(QK_PI * seconds * f, -5.0 / 3)};
      for (int entry = 0; entry < 9; entry++) /* face-on, with two equal polarisations */
        gamma[entry / 3][entry % 3] += 8 * amplitude * amplitude * pow(f, -4.0 / 3) * step /
                                       qk_sensitivity(&detector.noise, f) * by[entry / 3] *
                                       by[entry % 3];
    }
    const double snr = sqrt(gamma[0][0]);
    gsl_matrix_view view = gsl_matrix_view_array((double *)gamma, 3, 3);
    assert_int_equal(gsl_linalg_cholesky_decomp(&view.matrix), 0);
    const qk_record r = BINARY(&model, {QK_MASS_1, cases[c].mass}, {QK_MASS_2, cases[c].mass},
                               {QK_GW_FREQUENCY, cases[c].from}, {QK_LUMINOSITY_DISTANCE, 100});
    const qk_fisher_errors result =
        errors_of(&model, r, detector, REQUEST("chirp_mass", "luminosity_distance"));
    print_message("over the analytic error: %.6f\n", result.sigma[0] * gamma[2][2] / chirp);
    assert_int_equal(result.status, QK_FORECAST_OK);
    assert_relative(result.snr, snr, 1e-3);
    assert_relative(result.sigma[0], chirp / gamma[2][2], 1e-3);
    assert_relative(result.sigma[1], 100 * hypot(1 / snr, 5 / (6 * gamma[2][2])), 1e-3);
  }
}

/* Along each eigenvector of the correlations, at an SNR at which the signal is linear. Signals
 * start where the signal is faint, and stop at a set frequency: an end that moves is lost to a
 * template, but tells nothing. */
TEST(one_sigma_costs_its_mismatch) {
  qk_model inspiral = decaying_model(4.5, true);
  inspiral.inspiral.stop_frequency = 120;
  const qk_model merging = merging_model();
  const struct {
    const qk_model *model;
    qk_record r;
    qk_detector detector;
  } cases[] = {
      {&inspiral, source(&inspiral, 12, 8, 0.2, 7, 1), built_in("aligo", INFINITY)},
      {&merging, source(&merging, 30, 20, 0.3, 5, 1), built_in("aligo", INFINITY)},
      {&inspiral, source(&inspiral, 1.6, 1.3, 0.05, 3, 1), built_in("et", INFINITY)},
      {&inspiral, source(&inspiral, 36, 29, 0.1, 0.015, 1), built_in("lisa", 4 * QK_YEAR)}};
  const qk_fisher request = REQUEST("chirp_mass", "mass_ratio", "eccentricity");
  for (size_t c = 0; c < COUNT(cases); c++) {
    const qk_fisher_errors errors =
        errors_of(cases[c].model, cases[c].r, cases[c].detector, request);
    assert_int_equal(errors.status, QK_FORECAST_OK);
    double correlation[9];
    double vectors[9];
    double values[6];
    for (int k = 0; k < 9; k++)
      correlation[k] = errors.covariance[k] / (errors.sigma[k / 3] * errors.sigma[k % 3]);
    gsl_matrix_view a = gsl_matrix_view_array(correlation, 3, 3);
    gsl_matrix_view v = gsl_matrix_view_array(vectors, 3, 3);
    gsl_vector_view s = gsl_vector_view_array(values, 3);
    gsl_vector_view work = gsl_vector_view_array(values + 3, 3);
    assert_int_equal(gsl_linalg_SV_decomp(&a.matrix, &v.matrix, &s.vector, &work.vector), 0);
    const qk_point at = qk_coordinates_of(&cases[c].r, 0);
    for (size_t direction = 0; direction < 3; direction++) {
      qk_template template = {.changes.given = request.parameters.set, .model = *cases[c].model};
      for (size_t k = 0; k < 3; k++) /* one σ at an SNR of 300 */
        template.changes.value[request.parameters.of[k]] =
            at.value[request.parameters.of[k]] + errors.snr / 300 * errors.sigma[k] *
                                                     sqrt(values[direction]) *
                                                     vectors[3 * k + direction];
      const double ratio =
          mismatch_of(cases[c].model, cases[c].r, cases[c].detector, template).mismatch * 2 * 300 *
          300;
      print_message("mismatch over 1 / (2 SNR^2): %.4f\n", ratio);
      assert_within(ratio, 1, 0.1);
    }
  }
}

/* QKEP_BINARIES sets how many. */
TEST(errors_do_not_depend_on_the_steps) {
  const char *wanted = getenv("QKEP_BINARIES");
  const long count = wanted ? strtol(wanted, NULL, 10) : 16;
  gsl_rng *random = seeded(26);
  long statuses[QK_FISHER_STATUS_COUNT] = {0};
  double worst = 0;
  for (long k = 0; k < count; k++) {
    const bool in_space = k % 8 == 7;
    const qk_model model = k % 4 == 1 ? merging_model() : decaying_model(4.5, true);
    const double mass = in_space ? exp(gsl_ran_flat(random, log(30), log(1e6)))
                                 : exp(gsl_ran_flat(random, log(3), log(80)));
    double values[6];
    for (size_t v = 0; v < COUNT(values); v++)
      values[v] = gsl_rng_uniform(random);
    const qk_record r =
        BINARY(&model, {QK_TOTAL_MASS, mass}, {QK_MASS_RATIO, 0.15 + 0.85 * values[0]},
               {QK_CHI_1, 1.8 * values[1] - 0.9}, {QK_CHI_2, 1.8 * values[2] - 0.9},
               {QK_ECCENTRICITY, 0.5 * pow(500, -values[3])}, {QK_MEAN_ANOMALY, 6 * values[4]},
               {QK_INCLINATION, acos(2 * values[5] - 1)}, {QK_LUMINOSITY_DISTANCE, 10},
               {QK_GW_FREQUENCY, in_space ? 0.2 * pow(mass, -0.625)
                                 : k % 2  ? 10
                                          : 6});
    const qk_detector detector =
        in_space ? built_in("lisa", 4 * QK_YEAR) : built_in(k % 2 ? "aligo" : "et", INFINITY);
    qk_fisher request =
        REQUEST("chirp_mass", "mass_ratio", "chi_1", "chi_2", "eccentricity", "mean_anomaly");
    const qk_fisher_errors usual = errors_of(&model, r, detector, request);
    statuses[usual.status]++;
    for (int side = -1; side <= 1 && usual.status < QK_FORECAST_NO_ORBIT; side += 2) {
      request.log_step_factor = side * log(10);
      const qk_fisher_errors other = errors_of(&model, r, detector, request);
      statuses[QK_FORECAST_NOT_COMPUTED] += other.status >= QK_FORECAST_NO_ORBIT;
      for (size_t p = 0; p < request.parameters.count && other.status < QK_FORECAST_NO_ORBIT; p++)
        worst = larger(worst, fabs(other.sigma[p] / usual.sigma[p] - 1));
    }
  }
  for (int k = 1; k < QK_FISHER_STATUS_COUNT; k++)
    if (statuses[k])
      print_message("%ld %s\n", statuses[k], qk_fisher_statuses[k].name);
  print_message("the largest change is %.2g; %ld gave no number at the other step\n", worst,
                statuses[0]);
  assert_true(statuses[QK_FORECAST_OK] + statuses[QK_FORECAST_DOUBTFUL] - statuses[0] >
              0.9 * (double)count);
  assert_within(worst, 0, 0.02);
  gsl_rng_free(random);
}

TEST(what_cannot_be_measured_gets_no_number) {
  const qk_model model = decaying_model(4.5, true);
  const qk_model merging = merging_model();
  const qk_detector ligo = built_in("aligo", INFINITY);
  const qk_record twins = changed(&model, source(&model, 10, 10, 0, 20, 0), QK_CHI_2, 0.3);
  const struct {
    qk_fisher_errors result;
    qk_forecast_status status;
  } cases[] = {
      {errors_of(&model, twins, ligo, REQUEST("chirp_mass", "eccentricity")), QK_FORECAST_SINGULAR},
      {errors_of(&model, twins, ligo, REQUEST("mean_anomaly")), QK_FORECAST_SINGULAR},
      {errors_of(&model, twins, ligo, REQUEST("chirp_mass", "chi_1", "chi_2")),
       QK_FORECAST_SINGULAR},
      {errors_of(&model, twins, built_in("lisa", INFINITY), REQUEST("chirp_mass")),
       QK_FORECAST_OUT_OF_BAND},
      {errors_of(&model, source(&model, 0.6, 0.5, 0, 2e-3, 1), built_in("lisa", QK_YEAR),
                 REQUEST("chirp_mass")),
       QK_FORECAST_BARELY_DRIFTS},
      {errors_of(&merging, twins, ligo, REQUEST("kappa_1")), QK_FORECAST_NO_MERGER}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    assert_int_equal(cases[k].result.status, cases[k].status);
    assert_true(isnan(cases[k].result.sigma[0]) && isnan(cases[k].result.covariance[0]));
  }
  /* A prior mends it: only the sum of the spins is measured, and far better than either's prior. */
  qk_fisher request = REQUEST("chi_1", "chi_2");
  assert_true(qk_fisher_prior(&request, "chi_2", 0.5, &(qk_error){0}));
  const qk_fisher_errors mended = errors_of(&model, twins, ligo, request);
  assert_int_equal(mended.status, QK_FORECAST_OK);
  assert_relative(mended.sigma[0], 0.5, 1e-3);
  assert_relative(mended.covariance[1], -0.25, 1e-3);
  assert_int_equal(mismatch_of(&merging, twins, ligo, with(&merging, "kappa_1", 2)).status,
                   QK_FORECAST_NO_MERGER);
  assert_int_equal(mismatch_of(&model, twins, ligo, with(&model, "gw_frequency", 2000)).status,
                   QK_FORECAST_NO_NEIGHBOUR);
}

TEST(an_edge_has_the_errors_of_its_neighbourhood) {
  const qk_model model = decaying_model(4.5, true);
  const qk_fisher request =
      REQUEST("chirp_mass", "mass_ratio", "chi_1", "inclination", "eccentricity");
  const qk_record r = source(&model, 12, 8, 0.1, 20, 1);
  const struct {
    qk_record r;
    qk_parameter parameter;
    double edge, near;
  } cases[] = {{r, QK_CHI_1, 1, 0.9999},
               {r, QK_INCLINATION, 0, 1e-4},
               {changed(&model, r, QK_CHI_2, 0.3), QK_MASS_2, 12, 11.99}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    qk_fisher_errors results[2];
    for (int inside = 0; inside < 2; inside++)
      results[inside] = errors_of(
          &model,
          changed(&model, cases[k].r, cases[k].parameter, inside ? cases[k].near : cases[k].edge),
          built_in("et", INFINITY), request);
    assert_int_equal(results[0].status, QK_FORECAST_OK);
    for (size_t p = 0; p < request.parameters.count; p++)
      assert_relative(results[0].sigma[p], results[1].sigma[p], 0.02);
  }
}

/* The sidebands grow in proportion to e, however faint they are, so its error has a limit. */
TEST(a_nearly_circular_binary_has_the_error_in_e_of_a_slightly_eccentric_one) {
  const qk_model model = merging_model();
  const qk_fisher request = REQUEST("chirp_mass", "eccentricity");
  const qk_detector detector = built_in("aligo", INFINITY);
  const qk_fisher_errors limit =
      errors_of(&model, source(&model, 30, 20, 1e-3, 10, 1), detector, request);
  for (int digits = 4; digits <= 14; digits += 2) {
    const qk_fisher_errors faint =
        errors_of(&model, source(&model, 30, 20, pow(10, -digits), 10, 1), detector, request);
    assert_int_equal(faint.status, QK_FORECAST_OK);
    assert_relative(faint.sigma[1], limit.sigma[1], 0.01);
  }
}

/* Body 1 is the lighter here, which η alone cannot say. */
TEST(other_masses_give_the_same_covariance) {
  const qk_model model = decaying_model(4.5, true);
  const qk_detector detector = built_in("et", INFINITY);
  const qk_record r = source(&model, 8, 12, 0.1, 20, 1);
  const qk_fisher_errors usual =
      errors_of(&model, r, detector, REQUEST("chi_1", "chirp_mass", "mass_ratio"));
  const qk_fisher_errors by_eta =
      errors_of(&model, r, detector, REQUEST("chi_1", "symmetric_mass_ratio", "chirp_mass"));
  assert_relative(by_eta.sigma[0], usual.sigma[0], 1e-3);
  assert_relative(by_eta.sigma[1], usual.sigma[2] * 0.5 / pow(2.5, 3), 1e-3);
  assert_relative(errors_of(&model, r, detector, REQUEST("chi_1", "mass_1", "mass_2")).sigma[0],
                  usual.sigma[0], 1e-3);
}

static bool at_once(void *context) {
  return !context;
}

TEST(a_fit_finds_the_signal_from_far_off) {
  const qk_model model = decaying_model(4.5, true);
  const qk_record r = source(&model, 3, 2, 0, 20, 1);
  const qk_detector detector = built_in("aligo", INFINITY);
  const double chirp = qk_coordinates_of(&r, 0).value[QK_CHIRP_MASS];
  qk_template request = with(&model, "chirp_mass", 1.02 * chirp);
  assert_true(mismatch_of(&model, r, detector, request).mismatch > 0.5);
  assert_true(qk_template_fit(&request, "mass_ratio", &(qk_error){0}) &&
              qk_template_fit(&request, "chirp_mass", &(qk_error){0}));
  const qk_template_match result = mismatch_of(&model, r, detector, request);
  assert_int_equal(result.status, QK_FORECAST_OK);
  assert_within(result.mismatch, 0, 1e-5);
  assert_relative(result.fitted[0], 2.0 / 3, 1e-3);
  assert_relative(result.fitted[1], chirp, 1e-6);
  neighbours.interrupt.is_due = at_once;
  assert_int_equal(mismatch_of(&model, r, detector, request).status, QK_FORECAST_NOT_COMPUTED);
  neighbours.interrupt.is_due = NULL;
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(mismatches_meet_brute_force),
      cmocka_unit_test(a_template_that_is_the_signal_loses_nothing),
      cmocka_unit_test(a_newtonian_chirp_has_the_analytic_error),
      cmocka_unit_test(one_sigma_costs_its_mismatch),
      cmocka_unit_test(errors_do_not_depend_on_the_steps),
      cmocka_unit_test(what_cannot_be_measured_gets_no_number),
      cmocka_unit_test(an_edge_has_the_errors_of_its_neighbourhood),
      cmocka_unit_test(a_nearly_circular_binary_has_the_error_in_e_of_a_slightly_eccentric_one),
      cmocka_unit_test(other_masses_give_the_same_covariance),
      cmocka_unit_test(a_fit_finds_the_signal_from_far_off),
  };
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  qk_neighbours_release(&neighbours);
  return failed;
}
