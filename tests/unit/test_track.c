/* The decay of the resummed orbit. */
#include "support.h"

#include "orbit/track.h"

#include <gsl/gsl_integration.h>
#include <stdlib.h>
#include <string.h>

TEST(tracks_meet_the_reference_values) {
  for (csv table = csv_open("resummed_tracks.csv"); csv_next(&table);) {
    qk_model model;
    qk_record r = resummed_case((int)csv_number(&table, "case"), &model);
    const char *reason = csv_cell(&table, "end_reason");
    qk_moment at = r.inspiral.end;
    if (*reason > ' ') {
      assert_memory_equal(reason, qk_end_reasons[r.end_reason].name, strcspn(reason, "\r\n"));
    } else {
      model.inspiral.start_x = csv_number(&table, "x");
      at = followed(&model, r).inspiral.start;
    }
    assert_relative(at.orbit.x, csv_number(&table, "x"), 1e-9);
    assert_relative(at.orbit.e, csv_number(&table, "e_t"), 1e-9);
    assert_relative(at.t, csv_number(&table, "t"), 1e-9);
    assert_relative(at.mean_phase, csv_number(&table, "mean_phase"), 1e-9);
    assert_relative(at.mean_anomaly, csv_number(&table, "mean_anomaly"), 1e-9);
  }
}

TEST(a_track_run_back_and_forth_returns_to_its_start) {
  for (int number = 1; number <= 11; number++) {
    qk_model model;
    const qk_record r = resummed_case(number, &model);
    qk_track track = {best_kernel(), &r.resummed, .origin.orbit = r.inspiral.end.orbit};
    const double log_x = log(r.elements.x / r.inspiral.end.orbit.x);
    assert_true(qk_track_follow(&track, 0) && qk_track_extend(&track, log_x, INFINITY));
    const qk_moment back = qk_track_moment(&track, log_x);
    assert_relative(back.orbit.e, r.elements.e_t, 1e-9);
    assert_relative(back.orbit.w2, r.inspiral.start.orbit.w2, 1e-9);
    assert_relative(-back.t, r.inspiral.end.t, 1e-9);
    assert_relative(-back.mean_phase, QK_TWO_PI * r.inspiral.orbits, 1e-9);
    assert_relative(-back.mean_anomaly, QK_TWO_PI * r.inspiral.radial_periods, 1e-9);
    qk_track_release(&track);
  }
}

/* Peters (1964), equations 5.11 and 5.14. */
static double peters_axis(double e) {
  return pow(e, 12.0 / 19) / (1 - e * e) * pow(1 + 121.0 / 304 * e * e, 870.0 / 2299);
}

static double peters_integrand(double e, void *unused) {
  (void)unused;
  return pow(e, 29.0 / 19) * pow(1 + 121.0 / 304 * e * e, 1181.0 / 2299) / pow(1 - e * e, 1.5);
}

TEST(the_leading_order_is_peters) {
  const qk_model model = decaying_model(0, false);
  const double eccentricities[] = {0.01, 0.6, 0.999};
  gsl_integration_workspace *space = gsl_integration_workspace_alloc(200);
  for (size_t k = 0; k < COUNT(eccentricities); k++) {
    const double e = eccentricities[k];
    const qk_record r =
        followed(&model, BINARY(&model, {QK_MASS_RATIO, 0.3}, {QK_X, 1e-5}, {QK_ECCENTRICITY, e}));
    const qk_moment end = r.inspiral.end;
    const double c_0 = 1e5 / peters_axis(e);
    double integral = 0;
    double error = 0;
    assert_int_equal(gsl_integration_qag(&(gsl_function){peters_integrand, NULL}, end.orbit.e, e, 0,
                                         1e-12, 200, GSL_INTEG_GAUSS41, space, &integral, &error),
                     0);
    assert_relative(1 / end.orbit.x, c_0 * peters_axis(end.orbit.e), 1e-9);
    assert_relative(end.t, 12.0 / 19 * pow(c_0, 4) / (64.0 / 5 * r.bodies.eta) * integral, 1e-9);
  }
  gsl_integration_workspace_free(space);
  const qk_record r = followed(&model, BINARY(&model, {QK_MASS_RATIO, 1}, {QK_X, 0.01}));
  assert_relative(r.inspiral.end.t, 5.0 / 64 * (1e8 - pow(6, 4)), 1e-9);
}

