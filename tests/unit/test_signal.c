/* A signal as a smooth function of its parameters, which every output reads. */
#include "series.h"

enum { FREQUENCIES = 4000 };

static qk_record stellar(const qk_model *model) {
  return BINARY(model, {QK_MASS_1, 30}, {QK_MASS_2, 20}, {QK_CHI_1, 0.3}, {QK_ECCENTRICITY, 0.2},
                {QK_GW_FREQUENCY, 10}, {QK_MEAN_ANOMALY, 1}, {QK_INCLINATION, 0.9},
                {QK_LUMINOSITY_DISTANCE, 400});
}

/* h₊ and then h×, from 10 Hz in steps of 1/8 Hz. */
static double complex *transform_of(qk_driver *driver, qk_chirp_mesh *mesh) {
  double complex *h = zeros((size_t)2 * FREQUENCIES, sizeof *h);
  double frequencies[FREQUENCIES];
  for (int k = 0; k < FREQUENCIES; k++)
    frequencies[k] = 10 + k / 8.0;
  assert_true(qk_binary_frequencies(&driver->binary, &driver->work, FREQUENCIES, frequencies,
                                    &(qk_transform_request){.mesh = mesh}, h, h + FREQUENCIES));
  return h;
}

/* By central differences, on the first signal's mesh if there is one. */
static double complex *slope_of(const qk_model *model, const qk_driver *first, qk_chirp_mesh *mesh,
                                qk_parameter parameter, double step) {
  double complex *h[2];
  for (int side = 0; side < 2; side++) {
    qk_driver *driver = driver_for(best_kernel(), model, &first->binary.record);
    driver->binary.record.point.value[parameter] *= 1 + (side ? step : -step);
    assert_true(qk_binary_solve(&driver->binary, &driver->work, model,
                                mesh ? &first->binary.signal : NULL));
    h[side] = transform_of(driver, mesh);
    driver_free(driver);
  }
  for (int k = 0; k < 2 * FREQUENCIES; k++)
    h[1][k] = (h[1][k] - h[0][k]) / (2 * step);
  free(h[0]);
  return h[1];
}

/* The largest difference at any frequency, over the largest value: a jump in one bin would show. */
static void assert_same_slopes(const qk_model *model, qk_driver *first, qk_chirp_mesh *mesh,
                               double least_step, double most_step, double tolerance) {
  const qk_parameter parameters[] = {QK_MASS_1, QK_CHI_1, QK_ECCENTRICITY};
  for (size_t p = 0; p < COUNT(parameters); p++) {
    double complex *fine = slope_of(model, first, mesh, parameters[p], least_step);
    double complex *coarse = slope_of(model, first, mesh, parameters[p], most_step);
    const size_t count = (size_t)4 * FREQUENCIES;
    assert_within(largest_difference((double *)fine, (double *)coarse, count), 0,
                  tolerance * peak_of((double *)fine, count));
    free(fine);
    free(coarse);
  }
}

TEST(small_differences_do_not_depend_on_their_step) {
  for (int merger = 0; merger < 2; merger++) {
    qk_model model = decaying_model(4.5, true);
    model.merger = merger;
    model.phase_origin = QK_PHASE_OF_END;
    const qk_record r = stellar(&model);
    qk_driver *first = driver_for(best_kernel(), &model, &r);
    assert_same_slopes(&model, first, NULL, 1e-9, 1e-7, 1e-3);
    driver_free(first);
  }
}

/* At such a step, lines' ends cross many frequencies. */
TEST(a_signal_built_like_another_has_no_change_of_mesh) {
  for (int merger = 0; merger < 2; merger++) {
    qk_model model = decaying_model(4.5, true);
    model.merger = merger;
    model.phase_origin = QK_PHASE_OF_END;
    const qk_record r = stellar(&model);
    qk_driver *first = driver_for(best_kernel(), &model, &r);
    qk_chirp_mesh mesh = {0};
    double complex *recorded = transform_of(first, &mesh);
    double complex *followed = transform_of(first, &mesh);
    assert_same_numbers(recorded, followed, sizeof *recorded * 2 * FREQUENCIES);
    assert_same_slopes(&model, first, &mesh, 1e-8, 1e-4, 1e-3);
    free(recorded);
    free(followed);
    free(mesh.chirps.data);
    driver_free(first);
  }
}

TEST(series_and_the_snr_share_their_lines_and_keep_their_bits) {
  const qk_model model = decaying_model(4.5, true);
  const qk_record r = stellar(&model);
  qk_driver *alone = driver_for(best_kernel(), &model, &r);
  qk_driver *last = driver_for(best_kernel(), &model, &r);
  double complex *expected = transform_of(alone, NULL);
  const qk_request request = {
      QK_NEEDS_TIME | QK_NEEDS_TRACK, {.strain = true}, .time = {.sample_rate = 256}};
  double *h = zeros(4096, sizeof *h);
  assert_true(qk_driver_prepare(last, &request) && last->grid.samples < 4096);
  assert_true(qk_driver_samples(last, &request, 0, 4096, NULL, &(qk_series_out){.of.h_plus = h}) &&
              qk_driver_finish(last, &request));
  const size_t found = last->binary.signal.node_count;
  double complex *after = transform_of(last, NULL);
  assert_int_equal(last->binary.signal.node_count, found);
  assert_int_equal(alone->binary.signal.node_count, found);
  assert_same_numbers(after, expected, sizeof *after * 2 * FREQUENCIES);
  const double curve[] = {5, 1e-46, 2000, 1e-46};
  use_detector(last, &OBSERVING(1e9, .curve = curve, .curve_rows = 2));
  assert_true(qk_driver_finish(last, &(qk_request){.needs = QK_NEEDS_DETECTOR}));
  /* It needs only a few frozen orbits of its own, in the first period and the last. */
  assert_true(last->detections[0].snr > 0 && last->binary.signal.node_count < found * 3 / 2);
  free(h);
  free(after);
  free(expected);
  driver_free(alone);
  driver_free(last);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(small_differences_do_not_depend_on_their_step),
      cmocka_unit_test(a_signal_built_like_another_has_no_change_of_mesh),
      cmocka_unit_test(series_and_the_snr_share_their_lines_and_keep_their_bits),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
