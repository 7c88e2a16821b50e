#include "support.h"

#include <string.h>

static const qk_model *const model = &full_model;

TEST(elements_meet_the_reference_values) {
  for (csv table = csv_open("elements.csv"); csv_next(&table);) {
    const qk_record record = binary_of_row(model, &table, QK_PERIASTRON_ANGLE);
    qk_column columns[QK_MAX_COLUMNS];
    const size_t count = qk_columns_for(record.point.given, 0, columns);
    int compared = 0;
    for (size_t k = 0; k < count; k++)
      if (strcmp(columns[k].group, "parameters") != 0 && csv_cell(&table, columns[k].name)) {
        assert_relative(qk_column_value(&columns[k], &record), csv_number(&table, columns[k].name),
                        1e-11);
        compared++;
      }
    assert_int_equal(compared, 16);
  }
}

static qk_record with_size(const qk_record *like, qk_parameter size, double value) {
  qk_record record = *like;
  record.point.given &= ~QK_BIT(QK_X);
  return changed(model, record, size, value);
}

TEST(every_measure_of_size_gives_the_same_orbit) {
  for (int number = 0; number < 12; number++) {
    const qk_record r = changed(model, reference_case(model, number), QK_TOTAL_MASS, 30);
    const setting sizes[] = {{QK_SEMI_MAJOR_AXIS, r.elements.a_r},
                             {QK_SEMILATUS_RECTUM, r.elements.semilatus_rectum},
                             {QK_PERIASTRON, r.elements.periastron},
                             {QK_ORBITAL_FREQUENCY, r.diagnostics.orbital_frequency},
                             {QK_RADIAL_PERIOD, r.diagnostics.radial_period}};
    for (size_t k = 0; k < COUNT(sizes); k++) {
      const qk_record other = with_size(&r, sizes[k].parameter, sizes[k].value);
      assert_relative(other.elements.x, r.elements.x, 1e-14);
      assert_relative(other.elements.binding_energy, r.elements.binding_energy, 1e-14);
      assert_relative(other.elements.angular_momentum, r.elements.angular_momentum, 1e-14);
    }
    qk_record direct = with_size(&r, QK_BINDING_ENERGY, r.elements.binding_energy);
    direct = changed(model, direct, QK_ANGULAR_MOMENTUM, r.elements.angular_momentum);
    assert_within(pow(direct.elements.e_t, 2), pow(r.elements.e_t, 2), 1e-14);
    assert_relative(direct.elements.x, r.elements.x, 1e-14);
  }
}

TEST(every_pair_of_masses_gives_the_same_binary) {
  const double chirp = pow(36.0 * 9, 0.6) / pow(45, 0.2);
  const setting masses[] = {{QK_MASS_1, 36},       {QK_MASS_2, 9},
                            {QK_TOTAL_MASS, 45},   {QK_CHIRP_MASS, chirp},
                            {QK_MASS_RATIO, 0.25}, {QK_SYMMETRIC_MASS_RATIO, 0.16}};
  for (size_t a = 0; a < 4; a++)
    for (size_t b = a + 1; b < COUNT(masses); b++) {
      const qk_record record = BINARY(model, masses[a], masses[b], {QK_X, 0.01});
      for (size_t k = 0; k < COUNT(masses); k++)
        if (masses[k].parameter != QK_CHIRP_MASS)
          assert_relative(record.point.value[masses[k].parameter], masses[k].value, 1e-14);
      assert_relative(record.bodies.delta, 0.6, 1e-14);
    }
  const qk_record lighter = BINARY(model, {QK_MASS_1, 9}, {QK_CHIRP_MASS, chirp}, {QK_X, 0.01});
  assert_relative(lighter.point.value[QK_MASS_2], 36, 1e-14);
}