static double period_decay(double mass_1, double mass_2, double days, double e) {
  qk_model model = decaying_model(4.5, false);
  qk_record r = BINARY(&model, {QK_MASS_1, mass_1}, {QK_MASS_2, mass_2},
                       {QK_RADIAL_PERIOD, days * 86400}, {QK_ECCENTRICITY, e});
  model.inspiral.stop_x = r.elements.x * (1 + 1e-7);
  r = followed(&model, r);
  assert_int_equal(r.end_reason, QK_END_STOP_FREQUENCY);
  const double later = qk_resummed_rates(&r.resummed, r.inspiral.end.orbit).n;
  return QK_TWO_PI * (1 / later - 1 / r.elements.n) / r.inspiral.end.t;
}

/* The intrinsic decays and their errors: Weisberg and Huang (2016), and Kramer et al. (2021). */
TEST(pulsars_decay_as_observed) {
  assert_within(period_decay(1.438, 1.390, 0.322997448918, 0.6171340), -2.398e-12, 2 * 0.004e-12);
  assert_within(period_decay(1.338185, 1.248868, 0.1022515592973, 0.087777023), -1.247782e-12,
                0.000079e-12);
}

TEST(marks_and_nodes_lie_on_the_track) {
  qk_model model = decaying_model(4.5, false);
  model.inspiral = (qk_inspiral_options){.start_frequency = 8,
                                         .stop_frequency = 100,
                                         .frequency_marks = 5,
                                         .marks = {100, 8, 20, 101, 3},
                                         .nodes = 9};
  qk_record r = BINARY(&model, {QK_MASS_1, 12}, {QK_MASS_2, 9}, {QK_GW_FREQUENCY, 20},
                       {QK_ECCENTRICITY, 0.3});
  qk_track_node nodes[9];
  r = with_nodes(&model, r, nodes);
  const qk_inspiral *in = &r.inspiral;
  assert_relative(in->end_frequency, 100, 1e-14);
  assert_true(in->mark_time[0] == in->end.t && in->mark_eccentricity[0] == in->end.orbit.e);
  assert_relative(in->mark_time[1], nodes[0].moment.t, 1e-10);
  assert_true(in->mark_time[2] == 0 && in->mark_eccentricity[2] == 0.3);
  assert_true(isnan(in->mark_time[3]) && isnan(in->mark_eccentricity[3]));
  assert_true(in->mark_time[4] < in->mark_time[1] &&
              in->mark_eccentricity[4] > in->mark_eccentricity[1]);
  for (int k = 0; k < 9; k++) {
    assert_relative(nodes[k].gw_frequency, 8 * pow(100.0 / 8, k / 8.0), 1e-13);
    model.inspiral.start_frequency = fmin(nodes[k].gw_frequency, 100);
    const qk_moment direct = followed(&model, r).inspiral.start;
    assert_relative(nodes[k].moment.t, direct.t, 1e-9);
    assert_relative(nodes[k].moment.orbit.e, direct.orbit.e, 1e-9);
  }
  model.inspiral = (qk_inspiral_options){.start_frequency = 500};
  assert_int_equal(followed(&model, r).status, QK_ENDS_BEFORE_START);
  model.inspiral = (qk_inspiral_options){.stop_frequency = 19};
  assert_int_equal(followed(&model, r).status, QK_BEYOND_MODEL);
}

static double spread(gsl_rng *random, double least, double most) {
  return least * pow(most / least, gsl_rng_uniform(random));
}

