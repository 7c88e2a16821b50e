/* Precessing spins against the reference values of an independent program, and against what follows
 * from the equations by other routes. */
#include "support.h"

#include "physics/stability.h"

static qk_model precessing_model(bool merger) {
  qk_model model = decaying_model(4.5, true);
  model.precession = true;
  model.merger = merger;
  return model;
}

/* The model is kept in `model`, which must outlive the driver. */
static qk_driver *driver_of_row(const qk_kernel *kernel, const csv *row, qk_model *model) {
  *model = precessing_model(csv_number(row, "merger") != 0);
  const qk_record record = binary_of_row(model, row, QK_PARAMETER_COUNT - 1);
  return driver_for(kernel, model, &record);
}

static bool has_value(const csv *row, const char *column) {
  return strchr(",\r\n", *csv_cell(row, column)) == NULL;
}

TEST(points_meet_the_reference) {
  int count = 0;
  for (csv row = csv_open("precession_points.csv"); csv_next(&row); count++) {
    qk_model model;
    qk_driver *d = driver_of_row(best_kernel(), &row, &model);
    const qk_record *r = &d->binary.record;
    const qk_shape_and_size at = qk_at(r->elements.x, r->elements.e_t);
    const qk_rates rates = qk_resummed_rates(&r->resummed, at);
    const qk_spin_couplings c = qk_spin_couplings_at(&r->bodies, &r->resummed, at);
    assert_true(qk_driver_finish(d, &(qk_request){.needs = QK_NEEDS_TILTS | QK_NEEDS_STABILITY}));
#define MEETS(value, column, tolerance) assert_relative(value, csv_number(&row, column), tolerance)
    assert_within(r->bodies.chi_1, csv_number(&row, "mean_chi_1"), 1e-10);
    assert_within(r->bodies.chi_2, csv_number(&row, "mean_chi_2"), 1e-10);
    assert_within(r->bodies.in_plane_quadrupole, csv_number(&row, "Q"), 1e-10);
    MEETS(r->elements.advance, "advance", 1e-9);
    MEETS(rates.time / at.x, "dt_dx", 1e-9);
    MEETS(rates.shape * at.w2 / at.x, "dlne2_dx", 1e-9);
    MEETS(c.a[0], "A_1", 1e-12);
    MEETS(c.a[1], "A_2", 1e-12);
    MEETS(c.b, "B", 1e-12);
    MEETS(c.l, "L", 1e-9);
    MEETS(c.c_over_l[0] * c.l, "C_1", 1e-12);
    MEETS(c.c_over_l[1] * c.l, "C_2", 1e-12);
    MEETS(r->inspiral.end.orbit.x, "end_x", 1e-8);
    MEETS(r->inspiral.end.orbit.e, "end_eccentricity", 1e-8);
    MEETS(r->inspiral.end.t, "time_to_end", 1e-9);
    MEETS(d->stability.growth_rate, "growth_rate", 1e-10);
    assert_int_equal(d->binary.signal.merges, has_value(&row, "final_spin"));
    if (d->binary.signal.merges) {
      MEETS(r->merger.time_to_peak, "time_to_peak", 1e-9);
      MEETS(r->merger.final_mass, "final_mass", 1e-9);
      MEETS(d->binary.signal.merger.final_spin, "aligned_final_spin", 1e-8);
      MEETS(r->merger.final_spin, "final_spin", 1e-8);
    }
    if (has_value(&row, "onset")) {
      MEETS(d->stability.unstable_from, "onset", 1e-12);
      MEETS(d->stability.unstable_until, "stable_again", 1e-12);
    } else {
      assert_true(isnan(d->stability.unstable_from));
    }
    driver_free(d);
  }
  assert_int_equal(count, 7);
}

