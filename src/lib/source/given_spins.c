#include "source/given_spins.h"

#include "base/fourier.h"
#include "physics/constants.h"

static double complex in_plane(const qk_point *point, int body) {
  return CMPLX(point->value[QK_IN_PLANE(X, body)], point->value[QK_IN_PLANE(Y, body)]);
}

bool qk_has_tilted_spins(const qk_point *point) {
  return in_plane(point, 0) != 0 || in_plane(point, 1) != 0;
}

bool qk_y_is_given(const qk_model *model, const qk_point *point, double *y) {
  const qk_parameter_set given = qk_parameters_implied(point->given);
  const double *v = point->value;
  if (model->spins_at > 0 || !(given & (QK_BIT(QK_X) | QK_BIT(QK_ORBITAL_FREQUENCY))))
    return false;
  const double omega = QK_TWO_PI * v[QK_ORBITAL_FREQUENCY] * v[QK_TOTAL_MASS] * QK_SOLAR_SECONDS;
  const double x = given & QK_BIT(QK_X) ? v[QK_X] : 1 / qk_newtonian_axis(QK_SIZE_OMEGA, omega, 0);
  *y = sqrt(x / qk_at(x, v[QK_ECCENTRICITY]).w2);
  return *y > 0 && *y < 1; /* or else the solve says what is wrong */
}

bool qk_find_spin_epoch(qk_signal *signal, qk_spin_epoch *epoch, qk_status *status) {
  const qk_source *source = &signal->source;
  const qk_elements *el = source->orbit.elements;
  qk_track *track = &signal->track;
  if (!source->model->decay) {
    *epoch = (qk_spin_epoch){0, qk_at(el->x, el->e_t),
                             source->orbit.periastron_angle +
                                 (1 + el->advance) * source->orbit.mean_anomaly};
    return true;
  }
  if (signal->merges)
    qk_plunge_clock_of(&signal->merger, track, &signal->plunge_clock);
  const double spins_at = source->model->spins_at;
  const double log_x = qk_log_x_of(track, source->mass_seconds, spins_at,
                                   spins_at > 0 ? 0 : source->x_after_join, 0);
  if (!qk_track_extend(track, log_x, INFINITY))
    return false;
  const qk_moment moment = qk_track_moment(track, fmax(track->first, fmin(track->end, log_x)));
  *epoch = (qk_spin_epoch){log_x, moment.orbit, moment.mean_phase};
  if (log_x >= track->first && log_x <= track->end)
    return true;
  /* A circular binary can be given at any frequency up to the peak's. */
  epoch->orbit.x = track->origin.orbit.x * exp(log_x);
  const double time = signal->merges && moment.orbit.e == 0 && log_x > track->end
                          ? qk_merger_time_of(&signal->merger, epoch->orbit.x)
                          : NAN;
  if (isnan(time)) {
    *status = QK_MISSES_SPINS_AT;
    return true;
  }
  epoch->position = track->end + qk_plunge_clock_at(&signal->plunge_clock, time);
  epoch->mean_phase += qk_merger_phase(&signal->merger, time);
  return true;
}

/* In the frame whose x is `angle` behind that of the components. */
static qk_spin_state state_of(const qk_point *point, const qk_bodies *bodies, double angle) {
  const qk_both fractions = qk_mass_fractions(bodies);
  const double complex turn = CMPLX(cos(angle), sin(angle));
  qk_spin_state state = {.re = {1, 0}};
  for (int body = 0; body < 2; body++) {
    const double size = fractions[body] * fractions[body];
    const double complex spin = size * qk_product(in_plane(point, body), turn);
    state.x[body] = creal(spin);
    state.y[body] = cimag(spin);
    state.z[body] = size * point->value[QK_OF_BODY(CHI, body)];
  }
  return state;
}

bool qk_mean_bodies_of(const qk_point *point, double y, qk_bodies *bodies) {
  *bodies = qk_bodies_of(point);
  const qk_spin_state state = state_of(point, bodies, 0);
  return qk_take_mean_spins(&state, y, bodies);
}

/* The conversion that bilby takes from LALSimulation, with its 1PN orbital angular momentum. Until
 * now the components had body 1's along x. β is the angle between J and the orbit's axis. */
static void convert_bilby_angles(const qk_bodies *bodies, const qk_spin_epoch *epoch,
                                 qk_point *point) {
  double *v = point->value;
  const qk_spin_state s = state_of(point, bodies, 0);
  const double x = epoch->orbit.x;
  const double orbital = bodies->eta * (1 + (1.5 + bodies->eta / 6) * x) / sqrt(x);
  const double complex both = CMPLX(s.x[0] + s.x[1], s.y[0] + s.y[1]);
  const double beta = atan2(cabs(both), s.z[0] + s.z[1] + orbital);
  const double theta = v[QK_THETA_JN];
  const double phi = v[QK_PHI_JL];
  const double complex across =
      CMPLX(sin(beta) * cos(theta) - cos(beta) * sin(theta) * sin(phi), -sin(theta) * cos(phi));
  v[QK_INCLINATION] =
      atan2(cabs(across), cos(beta) * cos(theta) + sin(beta) * sin(theta) * sin(phi));
  const double angle = QK_PI / 2 - epoch->mean_phase - carg(both) - carg(across);
  for (int body = 0; body < 2; body++) {
    const double complex spin = qk_product(in_plane(point, body), CMPLX(cos(angle), sin(angle)));
    v[QK_IN_PLANE(X, body)] = creal(spin);
    v[QK_IN_PLANE(Y, body)] = cimag(spin);
  }
}

void qk_tilt_signal(qk_signal *signal, const qk_spin_epoch *epoch, qk_point *point) {
  const qk_source *source = &signal->source;
  qk_spin_track *spins = &signal->spins;
  if (point->given & QK_BIT(QK_THETA_JN))
    convert_bilby_angles(source->bodies, epoch, point);
  const qk_spin_state state = state_of(point, source->bodies, epoch->mean_phase);
  signal->is_tilted = true;
  spins->track = source->model->decay ? &signal->track : NULL;
  spins->bodies = source->bodies;
  spins->outlasts_track = signal->merges;
  spins->origin = epoch->position;
  qk_spin_track_begin(spins, source->resummed,
                      spins->track ? qk_track_orbit(spins->track, spins->track->end) : epoch->orbit,
                      &state);
}
