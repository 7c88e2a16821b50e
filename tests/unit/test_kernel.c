#include "support.h"

#include <float.h>
#include <string.h>

static const qk_model *const model = &full_model;

static const qk_amplitude_term *term_named(const char *cell) {
  const qk_amplitude_term *term = qk_amplitude_terms;
  while (strlen(term->name) != strcspn(cell, ",") ||
         strncmp(term->name, cell, strlen(term->name)) != 0)
    assert_true(++term < qk_amplitude_terms + QK_TERM_COUNT);
  return term;
}

TEST(each_amplitude_term_meets_the_reference_values) {
  for (csv table = csv_open("amplitudes.csv"); csv_next(&table);) {
    const qk_record record = reference_case(model, (int)csv_number(&table, "case"));
    qk_amplitude xi = {0};
    term_named(csv_cell(&table, "term"))->add(&xi, &record.bodies);
    qk_observer observer = qk_observer_of(qk_response_of(&record), &xi);
    observer.scale = 1;
    const double r = csv_number(&table, "r");
    const double s[] = {1 / r, csv_number(&table, "r_dot"), r * csv_number(&table, "phi_dot"),
                        csv_number(&table, "phi")};
    EACH_KERNEL(kernel) {
      double plus = 0;
      double cross = 0;
      kernel->strain(&observer, &(qk_states){1, &s[0], &s[1], &s[2], &s[3]}, &plus, &cross);
      assert_relative(plus, csv_number(&table, "xi_plus"), 1e-11);
      assert_relative(cross, csv_number(&table, "xi_cross"), 1e-11);
    }
  }
}

static const char *const series_names[] = {"r", "r_dot", "phi", "phi_dot", "h_plus", "h_cross"};

/* No allowance for conditioning is needed, even at e_t = 0.999 or after 1000 orbits. */
TEST(series_meet_the_reference_values) {
  double peak[12][COUNT(series_names)] = {0};
  for (csv table = csv_open("samples.csv"); csv_next(&table);)
    for (size_t k = 0; k < COUNT(series_names); k++) {
      double *largest = &peak[(int)csv_number(&table, "case")][k];
      *largest = larger(*largest, fabs(csv_number(&table, series_names[k])));
    }
  for (csv table = csv_open("samples.csv"); csv_next(&table);) {
    const int number = (int)csv_number(&table, "case");
    const qk_record record = reference_case(model, number);
    EACH_KERNEL(kernel) {
      const sample s = sample_at(kernel, model, &record, csv_number(&table, "t"));
      const double values[] = {s.r, s.r_dot, s.phi, s.phi_dot, s.h_plus, s.h_cross};
      for (size_t k = 0; k < COUNT(series_names); k++)
        assert_within(values[k], csv_number(&table, series_names[k]), 1e-9 * peak[number][k]);
    }
  }
}

TEST(exchanging_the_labels_turns_the_phase_by_pi) {
  gsl_rng *random = seeded(2);
  for (int trial = 0; trial < 200; trial++) {
    const qk_record a =
        changed(model, random_binary(model, random, 15, 300), QK_ECCENTRICITY, trial * 0.0045);
    const double *v = a.point.value;
    const qk_record b =
        BINARY(model, {QK_MASS_RATIO, 1 / v[QK_MASS_RATIO]}, {QK_CHI_1, v[QK_CHI_2]},
               {QK_CHI_2, v[QK_CHI_1]}, {QK_KAPPA_1, v[QK_KAPPA_2]}, {QK_KAPPA_2, v[QK_KAPPA_1]},
               {QK_X, a.elements.x}, {QK_ECCENTRICITY, a.elements.e_t},
               {QK_INCLINATION, v[QK_INCLINATION]}, {QK_MEAN_ANOMALY, v[QK_MEAN_ANOMALY]},
               {QK_PERIASTRON_ANGLE, v[QK_PERIASTRON_ANGLE] + QK_PI});
    assert_relative(b.elements.advance, a.elements.advance, 1e-13);
    EACH_KERNEL(kernel) {
      const sample s = sample_at(kernel, model, &a, 100);
      const sample t = sample_at(kernel, model, &b, 100);
      assert_within(hypot(t.h_plus - s.h_plus, t.h_cross - s.h_cross), 0,
                    1e-12 * a.bodies.eta / s.r);
    }
  }
  gsl_rng_free(random);
}

