/* Sites and their responses, against LALSuite, bilby and LISA's own simulators. */
#include "support.h"

#include "base/fourier.h"
#include "response/antenna.h"
#include "response/mean_response.h"

#include <string.h>

static qk_site site_in(const csv *table, const char *column) {
  char name[32] = "";
  const char *cell = csv_cell(table, column);
  memcpy(name, cell, strcspn(cell, ","));
  const qk_known_site *known = qk_known_site_named(name);
  assert_non_null(known);
  return qk_site_of(known);
}

static qk_wave_frame frame_in(const csv *table) {
  return qk_wave_frame_at(csv_number(table, "ra"), csv_number(table, "dec"),
                          csv_number(table, "psi"));
}

static qk_channel_responses response_of(const qk_site *site, const qk_wave_frame *frame,
                                        qk_epoch epoch, double time, double frequency) {
  qk_antenna antenna;
  qk_channel_responses responses;
  qk_antenna_at(site, frame, epoch, time, &antenna);
  qk_antenna_response(&antenna, frequency, &responses);
  return responses;
}

static double complex complex_in(const csv *table, const char *name) {
  char re[32];
  char im[32];
  (void)snprintf(re, sizeof re, "%s_re", name);
  (void)snprintf(im, sizeof im, "%s_im", name);
  return CMPLX(csv_number(table, re), csv_number(table, im));
}

TEST(patterns_and_delays_are_those_of_lalsuite_and_bilby) {
  int rows = 0;
  double worst[2] = {0};
  for (csv table = csv_open("sky_patterns.csv"); csv_next(&table); rows++) {
    const qk_site site = site_in(&table, "site");
    const qk_wave_frame frame = frame_in(&table);
    const qk_epoch epoch = qk_epoch_at(csv_number(&table, "geocent_time"));
    const double time = csv_number(&table, "t");
    const qk_channel_responses r = response_of(&site, &frame, epoch, time, 100);
    const qk_time_advance advance = qk_advance_of(&site, &frame, epoch);
    worst[0] = larger(worst[0], cabs(r.of[0][0] - csv_number(&table, "plus")));
    worst[0] = larger(worst[0], cabs(r.of[0][1] - csv_number(&table, "cross")));
    worst[1] = larger(worst[1], fabs(qk_advance_at(&advance, time) + csv_number(&table, "delay")));
  }
  print_message("patterns %.2g, delays %.2g s\n", worst[0], worst[1]);
  assert_int_equal(rows, 24);
  assert_within(worst[0], 0, 1e-6);
  assert_within(worst[1], 0, 1e-10);
}

TEST(finite_arms_are_those_of_lalsuite) {
  int rows = 0;
  double worst = 0;
  for (csv table = csv_open("sky_arms.csv"); csv_next(&table); rows++) {
    qk_site site = site_in(&table, "site");
    site.arm = csv_number(&table, "arm") / QK_LIGHT_SPEED;
    site.finite_arms = true;
    const qk_wave_frame frame = frame_in(&table);
    const qk_channel_responses r =
        response_of(&site, &frame, qk_epoch_at(csv_number(&table, "geocent_time")), 0,
                    csv_number(&table, "frequency"));
    worst = larger(worst, cabs(r.of[0][0] - complex_in(&table, "plus")));
    worst = larger(worst, cabs(r.of[0][1] - complex_in(&table, "cross")));
  }
  print_message("finite arms %.2g\n", worst);
  assert_int_equal(rows, 5);
  assert_within(worst, 0, 1e-6);
}

