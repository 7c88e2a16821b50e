/* Orbits that are given by Wen's frequency, a lifetime or e_gw, and marks by Wen's frequency. */
#include "support.h"

static double wen_harmonic(double e) {
  return 2 * pow(1 + e, 1.1954) / pow(1 - e * e, 1.5);
}

static qk_model model_with(bool merger) {
  qk_key_values settings = {0};
  qk_set(&settings, QK_KEY_DECAY, 1);
  qk_set(&settings, QK_KEY_MERGER, merger);
  return qk_model_of(&settings);
}

/* With its spectrum, if it can have one. The record's own size and shape give way to these. */
static qk_record given_by(const qk_model *model, qk_record r, setting size, setting shape) {
  qk_line line;
  r.point.given &= ~(QK_SIZES | QK_SHAPES);
  r.point.value[QK_X] = r.point.value[QK_ORBITAL_FREQUENCY] = r.point.value[QK_ECCENTRICITY] = 0;
  r.point.given |= QK_BIT(size.parameter) | QK_BIT(shape.parameter);
  r.point.value[size.parameter] = size.value;
  r.point.value[shape.parameter] = shape.value;
  const qk_record solved =
      shape.value < 0.99 ? analysed(model, r, NULL, &line, 1) : followed(model, r);
  assert_true(solved.point.given == r.point.given);
  return solved;
}

static double size_of(const qk_record *r, qk_parameter size) {
  const qk_elements *el = &r->elements;
  const double frequency = pow(el->x, 1.5) / (QK_TWO_PI * r->mass_seconds);
  const double km = r->point.value[QK_TOTAL_MASS] * QK_SOLAR_METRES / 1000;
  const double sizes[QK_PARAMETER_COUNT] = {
      [QK_X] = el->x,
      [QK_SEMI_MAJOR_AXIS] = el->a_r,
      [QK_SEMILATUS_RECTUM] = el->a_r * (1 - el->e_r * el->e_r),
      [QK_PERIASTRON] = el->a_r * (1 - el->e_r),
      [QK_ORBITAL_FREQUENCY] = frequency,
      [QK_RADIAL_PERIOD] = QK_TWO_PI * r->mass_seconds / el->n,
      [QK_GW_FREQUENCY] = 2 * frequency,
      [QK_SEMI_MAJOR_AXIS_KM] = el->a_r * km,
      [QK_SEMILATUS_RECTUM_KM] = el->semilatus_rectum * km,
      [QK_PERIASTRON_KM] = el->periastron * km,
      [QK_WEN_FREQUENCY] = wen_harmonic(el->e_t) * frequency,
      [QK_LIFETIME] = r->inspiral.time_to_end_seconds};
  return sizes[size];
}

static qk_record black_holes(const qk_model *model, gsl_rng *random) {
  double u[4];
  for (size_t k = 0; k < COUNT(u); k++)
    u[k] = gsl_rng_uniform(random);
  return BINARY(model, {QK_TOTAL_MASS, pow(10, 1 + 5 * u[0])},
                {QK_MASS_RATIO, pow(30, 2 * u[1] - 1)}, {QK_CHI_1, 1.8 * u[2] - 0.9},
                {QK_CHI_2, 1.8 * u[3] - 0.9}, {QK_X, 0.01});
}

/* The values are those of an orbit that exists, so the search must find one. */
static void assert_values_return(const qk_model *model, int trials) {
  gsl_rng *random = seeded(25);
  qk_parameter_set sizes = 0;
  double worst = 0;
  for (int trial = 0; trial < trials; trial++) {
    const double u = gsl_rng_uniform(random);
    const double e = trial % 5 ? 0.8 * u : pow(10, -6 * u - 1);
    const double p = 12 * pow(1000, pow(gsl_rng_uniform(random), 3));
    const qk_record truth =
        given_by(model, black_holes(model, random), (setting){QK_SEMILATUS_RECTUM, p},
                 (setting){QK_ECCENTRICITY, e});
    if (!qk_has_orbit(truth.status))
      continue;
    sizes = sizes ? sizes : QK_SIZES & ~(model->decay ? 0 : QK_BIT(QK_LIFETIME));
    const qk_parameter own[] = {QK_WEN_FREQUENCY, model->decay ? QK_LIFETIME : QK_X,
                                qk_first_parameter(sizes)};
    sizes &= sizes - 1;
    for (int k = 0; k < 3; k++) {
      const setting size = {own[k], size_of(&truth, own[k])};
      const setting shape =
          k < 2 ? (setting){QK_ECCENTRICITY, e} : (setting){QK_E_GW, truth.spectrum.e_gw};
      const qk_record r = given_by(model, truth, size, shape);
      const double misses[] = {size_of(&r, own[k]) / size.value - 1,
                               (k < 2 ? r.elements.e_t : r.spectrum.e_gw) / shape.value - 1};
      if (!(fabs(misses[0]) + fabs(misses[1]) < 1e-6))
        fail_msg("trial %d, by %s and %s, at p = %g and e = %g: %s, missed by %g and %g", trial,
                 qk_parameters[own[k]].name, qk_parameters[shape.parameter].name, p, e,
                 qk_statuses[r.status].name, misses[0], misses[1]);
      assert_true(r.point.value[QK_ECCENTRICITY] == r.elements.e_t);
      worst = larger(worst, larger(fabs(misses[0]), fabs(misses[1])));
    }
  }
  print_message("worst miss: %.1e\n", worst);
  gsl_rng_free(random);
}