/* ℓ(u) in long double, with v from the half-angle formula rather than the kernel's. */
static long double mean_anomaly_of(const qk_elements *el, long double u, long double *v) {
  long double deficit = 0;
  long double term = u;
  for (int k = 3; k < 60; k += 2) {
    term *= -u * u / (k * (k - 1));
    deficit -= term;
  }
  *v = 2 * atanl(sqrtl((2.0L - el->one_minus_e_phi) / el->one_minus_e_phi) * tanl(u / 2));
  return (1.0L - el->e_t) * u + el->e_t * deficit + el->f_v_u * (*v - u) + el->f_v * sinl(*v);
}

/* The error allowed is a few roundings of ℓ, carried to u through the equation's slope. */
static void check_kepler(const qk_kernel *kernel, qk_elements el) {
  enum { SAMPLES = 96 };
  double anomaly[SAMPLES];
  double u[SAMPLES];
  double phi[SAMPLES];
  for (int j = 0; j < SAMPLES; j++)
    anomaly[j] = (j % 2 ? 1 : -1) * (j < 48 ? 3.1415 * j / 47 : pow(10, (48 - j) * 0.6));
  el.n = 1;
  kernel->sample(&(qk_orbit){&el, 0, 0}, NULL, &(qk_times){.count = SAMPLES, .values = anomaly},
                 &(qk_samples){.eccentric_anomaly = u, .phi = phi});
  assert_true(u[0] == 0);
  for (int j = 1; j < SAMPLES; j++) {
    long double v = 0;
    const long double nearby = mean_anomaly_of(&el, u[j] * (1 - 1e-6L), &v);
    const long double back = mean_anomaly_of(&el, u[j], &v);
    const double slope_times_u = (double)fabsl(back - nearby) / 1e-6;
    const double terms = fabs(anomaly[j]) + (fabs(el.f_v_u) + fabs(el.f_v)) * (double)fabsl(v);
    assert_within((double)(back - anomaly[j]), 0, 8 * DBL_EPSILON * (terms + slope_times_u));
    assert_relative(
        phi[j], (double)((1 + el.advance) * (v + el.g_2v * sinl(2 * v) + el.g_3v * sinl(3 * v))),
        16 * DBL_EPSILON);
  }
}

TEST(kepler_equation_is_solved_to_round_off) {
  gsl_rng *random = seeded(3);
  for (int trial = 0; trial < 600; trial++) {
    const qk_record r = random_binary(model, random, 3, trial % 2 ? 30 : 1e6);
    EACH_KERNEL(kernel) {
      if (qk_has_orbit(r.status))
        check_kepler(kernel, r.elements);
    }
  }
  gsl_rng_free(random);
}

TEST(kepler_equation_is_solved_where_it_is_barely_monotonic) {
  qk_elements el = reference_case(model, 1).elements;
  const double v_slope = sqrt((1 + el.e_phi) / (1 - el.e_phi));
  el.f_v = -(1 - el.e_t + el.f_v_u * (v_slope - 1)) / v_slope * (1 - 1e-9);
  EACH_KERNEL(kernel) {
    check_kepler(kernel, el);
  }
}

