/* A program that uses the installed library: one binary's advance and first few samples, and
 * then the end of its inspiral. */
#include <qkep.h>

#include <stdio.h>

int main(void) {
  qkep_binary *binary = qkep_binary_new();
  if (!binary)
    return 1;
  qkep_binary_set(binary, "mass_ratio", 1);
  qkep_binary_set(binary, "x", 0.01);
  qkep_binary_set(binary, "eccentricity", 0.5);

  const double times[] = {0, 100, 200};
  double h_plus[3];
  double advance = 0;
  int failed =
      qkep_binary_solve(binary) || qkep_binary_get(binary, "periastron_advance", &advance) ||
      qkep_binary_series(binary, 3, times, 1, (const char *[]){"h_plus"}, (double *[]){h_plus});
  if (!failed)
    (void)printf("k = %.12f, R h+ / M = %g, %g, %g\n", advance, h_plus[0], h_plus[1], h_plus[2]);

  const char *reason = "";
  double orbits = 0;
  failed = failed || qkep_binary_set(binary, "inspiral", 1) || qkep_binary_solve(binary) ||
           qkep_binary_get(binary, "orbits", &orbits) ||
           qkep_binary_get_word(binary, "end_reason", &reason);
  if (failed)
    (void)fprintf(stderr, "%s\n", qkep_binary_error(binary));
  else
    (void)printf("it ends after %.0f orbits: %s\n", orbits, reason);
  qkep_binary_free(binary);
  return failed;
}