TEST(each_value_returns_itself_on_a_fixed_orbit) {
  assert_values_return(&full_model, 55);
}

TEST(so_it_does_in_an_inspiral) {
  const qk_model model = model_with(false);
  assert_values_return(&model, 120);
}

TEST(so_it_does_with_a_merger) {
  const qk_model model = model_with(true);
  assert_values_return(&model, 120);
}

static qk_record binary(const qk_model *model, setting size, setting shape) {
  return given_by(model, BINARY(model, {QK_MASS_1, 30}, {QK_MASS_2, 20}, {QK_X, 0.01}), size,
                  shape);
}

TEST(a_lifetime_may_be_a_microsecond_or_the_age_of_the_universe) {
  for (int merger = 0; merger < 2; merger++) {
    const qk_model model = model_with(merger);
    for (int power = -6; power <= 18; power += 3)
      for (int k = 0; k < (power < 3 ? 2 : 3); k++) { /* one orbit at 0.9999 takes hours */
        const qk_record r = binary(&model, (setting){QK_LIFETIME, pow(10, power)},
                                   (setting){QK_ECCENTRICITY, (double[]){0, 0.1, 0.9999}[k]});
        assert_relative(r.inspiral.time_to_end_seconds, pow(10, power), 1e-6);
        assert_true(!merger || k == 2 || r.merger_status == QK_PART_OK);
      }
  }
}

TEST(a_lifetime_runs_to_the_stop_and_keeps_the_start_and_marks) {
  qk_model model = model_with(false);
  model.inspiral = (qk_inspiral_options){
      .start_frequency = 0.019, .stop_frequency = 0.02, .frequency_marks = 1, .marks = {0.0195}};
  const qk_record r = binary(&model, (setting){QK_LIFETIME, 1e6}, (setting){QK_E_GW, 0.3});
  assert_relative(r.inspiral.time_to_end_seconds, 1e6, 1e-6);
  assert_true(r.end_reason == QK_END_STOP_FREQUENCY &&
              r.inspiral.start.t < r.inspiral.mark_time[0]);
}

TEST(a_tiny_e_gw_is_in_proportion_and_zero_is_circular) {
  const qk_model model = model_with(false);
  const setting size = {QK_GW_FREQUENCY, 20};
  const double ratio = binary(&model, size, (setting){QK_E_GW, 1e-4}).elements.e_t / 1e-4;
  assert_relative(binary(&model, size, (setting){QK_E_GW, 1e-30}).elements.e_t, ratio * 1e-30,
                  1e-6);
  assert_true(binary(&model, size, (setting){QK_E_GW, 0}).elements.e_t == 0);
}

TEST(a_value_that_no_orbit_has_gives_a_status) {
  const qk_model model = model_with(false);
  const struct {
    setting size, shape;
    qk_status status;
  } cases[] = {{{QK_WEN_FREQUENCY, 500}, {QK_ECCENTRICITY, 0.5}, QK_BEYOND_MODEL},
               {{QK_GW_FREQUENCY, 500}, {QK_E_GW, 0.1}, QK_BEYOND_MODEL},
               {{QK_X, 0.12}, {QK_E_GW, 0.9}, QK_NO_SOLUTION},
               {{QK_X, 1e-9}, {QK_E_GW, 0.99999}, QK_TOO_ECCENTRIC},
               {{QK_LIFETIME, 1e-30}, {QK_ECCENTRICITY, 0.1}, QK_NO_SOLUTION},
               {{QK_LIFETIME, 1e300}, {QK_E_GW, 0.1}, QK_NUMERIC_OVERFLOW},
               {{QK_LIFETIME, NAN}, {QK_E_GW, 0.1}, QK_MISSING_INPUT}};
  for (size_t k = 0; k < COUNT(cases); k++) {
    const qk_record r = binary(&model, cases[k].size, cases[k].shape);
    assert_string_equal(qk_statuses[r.status].name, qk_statuses[cases[k].status].name);
    assert_true(isnan(r.elements.a_r) && isnan(r.inspiral.end.t));
    assert_true(cases[k].shape.parameter != QK_E_GW || isnan(r.point.value[QK_ECCENTRICITY]));
  }
}