TEST(rates_are_derivatives_and_the_phase_is_continuous) {
  EACH_KERNEL(kernel) {
    const qk_record r = reference_case(model, 5);
    const double dt = 1e-4 / r.elements.n;
    for (int half_orbits = -3; half_orbits < 2000;
         half_orbits += 1 + half_orbits * (half_orbits > 0) / 3)
      for (int third = 0; third < 3;
           third++) { /* the first is at a turning point, where branches meet */
        const double t =
            ((half_orbits + third / 3.0) * QK_PI - r.point.value[QK_MEAN_ANOMALY]) / r.elements.n;
        const sample before = sample_at(kernel, model, &r, t - dt);
        const sample now = sample_at(kernel, model, &r, t);
        const sample after = sample_at(kernel, model, &r, t + dt);
        assert_relative((after.phi - before.phi) / (2 * dt), now.phi_dot, 1e-6);
        assert_within((after.r - before.r) / (2 * dt), now.r_dot, 1e-6 * now.r * now.phi_dot);
      }
  }
}

TEST(a_series_in_pieces_has_the_same_bits) {
  enum { SAMPLES = 3 * QK_BLOCK + 5 };
  const qk_record r = changed(model, reference_case(model, 5), QK_X, 0.07);
  qk_amplitude xi;
  qk_amplitude_of(model, &r.bodies, &xi);
  const qk_orbit orbit = qk_record_source(&full_model, &r).orbit;
  const qk_observer observer = qk_observer_of(qk_response_of(&r), &xi);
  EACH_KERNEL(kernel) {
    double whole[SAMPLES];
    double pieces[SAMPLES];
    kernel->sample(&orbit, &observer, &(qk_times){SAMPLES, NULL, 0, 1.7},
                   &(qk_samples){.h_plus = whole});
    kernel->sample(&orbit, &observer, &(qk_times){QK_BLOCK, NULL, 0, 1.7},
                   &(qk_samples){.h_plus = pieces});
    kernel->sample(&orbit, &observer, &(qk_times){SAMPLES - QK_BLOCK, NULL, QK_BLOCK, 1.7},
                   &(qk_samples){.h_plus = pieces + QK_BLOCK});
    assert_same_numbers(whole, pieces, sizeof whole);
  }
}

TEST(logarithms_and_exponentials_are_those_of_libm) {
  enum { VALUES = 1001 };
  double logarithms[VALUES + QK_MOST_LANES];
  double exponentials[VALUES + QK_MOST_LANES];
  EACH_KERNEL(kernel) {
    for (int scale = 0; scale < 3; scale++) {
      double x[VALUES];
      for (int j = 0; j < VALUES; j++) {
        exponentials[j] = x[j] = (j - 500) * 1.39 * pow(1e-3, scale);
        logarithms[j] = exp(x[j]);
      }
      kernel->logarithms(VALUES, logarithms);
      kernel->exponentials(VALUES, exponentials);
      for (int j = 0; j < VALUES; j++) {
        assert_within(logarithms[j], log(exp(x[j])), 3 * DBL_EPSILON * fabs(x[j]));
        assert_relative(exponentials[j], exp(x[j]), (3 + fabs(x[j])) * DBL_EPSILON);
      }
    }
    exponentials[0] = -1e6;
    kernel->exponentials(1, exponentials);
    assert_true(exponentials[0] >= 0 && exponentials[0] < 1e-300);
  }
}

int main(void) {
  EACH_KERNEL(kernel) {
    print_message("kernel under test: %s\n", kernel->name);
  }
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_amplitude_term_meets_the_reference_values),
      cmocka_unit_test(series_meet_the_reference_values),
      cmocka_unit_test(exchanging_the_labels_turns_the_phase_by_pi),
      cmocka_unit_test(kepler_equation_is_solved_to_round_off),
      cmocka_unit_test(kepler_equation_is_solved_where_it_is_barely_monotonic),
      cmocka_unit_test(rates_are_derivatives_and_the_phase_is_continuous),
      cmocka_unit_test(a_series_in_pieces_has_the_same_bits),
      cmocka_unit_test(logarithms_and_exponentials_are_those_of_libm),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