static void check_sample(qk_driver *d, const csv *row) {
  static const struct {
    const char *re, *im;
    int l, m;
  } modes[] = {{"h_2_2_r", "h_2_2_i", 2, 2},
               {"h_2_1_r", "h_2_1_i", 2, 1},
               {"h_2_-2_r", "h_2_-2_i", 2, -2},
               {"h_3_3_r", "h_3_3_i", 3, 3}};
  qk_signal *signal = &d->binary.signal;
  const double t = csv_number(row, "t");
  const double since_join = t - d->binary.record.inspiral.end.t;
  const double position = since_join > 0 ? qk_position_after_join(signal, since_join)
                                         : qk_track_length_of(&signal->track, 0, QK_TIME, t);
  qk_spin_state s;
  assert_true(qk_spins_at(&signal->spins, position, &s));
  const qk_both squares =
      qk_mass_fractions(signal->source.bodies) * qk_mass_fractions(signal->source.bodies);
  const double values[] = {s.x[0] / squares[0],
                           s.y[0] / squares[0],
                           s.z[0] / squares[0],
                           s.x[1] / squares[1],
                           s.y[1] / squares[1],
                           s.z[1] / squares[1],
                           s.re[0],
                           s.im[0],
                           s.re[1],
                           s.im[1]};
  static const char *const names[] = {"chi_1_x", "chi_1_y", "chi_1_z", "chi_2_x", "chi_2_y",
                                      "chi_2_z", "a_r",     "a_i",     "b_r",     "b_i"};
  for (size_t k = 0; k < COUNT(names); k++)
    assert_within(values[k], csv_number(row, names[k]), 1e-7);
  /* The strain is made by itself, and then beside the modes, whose tails are finer. */
  for (size_t mode_count = 0; mode_count <= COUNT(modes); mode_count += COUNT(modes)) {
    qk_request request = {.wanted.strain = true, .at_times = true, .latest = t};
    double strain[2];
    double complex h[COUNT(modes)];
    qk_series_out out = {.of = {.h_plus = strain, .h_cross = strain + 1}};
    for (size_t k = 0; k < mode_count; k++) {
      request.wanted.modes[qk_mode_index(modes[k].l, modes[k].m)] = true;
      out.modes[qk_mode_index(modes[k].l, modes[k].m)] = &h[k];
    }
    assert_true(qk_driver_prepare(d, &request) && qk_driver_samples(d, &request, 0, 1, &t, &out));
    /* As for aligned spins, the tails are good to about 1e-5 of the signal at periastron. */
    const double size = larger(0.01, hypot(csv_number(row, "h_2_2_r"), csv_number(row, "h_2_2_i")));
    assert_within(strain[0], csv_number(row, "h_plus"), 2e-5 * size);
    assert_within(strain[1], csv_number(row, "h_cross"), 2e-5 * size);
    for (size_t k = 0; k < mode_count; k++) {
      assert_within(creal(h[k]), csv_number(row, modes[k].re), 2e-5 * size);
      assert_within(cimag(h[k]), csv_number(row, modes[k].im), 2e-5 * size);
    }
  }
}

TEST(samples_meet_the_reference) {
  EACH_KERNEL(kernel) {
    int count = 0;
    for (csv point = csv_open("precession_points.csv"); csv_next(&point);) {
      qk_model model;
      qk_driver *d = driver_of_row(kernel, &point, &model);
      for (csv row = csv_open("precession_samples.csv"); csv_next(&row);)
        if (csv_number(&row, "case") == csv_number(&point, "case")) {
          check_sample(d, &row);
          count++;
        }
      driver_free(d);
    }
    assert_int_equal(count, 43);
  }
}

static double in_plane_size(qk_driver *d, double position) {
  qk_spin_state s;
  assert_true(qk_spins_at(&d->binary.signal.spins, position, &s));
  return hypot(s.x[0], s.y[0]);
}

/* The full equations have orders that Γ lacks, so they agree with it the better the wider the
 * orbit. Nearly equal masses are unstable far out. */