/* Half are tame, and half take any value that a study allows. */
static qk_record any_binary(gsl_rng *random, qk_model *model) {
  const bool wild = gsl_rng_uniform_int(random, 2);
  const double u = gsl_rng_uniform(random);
  const double e = u < 0.1   ? 0
                   : u < 0.2 ? spread(random, 1e-300, 1)
                   : u < 0.5 ? 1 - spread(random, 2e-16, 1)
                             : gsl_rng_uniform(random);
  const qk_parameter size = QK_X + gsl_rng_uniform_int(random, 6);
  const double mass = wild ? spread(random, 1e-20, 1e13) : spread(random, 1, 1e7);
  const double a = spread(random, 3, wild ? 1e70 : 1e8) /
                   (size > QK_SEMI_MAJOR_AXIS && size < QK_ORBITAL_FREQUENCY ? 1 : 1 - e);
  const double period = QK_TWO_PI * pow(a, 1.5) * mass * QK_SOLAR_SECONDS;
  const double kappa = wild ? spread(random, 1e-3, 1e6) * (gsl_rng_uniform(random) - 0.3)
                            : 1 + 11 * gsl_rng_uniform(random);
  *model = decaying_model(wild ? (double)gsl_rng_uniform_int(random, 10) / 2 : 4.5, false);
  model->inspiral = (qk_inspiral_options){.frequency_marks = 1, .marks = {10}, .nodes = 4};
  if (gsl_rng_uniform_int(random, 4) == 0)
    model->inspiral.start_frequency = spread(random, 1e-4, 1e2) / period;
  return BINARY(model, {QK_TOTAL_MASS, mass},
                {QK_MASS_RATIO, wild ? spread(random, 1e-30, 1e30) : spread(random, 1e-6, 1)},
                {QK_CHI_1, 2 * gsl_rng_uniform(random) - 1},
                {QK_CHI_2, 2 * gsl_rng_uniform(random) - 1}, {QK_KAPPA_1, kappa},
                {QK_ECCENTRICITY, e},
                {size, size == QK_X                   ? 1 / a
                       : size == QK_ORBITAL_FREQUENCY ? 1 / period
                       : size == QK_RADIAL_PERIOD     ? period
                                                      : a});
}

/* QKEP_TEST_BINARIES=1000000 makes a long search of it. */
TEST(any_binary_gets_numbers_or_a_status) {
  const char *wanted = getenv("QKEP_TEST_BINARIES");
  const long count = wanted ? strtol(wanted, NULL, 10) : 3000;
  gsl_rng *random = seeded(1964);
  long statuses[QK_STATUS_COUNT] = {0};
  long ends[QK_END_COUNT] = {0};
  for (long trial = 0; trial < count; trial++) {
    qk_model model;
    qk_record r = any_binary(random, &model);
    qk_track_node nodes[4];
    r = with_nodes(&model, r, nodes);
    statuses[r.status]++;
    ends[r.end_reason]++;
    if (!qk_has_orbit(r.status))
      continue;
    qk_column columns[QK_MAX_COLUMNS];
    const size_t column_count =
        qk_columns_for(r.point.given, QK_NEEDS_RESUMMED | QK_NEEDS_DECAY | QK_NEEDS_TRACK, columns);
    for (const qk_column *c = columns; c < columns + column_count; c++)
      for (int k = 0; c->type == QK_FLOAT64 && k < 4; k++)
        if (c->shape != QK_PER_MARK &&
            !isfinite(qk_column_value(c, c->shape == QK_PER_NODE ? (void *)&nodes[k] : &r)))
          fail_msg("%s of binary %ld is not finite", c->name, trial);
    assert_true(r.end_reason != QK_END_NONE && r.inspiral.end.t >= 0 && r.inspiral.end.orbit.e < 1);
    assert_true(nodes[0].moment.t <= nodes[1].moment.t && nodes[1].periastron >= 4);
  }
  assert_true(statuses[QK_OK] > count / 2);
  for (int k = 0; wanted && k < QK_STATUS_COUNT; k++)
    print_message("%s: %ld\n", qk_statuses[k].name, statuses[k]);
  for (int k = 0; wanted && k < QK_END_COUNT; k++)
    print_message("end %s: %ld\n", qk_end_reasons[k].name, ends[k]);
  gsl_rng_free(random);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(tracks_meet_the_reference_values),
      cmocka_unit_test(a_track_run_back_and_forth_returns_to_its_start),
      cmocka_unit_test(the_leading_order_is_peters),
      cmocka_unit_test(pulsars_decay_as_observed),
      cmocka_unit_test(marks_and_nodes_lie_on_the_track),
      cmocka_unit_test(any_binary_gets_numbers_or_a_status),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
