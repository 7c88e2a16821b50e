#include "series/turned_samples.h"

bool qk_turned_samples_open(qk_turned_samples *t, qk_signal *signal, qk_workspace *work,
                            double inclination, bool wants_strain, const bool *chosen,
                            const bool inertial[QK_SIGNED_MODE_COUNT]) {
  const bool has_negative_m =
      memchr(inertial + QK_MODE_COUNT, true, QK_SIGNED_MODE_COUNT - QK_MODE_COUNT);
  t->makes_strain = wants_strain && (signal->is_tilted || chosen);
  t->is_on = t->makes_strain || has_negative_m ||
             (signal->is_tilted && memchr(inertial, true, QK_MODE_COUNT));
  if (!t->is_on)
    return true;
  const qk_modes *polynomials = qk_signal_modes(signal, work);
  double complex *memory =
      qk_scratch_for(&t->memory, (size_t)QK_MODE_COUNT * QK_BLOCK, sizeof *memory);
  if (!polynomials || !memory)
    return false;
  qk_line_of_sight_at(inclination, 0, &t->sight);
  for (int l = 2; l <= QK_MAX_L; l++) {
    t->makes_modes[l] = false;
    for (int m = -l; m <= l; m++)
      t->makes_modes[l] |= inertial[qk_mode_index(l, m)];
    for (int m = 0; m <= l; m++) {
      const int mode = qk_mode_index(l, m);
      const qk_mode_part *parts = polynomials->rows[mode].parts;
      /* A merger's modes can have terms that the inspiral's polynomials lack. */
      const bool exists = parts[0].count + parts[1].count > 0 || (signal->merges && l - m < 2);
      const bool is_in_strain = t->makes_strain && exists && (!chosen || chosen[mode]);
      double complex *own = memory + (size_t)mode * QK_BLOCK;
      t->in_strain[mode] = is_in_strain ? own : NULL;
      t->modes[mode] = is_in_strain || t->makes_modes[l] ? own : NULL;
    }
  }
  return true;
}

bool qk_turn_samples(const qk_turned_samples *t, qk_signal *signal, const qk_kernel *kernel,
                     size_t count, const double *positions, double *const strain[2],
                     double complex *const inertial[QK_SIGNED_MODE_COUNT]) {
  qk_spinor rotations[QK_BLOCK];
  double unwanted[QK_BLOCK];
  for (size_t j = 0; !signal->is_tilted && j < count; j++)
    rotations[j] = (qk_spinor){.re = {1, 0}};
  if (signal->is_tilted && !qk_rotations_at(&signal->spins, count, positions, rotations))
    return false;
  if (t->makes_strain)
    kernel->polarise(&t->sight, count, rotations, t->in_strain, strain[0] ? strain[0] : unwanted,
                     strain[1] ? strain[1] : unwanted);
  for (int l = 2; l <= QK_MAX_L; l++)
    if (t->makes_modes[l])
      kernel->rotate_modes(l, count, rotations, t->modes, inertial);
  return true;
}