static qk_model marked_by_wen(double pn_order) {
  qk_model model = decaying_model(pn_order, true);
  model.inspiral = (qk_inspiral_options){
      .frequency_marks = 5, .marks = {0.5, 2, 10, 30, 1e4}, .marks_by_wen = true};
  return model;
}

/* Along Peters' track, p goes as e^(12/19) (1 + 121 e²/304)^(870/2299). */
static double peters_wen_frequency(double e) {
  return pow(1 + e, 1.1954) *
         pow(pow(e, 12.0 / 19) * pow(1 + 121 * e * e / 304, 870.0 / 2299), -1.5);
}

TEST(wens_marks_lie_on_peters_track_unless_the_binary_was_born_above_them) {
  const qk_model model = marked_by_wen(0);
  const qk_record r =
      binary(&model, (setting){QK_WEN_FREQUENCY, 10}, (setting){QK_ECCENTRICITY, 0.1});
  const double *e = r.inspiral.mark_eccentricity;
  assert_true(isnan(e[0]) && 10 * peters_wen_frequency(1) / peters_wen_frequency(0.1) > 0.5);
  for (int k = 1; k < 4; k++)
    assert_relative(10 * peters_wen_frequency(e[k]) / peters_wen_frequency(0.1),
                    model.inspiral.marks[k], 1e-9);
  assert_true(e[2] == 0.1 && r.inspiral.mark_time[2] == 0 && isnan(e[4]));
}

TEST(wens_eccentricity_at_10_hz_is_larger_than_that_of_the_second_harmonic) {
  qk_model model = marked_by_wen(0);
  model.inspiral.marks_by_wen = false;
  const double pairs[][2] = {{0.1, 0.088}, {0.3, 0.204}};
  for (size_t k = 0; k < COUNT(pairs); k++) {
    const qk_record r =
        binary(&model, (setting){QK_WEN_FREQUENCY, 10}, (setting){QK_ECCENTRICITY, pairs[k][0]});
    assert_within(r.inspiral.mark_eccentricity[2], pairs[k][1], 5e-4);
  }
}

TEST(a_binary_given_at_its_wen_mark_is_the_same_binary) {
  const qk_model model = marked_by_wen(QK_RESUMMED_ORDER);
  for (int k = 0; k < 3; k++) {
    const qk_record early = binary(&model, (setting){QK_WEN_FREQUENCY, 2},
                                   (setting){QK_ECCENTRICITY, (double[]){0, 0.3, 0.999}[k]});
    const qk_record late = binary(&model, (setting){QK_WEN_FREQUENCY, 10},
                                  (setting){QK_ECCENTRICITY, early.inspiral.mark_eccentricity[2]});
    assert_relative(late.inspiral.mark_eccentricity[1], early.elements.e_t, 1e-7);
    assert_relative(late.inspiral.mark_time[1], -early.inspiral.mark_time[2], 1e-5);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_value_returns_itself_on_a_fixed_orbit),
      cmocka_unit_test(so_it_does_in_an_inspiral),
      cmocka_unit_test(so_it_does_with_a_merger),
      cmocka_unit_test(a_lifetime_may_be_a_microsecond_or_the_age_of_the_universe),
      cmocka_unit_test(a_lifetime_runs_to_the_stop_and_keeps_the_start_and_marks),
      cmocka_unit_test(a_tiny_e_gw_is_in_proportion_and_zero_is_circular),
      cmocka_unit_test(a_value_that_no_orbit_has_gives_a_status),
      cmocka_unit_test(wens_marks_lie_on_peters_track_unless_the_binary_was_born_above_them),
      cmocka_unit_test(wens_eccentricity_at_10_hz_is_larger_than_that_of_the_second_harmonic),
      cmocka_unit_test(a_binary_given_at_its_wen_mark_is_the_same_binary),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