TEST(a_small_tilt_grows_at_the_predicted_rate) {
  static const double cases[][4] = {/* q, e, κ and p */
                                    {0.97, 0, 1, 1500},
                                    {0.97, 0.8, 1, 1500},
                                    {0.98, 0.3, 1.5, 2500}};
  qk_model model = precessing_model(false);
  model.decay = false;
  for (size_t k = 0; k < COUNT(cases); k++) {
    const double *c = cases[k];
    const qk_record record = BINARY(&model, {QK_MASS_RATIO, c[0]}, {QK_ECCENTRICITY, c[1]},
                                    {QK_KAPPA_1, c[2]}, {QK_X, (1 - c[1] * c[1]) / c[3]},
                                    {QK_CHI_1, 0.8}, {QK_CHI_2, -0.7}, {QK_CHI_1_X, 1e-12});
    qk_driver *d = driver_for(best_kernel(), &model, &record);
    qk_find_stability(&d->binary, &d->stability);
    const double rate = d->stability.growth_rate;
    assert_true(d->stability.unstable && d->stability.unstable_from > c[3] &&
                d->stability.unstable_until < c[3]);
    assert_relative(log(in_plane_size(d, 16 / rate) / in_plane_size(d, 8 / rate)), 8, 0.01);
    driver_free(d);
  }
}

/* Along a track the tilt gains a slowly changing factor too, so only the e-foldings' bulk shows. */
TEST(a_small_tilt_gains_the_e_foldings) {
  const qk_model model = precessing_model(false);
  const qk_record record =
      BINARY(&model, {QK_MASS_RATIO, 0.93}, {QK_ECCENTRICITY, 0.5}, {QK_X, 2e-4}, {QK_CHI_1, 0.8},
             {QK_CHI_2, -0.7}, {QK_CHI_1_X, 1e-100});
  qk_driver *d = driver_for(best_kernel(), &model, &record);
  qk_find_stability(&d->binary, &d->stability);
  assert_true(d->stability.growth_rate == 0 && d->stability.unstable);
  assert_true(d->stability.e_foldings > 30);
  assert_relative(log(in_plane_size(d, d->binary.signal.track.end) / in_plane_size(d, 0)),
                  d->stability.e_foldings, 0.05);
  driver_free(d);
}

TEST(the_unstable_ranges_are_where_the_rate_is_real) {
  gsl_rng *random = seeded(38);
  int unstable = 0;
  for (int trial = 0; trial < 400; trial++) {
    const double delta = trial % 8 ? 0.6 * gsl_rng_uniform(random) - 0.3 : 0;
    const qk_bodies b = {(1 - delta * delta) / 4,
                         delta,
                         2 * gsl_rng_uniform(random) - 1,
                         2 * gsl_rng_uniform(random) - 1,
                         trial % 3 ? 1 + 12 * gsl_rng_uniform(random) : 1,
                         .kappa_2 = trial % 2 ? 1 + 12 * gsl_rng_uniform(random) : 1};
    const qk_unstable_ranges found = qk_unstable_ranges_of(&b);
    for (int step = 0; step < 60; step++) {
      const double p = 5 * pow(1.2, step);
      bool is_inside = false;
      for (int k = 0; k < found.count; k++)
        is_inside |= p < found.ranges[k].from && p > found.ranges[k].until;
      assert_int_equal(qk_tilt_growth_rate(&b, qk_at(1 / p, 0)) > 0, is_inside);
      unstable += is_inside;
    }
  }
  assert_true(unstable > 500);
  gsl_rng_free(random);
}

static qk_record tilted_merger(const qk_model *model, double periastron_angle) {
  return BINARY(model, {QK_MASS_1, 30}, {QK_MASS_2, 12}, {QK_GW_FREQUENCY, 15},
                {QK_ECCENTRICITY, 0.15}, {QK_CHI_1_X, 0.7}, {QK_CHI_1, -0.3}, {QK_CHI_2_Y, 0.5},
                {QK_INCLINATION, 1.1}, {QK_PERIASTRON_ANGLE, periastron_angle});
}

enum { FREQUENCIES = 200 };

