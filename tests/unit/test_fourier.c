/* The FFT, against GSL's. */
#include "series.h"

#include <gsl/gsl_fft_complex.h>

TEST(every_length_and_sign_gives_gsls_transform) {
  gsl_rng *random = seeded(39);
  qk_fourier fourier = {0};
  for (size_t count = 1; count <= 1 << 16; count *= 2)
    for (int sign = -1; sign <= 1; sign += 2) {
      double *ours = zeros(2 * count, sizeof *ours);
      double *theirs = zeros(2 * count, sizeof *theirs);
      for (size_t k = 0; k < 2 * count; k++)
        ours[k] = theirs[k] = gsl_rng_uniform(random) - 0.5;
      assert_true(qk_fourier_transform(&fourier, (double complex *)ours, count, sign));
      assert_int_equal(gsl_fft_complex_radix2_transform(
                           theirs, 1, count, sign > 0 ? gsl_fft_backward : gsl_fft_forward),
                       0);
      assert_within(largest_difference(ours, theirs, 2 * count), 0, 1e-13 * sqrt((double)count));
      free(ours);
      free(theirs);
    }
  qk_fourier_release(&fourier);
  gsl_rng_free(random);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(every_length_and_sign_gives_gsls_transform)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