TEST(observed_systems_advance_as_seen) {
  const double day = 86400;
  qk_record r = BINARY(model, {QK_MASS_1, 1.338185}, {QK_MASS_2, 1.248868},
                       {QK_RADIAL_PERIOD, 0.1022515592973 * day}, {QK_ECCENTRICITY, 0.087777023});
  assert_within(r.diagnostics.advance_rate, 16.89981, 1e-5); /* PSR J0737−3039, without spin */
  /* Pulsar A: 22.7 ms and about 1.27e38 kg m², so χ = c I ω / G m² = 0.0223. */
  assert_within(changed(model, r, QK_CHI_1, 0.0223).diagnostics.advance_rate, 16.899323, 5e-5);
  r = BINARY(model, {QK_MASS_1, 1.438}, {QK_MASS_2, 1.390},
             {QK_RADIAL_PERIOD, 0.322997448918 * day}, {QK_ECCENTRICITY, 0.6171340});
  assert_relative(r.diagnostics.advance_rate, 4.226585, 2.0 / 3 * 0.001 / 2.828); /* PSR B1913+16 */
  r = BINARY(model, {QK_MASS_1, 1}, {QK_MASS_2, 1.66e-7}, {QK_RADIAL_PERIOD, 87.969 * day},
             {QK_ECCENTRICITY, 0.20563593});
  assert_within(r.diagnostics.advance_rate * 3600 * 100, 42.98, 0.005); /* Mercury, ″ a century */
}

/* The paper's own series for e_r² and e_φ², which the library does not use. */
static void printed_squares(const qk_record *r, double *e_r2, double *e_phi2) {
  const double E = r->elements.binding_energy;
  const double h = r->elements.angular_momentum;
  const double n = r->bodies.eta;
  const double s = r->bodies.chi_1 + r->bodies.chi_2;
  const double d = r->bodies.delta * (r->bodies.chi_1 - r->bodies.chi_2);
  const double Q = qk_spin_spin(model, &r->bodies);
  const double j = h * h * E;
  const double so = (8 * d + (8 - 4 * n) * s) / h;
  *e_r2 =
      1 - 2 * j + j * E * (5 * (n - 3) + so - 8 * Q / (h * h)) +
      E * (-2 * (n - 6) - so + 8 * Q / (h * h)) +
      j * E * E *
          (-4 * n * n + 55 * n - 80 + ((6 * n * n - 49 * n + 80) * s + (80 - 19 * n) * d) / h) +
      E / (h * h) * (-22 * n + 34 + ((-8 * n * n + 78 * n - 64) * s + 2 * (9 * n - 32) * d) / h) +
      E * E * (n * n + n + 26 + ((10 * n * n - 70 * n + 4) * s + 4 * (1 - 4 * n) * d) / h);
  *e_phi2 = 1 - 2 * j + E * (j * (n - 15) + 12) + E * (j - 1) * so -
            4 * Q * E / (h * h) * (4 * j - 3) +
            E / (8 * h * h) *
                (-4 * j * j * (3 * n * n - 30 * n + 160) + 4 * j * (9 * n * n + 88 * n - 16) -
                 15 * n * n - 232 * n + 408) +
            E / (2 * h * h * h) *
                (s * (2 * j * j * (80 - 31 * n) + 8 * j * (n * n - 36 * n + 17) -
                      3 * (n * n - 71 * n + 64)) +
                 d * (-2 * j * j * (n - 80) + 4 * j * (34 - 15 * n) + 33 * n - 192));
}

