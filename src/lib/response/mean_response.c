#include "response/mean_response.h"

#include "base/fit.h"
#include "base/fourier.h"
#include "base/gauss.h"
#include "physics/constants.h"
#include "response/antenna.h"

#include <math.h>
#include <stdlib.h>

/* Σ⟨F₊²⟩ of a triangle's channels A and E for long waves: three Michelsons of sin² 60° / 5. */
#define LONG_WAVE_TRIANGLE 0.45
/* The table's step in a = 2πfL. The interpolation of the mean response M is then good to
 * 1e-5. */
#define TABLE_STEP 0.125

/* Each Michelson on the ground has sin² of its opening angle, over 5. */
double qk_long_wave_response(const qk_site *site) {
  if (qk_is_in_space(site))
    return LONG_WAVE_TRIANGLE;
  const double cosine = qk_direction_dot(site->arms[0][0], site->arms[0][1]);
  return site->channel_count * (1 - cosine * cosine) / 5;
}

/* The mean over ψ is that of the two polarisations. By the triangle's symmetries, a sixth of the
 * upper half of the sky stands for all of it. */
double qk_triangle_response(double a) {
  const qk_site site = {QK_AROUND_SUN, 2, 1, .finite_arms = true};
  const qk_direction corners[] = {
      {1 / sqrt(3), 0, 0}, {-0.5 / sqrt(3), 0.5, 0}, {-0.5 / sqrt(3), -0.5, 0}};
  qk_michelson michelsons[3];
  qk_triangle_michelsons(corners, 1, michelsons);
  const int count = 6 + (int)(a / 3);
  double sum = 0;
  for (int ring = 0; ring < count; ring++) {
    const qk_gauss_node height = qk_gauss_node_of(ring, 2 * count);
    for (int k = 0; k < count; k++) {
      const qk_wave_frame frame =
          qk_wave_frame_at((k + 0.5) * QK_PI / (3 * count), asin(height.position), 0);
      qk_antenna antenna;
      qk_channel_responses r;
      qk_antenna_of(&site, michelsons, &frame, &antenna);
      qk_antenna_response(&antenna, a / QK_TWO_PI, &r);
      for (int channel = 0; channel < 2; channel++)
        sum += height.weight * (qk_norm(r.of[channel][0]) + qk_norm(r.of[channel][1]));
    }
  }
  return sum / (2 * count);
}

/* M is even in a. Beyond the table, where no built-in curve reaches, it falls as 1/a² on average,
 * and is continued from the table's last whole period. */
static double tabulated_response(double a, qk_response_table *table) {
  const int size = sizeof table->values / sizeof table->values[0];
  const double last = (size - QK_STENCIL) * TABLE_STEP;
  const double inside = a > last ? last - QK_TWO_PI + fmod(a - last, QK_TWO_PI) : a;
  const int cell = (int)(inside / TABLE_STEP);
  double weights[QK_STENCIL];
  qk_stencil_weights(inside / TABLE_STEP - cell, weights);
  double sum = 0;
  for (int tap = 0; tap < QK_STENCIL; tap++) {
    const int node = abs(cell + tap + 1 - QK_STENCIL / 2);
    if (table->values[node] == 0)
      table->values[node] = qk_triangle_response(node * TABLE_STEP);
    sum += weights[tap] * table->values[node];
  }
  return a > last ? sum * (inside / a) * (inside / a) : sum;
}

double qk_arm_noise_factor(const qk_site *site, double frequency, qk_response_table *table) {
  const double a = QK_TWO_PI * frequency * qk_effective_arm(site);
  if (a == 0)
    return 1;
  return qk_is_in_space(site) ? tabulated_response(a, table) / LONG_WAVE_TRIANGLE
                              : qk_norm(qk_arm_transfer(a, sin(QK_PI / 12)));
}
