#include "response/precession.h"

bool qk_polarisation_sums_at(qk_signal *signal, const qk_kernel *kernel, double inclination,
                             double scale, double position, qk_mode_sum sums[QK_MAX_L + 1][2]) {
  qk_polarisation_sums(cos(inclination), scale, sums);
  if (!signal->is_tilted)
    return true;
  qk_spinor rotation;
  qk_line_of_sight sight;
  qk_turning_frame frame = {0};
  if (!qk_rotations_at(&signal->spins, 1, &position, &rotation))
    return false;
  qk_line_of_sight_at(inclination, 0, &sight);
  frame.rotations[1][0] = rotation;
  kernel->weigh_modes(&sight, &frame);
  for (int m = 0; m <= QK_MAX_L; m++)
    for (int l = qk_lowest_l(m); l <= QK_MAX_L; l++)
      for (size_t p = 0; p < 2; p++) {
        double(*parts)[3][QK_MOST_LANES] = frame.weights[qk_mode_index(l, m)] + 2 * p;
        sums[m][p].weight[l] = (m ? scale : scale / 2) * CMPLX(parts[0][0][0], parts[1][0][0]);
      }
  return true;
}

bool qk_find_frame_node(qk_signal *signal, double log_x, int k, qk_turning_frame *frame) {
  qk_rotation_stencil stencil;
  if (!qk_rotation_around(&signal->spins, log_x, &stencil))
    return false;
  const qk_motion motion = qk_track_motion(&signal->track, log_x);
  for (int point = 0; point < 3; point++)
    frame->rotations[point][k] = stencil.rotations[point];
  frame->speed[k] = motion.log_x[0] / stencil.spacing;
  frame->acceleration[k] = motion.log_x[1] / stencil.spacing;
  frame->rate_squared[k] = stencil.rate_squared * motion.log_x[0] * motion.log_x[0];
  return true;
}