TEST(printed_eccentricities_differ_from_the_ratios_at_3pn) {
  for (csv table = csv_open("elements.csv"); csv_next(&table);) {
    const qk_record r = binary_of_row(model, &table, QK_PERIASTRON_ANGLE);
    double printed[2];
    printed_squares(&r, &printed[0], &printed[1]);
    assert_within(printed[0], csv_number(&table, "e_r_squared"), 1e-14);
    assert_within(printed[1], csv_number(&table, "e_phi_squared"), 1e-14);
    if (r.elements.e_t > 0.9)
      continue;
    double gap[2][2];
    for (int k = 0; k < 2; k++) {
      const qk_record weak = changed(model, r, QK_X, k ? 5e-5 : 1e-4);
      printed_squares(&weak, &printed[0], &printed[1]);
      gap[k][0] = printed[0] - pow(weak.elements.e_r, 2);
      gap[k][1] = printed[1] - pow(weak.elements.e_phi, 2);
    }
    assert_within(log2(gap[0][0] / gap[1][0]), 3, 0.05);
    assert_within(log2(gap[0][1] / gap[1][1]), 3, 0.05);
  }
}

TEST(orders_and_switches_remove_their_own_terms) {
  for (int halves = 0; halves <= 5; halves++) {
    qk_model lower = *model;
    lower.pn_order = halves / 2.0;
    const qk_advance k = reference_case(&lower, 2).elements.advance_parts;
    assert_true(isfinite(k.pn1 + k.so_lo + k.pn2 + k.ss + k.so_nlo));
    assert_true((k.pn1 != 0) == (halves >= 2) && (k.so_lo != 0) == (halves >= 3));
    assert_true((k.pn2 != 0) == (halves >= 4) && (k.ss != 0) == (halves >= 4) &&
                (k.so_nlo != 0) == (halves == 5));
  }
  qk_model off = *model;
  off.spin_orbit = off.spin1_spin2 = off.spin_squared = false;
  const qk_record spinning = reference_case(&off, 2);
  const qk_record plain = changed(model, changed(model, spinning, QK_CHI_1, 0), QK_CHI_2, 0);
  assert_true(spinning.elements.advance == plain.elements.advance);
  assert_true(sample_at(best_kernel(), &off, &spinning, 7).h_plus ==
              sample_at(best_kernel(), model, &plain, 7).h_plus);
  off.spin1_spin2 = true;
  const qk_record r = reference_case(&off, 2);
  assert_relative(r.elements.advance_parts.ss,
                  3 * 2.0 / 9 * 0.81 / pow(r.elements.angular_momentum, 4), 1e-14);
}

TEST(diagnostics_follow_their_definitions) {
  const qk_record r =
      BINARY(model, {QK_MASS_1, 1.438}, {QK_MASS_2, 1.390}, {QK_CHI_1, 0.04}, {QK_CHI_2, -0.02},
             {QK_RADIAL_PERIOD, 27906.98}, {QK_ECCENTRICITY, 0.617134});
  assert_relative(r.diagnostics.chi_eff, (1.438 * 0.04 - 1.390 * 0.02) / 2.828, 1e-13);
  assert_relative(r.diagnostics.apastron + r.elements.periastron, 2 * r.elements.a_r, 1e-15);
  assert_relative(r.diagnostics.orbital_frequency * r.diagnostics.radial_period,
                  r.diagnostics.phi_over_2pi, 1e-15);
  /* PSR B1913+16's period falls by 2.403e-12 s/s, so after N orbits ℓ is ahead by π |Ṗ| N². */
  assert_relative(QK_PI * 2.403e-12 * pow(r.diagnostics.dephasing_orbits, 2), 1, 1e-3);
}

TEST(points_without_an_orbit_are_named) {
  const setting q = {QK_MASS_RATIO, 1};
  assert_int_equal(BINARY(model, q, {QK_SEMILATUS_RECTUM, 20}).status, QK_OK);
  assert_int_equal(BINARY(model, q, {QK_SEMILATUS_RECTUM, 19.9}).status, QK_STRONG_FIELD);
  assert_int_equal(BINARY(model, q, {QK_PERIASTRON, 1.9}).status, QK_PERIASTRON_TOO_SMALL);
  assert_int_equal(BINARY(model, q, {QK_BINDING_ENERGY, 0.01}, {QK_ANGULAR_MOMENTUM, 9}).status,
                   QK_NO_SUCH_ORBIT);
  assert_int_equal(BINARY(model, q, {QK_X, 1e-200}).status, QK_NUMERIC_OVERFLOW);
  const qk_record r = BINARY(model, {QK_MASS_1, 10}, {QK_TOTAL_MASS, 5}, {QK_X, 0.01});
  assert_int_equal(r.status, QK_IMPOSSIBLE_MASSES);
  assert_true(isnan(r.elements.a_r) && r.point.value[QK_MASS_1] == 10);
}