/* Returns the largest value of h₊. */
static double transform(const qk_kernel *kernel, const qk_model *model, double angle, bool split,
                        double complex *plus) {
  static double complex cross[QK_SPLIT_PARTS * FREQUENCIES];
  double frequencies[FREQUENCIES];
  for (int k = 0; k < FREQUENCIES; k++)
    frequencies[k] = 16 * pow(1.018, k);
  const qk_record record = tilted_merger(model, angle);
  qk_driver *d = driver_for(kernel, model, &record);
  assert_true(qk_binary_frequencies(&d->binary, &d->work, FREQUENCIES, frequencies,
                                    &(qk_transform_request){.split = split}, plus, cross));
  driver_free(d);
  double peak = 0;
  for (int k = 0; k < FREQUENCIES; k++)
    peak = larger(peak, cabs(plus[k]));
  return peak;
}

TEST(a_split_series_turns_the_binary_rigidly) {
  const qk_model model = precessing_model(true);
  static double complex parts[QK_SPLIT_PARTS * FREQUENCIES];
  double complex turned[FREQUENCIES];
  (void)transform(best_kernel(), &model, 0.3, true, parts);
  const double peak = transform(best_kernel(), &model, 0.3 + 1.7, false, turned);
  for (int k = 0; k < FREQUENCIES; k++) {
    double complex sum = 0;
    for (int n = -QK_MAX_L; n <= QK_MAX_L; n++)
      sum += parts[(QK_MAX_L + n) * FREQUENCIES + k] * cexp(I * 1.7 * n);
    assert_within(cabs(sum - turned[k]), 0, 1e-3 * peak);
  }
}

TEST(every_kernel_gives_the_same_frequency_series) {
  const qk_model model = precessing_model(true);
  double complex best[FREQUENCIES];
  double complex own[FREQUENCIES];
  const double peak = transform(best_kernel(), &model, 0, false, best);
  EACH_KERNEL(kernel) {
    (void)transform(kernel, &model, 0, false, own);
    for (int k = 0; k < FREQUENCIES; k++)
      assert_within(cabs(own[k] - best[k]), 0, 1e-9 * peak);
  }
}

/* Only the recent steps keep their series, and the rest are found again. */
TEST(the_spins_do_not_depend_on_the_order_of_asking) {
  const qk_model model = precessing_model(false);
  const qk_record record =
      BINARY(&model, {QK_MASS_RATIO, 0.5}, {QK_ECCENTRICITY, 0.3}, {QK_X, 1e-3}, {QK_CHI_1_X, 0.6},
             {QK_CHI_2_Y, 0.5}, {QK_CHI_2, 0.5});
  enum { PLACES = 50 };
  qk_spin_state states[2][PLACES];
  for (int order = 0; order < 2; order++) {
    qk_driver *d = driver_for(best_kernel(), &model, &record);
    qk_signal *signal = &d->binary.signal;
    for (int k = 0; k < PLACES; k++) {
      const int place = order ? PLACES - 1 - k : k;
      assert_true(qk_spins_at(&signal->spins, signal->track.end * place / (PLACES - 1),
                              &states[order][place]));
    }
    const double steps = (double)signal->spins.sides[0].count;
    assert_true(steps > 3000);
    assert_relative(qk_spin_steps_between(&signal->spins, 0, signal->track.end), steps, 0.02);
    driver_free(d);
  }
  assert_same_numbers(states[0], states[1], sizeof states[0]);
  const qk_spin_state *last = &states[0][PLACES - 1];
  const qk_both norms = last->re * last->re + last->im * last->im;
  assert_within(norms[0] + norms[1], 1, 1e-8);
  assert_relative(hypot(hypot(last->x[0], last->y[0]), last->z[0]), 0.6 / (1.5 * 1.5), 1e-8);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(points_meet_the_reference),
      cmocka_unit_test(samples_meet_the_reference),
      cmocka_unit_test(a_small_tilt_grows_at_the_predicted_rate),
      cmocka_unit_test(a_small_tilt_gains_the_e_foldings),
      cmocka_unit_test(the_unstable_ranges_are_where_the_rate_is_real),
      cmocka_unit_test(a_split_series_turns_the_binary_rigidly),
      cmocka_unit_test(every_kernel_gives_the_same_frequency_series),
      cmocka_unit_test(the_spins_do_not_depend_on_the_order_of_asking),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
