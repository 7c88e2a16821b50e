/* A site's response averaged over the sky, which links a channel's noise to the detector's averaged
 * sensitivity S_n. */
#ifndef QK_MEAN_RESPONSE_H
#define QK_MEAN_RESPONSE_H

#include "response/site.h"

/* The mean of F₊² over the sky and ψ, summed over the channels, for long waves. It is 1/5 for an L,
 * and 9/20 for a triangle. */
double qk_long_wave_response(const qk_site *site);

/* M(a): the same mean of |R₊|² for A and E of a triangle in space, with a = 2πfL. */
double qk_triangle_response(double a);

/* The values of M that have been needed so far. It starts as zeros, and serves every site. */
typedef struct {
  double values[1024];
} qk_response_table;

/* The factor by which finite arms change a channel's noise at a frequency in Hz; 1 for long waves.
 *
 * On the ground it is |D|² at n·u = sin 15°. Published curves have been divided by that already, so
 * the noise must be multiplied by it once the response has the arms' transfer. In space it is
 * M(a) / M(0), so that the average over the sky is that of S_n. */
double qk_arm_noise_factor(const qk_site *site, double frequency, qk_response_table *table);

#endif