TEST(a_point_is_all_numbers_or_all_nan) {
  gsl_rng *random = seeded(1);
  int seen[QK_STATUS_COUNT] = {0};
  for (int trial = 0; trial < 30000; trial++) {
    qk_record r = random_binary(model, random, 1.5, 60);
    r.point.given &= ~QK_BIT(QK_SEMILATUS_RECTUM);
    const double size = r.point.value[QK_SEMILATUS_RECTUM];
    r = changed(model, r, QK_KAPPA_1, trial % 7 ? 1 : 200 - trial % 400);
    r = trial % 2 ? changed(model, r, QK_X, 1 / size)
                  : changed(model, r, QK_SEMI_MAJOR_AXIS + trial % 3, size);
    seen[r.status]++;
    qk_column columns[QK_MAX_COLUMNS];
    const size_t count = qk_columns_for(r.point.given, 0, columns);
    for (size_t k = 0; k < count; k++) {
      const double value = qk_column_value(&columns[k], &r);
      assert_true(qk_has_orbit(r.status) || strcmp(columns[k].group, "parameters") == 0
                      ? isfinite(value)
                      : isnan(value));
    }
  }
  for (qk_status status = QK_OK; status <= QK_PERIASTRON_TOO_SMALL; status++)
    assert_true(seen[status] > 0 || status == QK_KEPLER_NOT_MONOTONIC);
  gsl_rng_free(random);
}

/* Real binaries run into the other limits first, so these elements are made up. */
TEST(a_kepler_equation_that_turns_back_is_found) {
  gsl_rng *random = seeded(6);
  int seen[2] = {0};
  for (int trial = 0; trial < 400; trial++) {
    qk_elements el = {.e_t = 0.9 * gsl_rng_uniform(random)};
    el.e_phi = el.e_t * 1.05;
    el.one_minus_e_phi = 1 - el.e_phi;
    el.f_v_u = 2 * gsl_rng_uniform(random) - 0.7;
    el.f_v = 2 * gsl_rng_uniform(random) - 1;
    bool turns_back = false;
    double last = 0;
    for (int k = 1; k < 2000; k++) {
      const double u = QK_PI * k / 2000;
      const double v = 2 * atan(sqrt((1 + el.e_phi) / (1 - el.e_phi)) * tan(u / 2));
      const double anomaly = u - el.e_t * sin(u) + el.f_v_u * (v - u) + el.f_v * sin(v);
      turns_back |= anomaly < last;
      last = anomaly;
    }
    assert_true(turns_back == !qk_kepler_is_monotonic(&el));
    seen[turns_back]++;
  }
  assert_true(seen[0] > 50 && seen[1] > 50);
  gsl_rng_free(random);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(elements_meet_the_reference_values),
      cmocka_unit_test(every_measure_of_size_gives_the_same_orbit),
      cmocka_unit_test(every_pair_of_masses_gives_the_same_binary),
      cmocka_unit_test(observed_systems_advance_as_seen),
      cmocka_unit_test(printed_eccentricities_differ_from_the_ratios_at_3pn),
      cmocka_unit_test(orders_and_switches_remove_their_own_terms),
      cmocka_unit_test(diagnostics_follow_their_definitions),
      cmocka_unit_test(points_without_an_orbit_are_named),
      cmocka_unit_test(a_kepler_equation_that_turns_back_is_found),
      cmocka_unit_test(a_point_is_all_numbers_or_all_nan),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