TEST(a_and_e_are_those_of_simulated_tdi) {
  static const char *const columns[2][2] = {{"a_plus", "a_cross"}, {"e_plus", "e_cross"}};
  static qk_response_table cache;
  int rows = 0;
  double worst = 0;
  for (csv table = csv_open("sky_space.csv"); csv_next(&table); rows++) {
    const qk_site site = site_in(&table, "detector");
    const qk_wave_frame frame = frame_in(&table);
    const qk_epoch epoch = qk_epoch_at(csv_number(&table, "geocent_time"));
    const double time = csv_number(&table, "t");
    const double f = csv_number(&table, "frequency");
    const qk_channel_responses r = response_of(&site, &frame, epoch, time, f);
    const qk_time_advance advance = qk_advance_of(&site, &frame, epoch);
    const double complex shift = cexp(I * QK_TWO_PI * f * qk_advance_at(&advance, time));
    double miss = 0;
    double norm = 0;
    for (int channel = 0; channel < 2; channel++)
      for (int p = 0; p < 2; p++) {
        miss += qk_norm(r.of[channel][p] * shift - complex_in(&table, columns[channel][p]));
        norm += qk_norm(r.of[channel][p]);
      }
    worst = larger(worst, sqrt(miss / norm));
    assert_relative(qk_long_wave_response(&site) * qk_arm_noise_factor(&site, f, &cache),
                    csv_number(&table, "mean_response"), 1e-3);
  }
  print_message("A and E %.2g\n", worst);
  assert_int_equal(rows, 14);
  assert_within(worst, 0, 3e-3);
}

TEST(the_triangle_in_sardinia_is_its_three_parts) {
  const qk_site whole = qk_site_of(qk_known_site_named("ets"));
  const qk_wave_frame frame = qk_wave_frame_at(1, 0.3, 2);
  const qk_epoch epoch = qk_epoch_at(1.4e9);
  const qk_channel_responses all = response_of(&whole, &frame, epoch, -5e3, 10);
  for (int k = 0; k < 3; k++) {
    const qk_site part =
        qk_site_of(qk_known_site_named((char[]){'E', 'T', 'S', (char)('1' + k), 0}));
    assert_within(cabs(response_of(&part, &frame, epoch, -5e3, 10).of[0][1] - all.of[k][1]), 0,
                  1e-14);
  }
  assert_within(cabs(all.of[0][0] + all.of[1][0] + all.of[2][0]), 0, 1e-14); /* the null stream */
  assert_null(qk_known_site_named("decigo"));
}

/* This also holds each orbit's triangle to equal arms, whatever the time. */
TEST(each_site_averages_to_its_mean_response) {
  enum { RINGS = 200, AROUND = 24 };
  static qk_response_table cache;
  for (int k = 0; k < QK_KNOWN_SITE_COUNT; k++) {
    const qk_site site = qk_site_of(&qk_known_sites[k]);
    const double f = qk_is_in_space(&site) ? 2.3 / (QK_TWO_PI * site.arm) : 1;
    double sum = 0;
    for (int ring = 0; ring < RINGS; ring++)
      for (int step = 0; step < AROUND; step++) {
        const qk_wave_frame frame =
            qk_wave_frame_at(QK_TWO_PI * step / AROUND, asin((2.0 * ring + 1) / RINGS - 1), ring);
        const qk_channel_responses r = response_of(&site, &frame, qk_epoch_at(1.8e9), 1e6, f);
        for (int channel = 0; channel < site.channel_count; channel++)
          sum += (qk_norm(r.of[channel][0]) + qk_norm(r.of[channel][1])) / (2 * RINGS * AROUND);
      }
    assert_relative(sum, qk_long_wave_response(&site) * qk_arm_noise_factor(&site, f, &cache),
                    2e-4);
  }
}

TEST(the_mean_response_goes_on_beyond_its_table) {
  static qk_response_table cache;
  const qk_site site = qk_site_of(qk_known_site_named("LISA"));
  assert_relative(0.45 * qk_arm_noise_factor(&site, 200 / (QK_TWO_PI * site.arm), &cache),
                  qk_triangle_response(200), 0.03);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(patterns_and_delays_are_those_of_lalsuite_and_bilby),
      cmocka_unit_test(finite_arms_are_those_of_lalsuite),
      cmocka_unit_test(a_and_e_are_those_of_simulated_tdi),
      cmocka_unit_test(the_triangle_in_sardinia_is_its_three_parts),
      cmocka_unit_test(each_site_averages_to_its_mean_response),
      cmocka_unit_test(the_mean_response_goes_on_beyond_its_table),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
