/* The Gram matrix of a precessing binary is that of its co-precessing modes. An observer who is at
 * rest sees those at an inclination and a polarisation angle that change as the plane turns, so
 * each orientation takes the mean over times that have equal shares of the SNR². */
#include "forecast/orientations.h"

#include "physics/constants.h"
#include "response/precession.h"

static double position_at(const qk_signal *signal, double time) {
  const qk_track *track = &signal->track;
  if (!signal->source.model->decay)
    return time;
  return time > 0 && signal->merges
             ? qk_position_after_join(signal, time)
             : track->end + qk_track_length_of(track, track->end, QK_TIME, fmin(0, time));
}

/* Linear between the inclinations. */
static qk_polarised_power interpolated(const qk_polarised_power *table, double cos_i) {
  const double at = (cos_i + 1) * QK_INCLINATIONS / 2 - 0.5;
  const int row = at < 1 ? 0 : at > QK_INCLINATIONS - 2 ? QK_INCLINATIONS - 2 : (int)at;
  const qk_polarised_power *a = &table[row];
  const qk_polarised_power *b = a + 1;
  const double t = at - row;
  return (qk_polarised_power){
      a->plus + t * (b->plus - a->plus), a->cross + t * (b->cross - a->cross),
      a->linear + t * (b->linear - a->linear), a->circular + t * (b->circular - a->circular)};
}

/* For the observer whose spinor is (c, d), as in physics/rotation.h. In the turning frame it is
 * (u, v): then cos i = |u|² − |v|², and the phase of uv is the turn of the polarisation axes. The
 * polarised part of the power, (plus − cross − i linear) / 2, turns four times as fast. */
static qk_polarised_power mean_over_turns(const qk_polarised_power *table,
                                          const qk_spinor *rotations, double complex c,
                                          double complex d) {
  double unpolarised = 0;
  double circular = 0;
  double complex polarised = 0;
  for (const qk_spinor *r = rotations; r < rotations + QK_FINE_SHARES; r++) {
    const double complex a = CMPLX(r->re[0], r->im[0]);
    const double complex b = CMPLX(r->re[1], r->im[1]);
    const double complex u = qk_product(conj(a), c) + qk_product(conj(b), d);
    const double complex v = qk_product(a, d) - qk_product(b, c);
    const double complex once = qk_product(u, v);
    const double complex twice = qk_product(once, once) * (1 / (qk_norm(once) + 1e-30));
    const qk_polarised_power power = interpolated(table, qk_norm(u) - qk_norm(v));
    unpolarised += (power.plus + power.cross) / 2;
    circular += power.circular;
    polarised += qk_product(CMPLX((power.plus - power.cross) / 2, -power.linear / 2),
                            qk_product(twice, twice));
  }
  return (qk_polarised_power){unpolarised + creal(polarised), unpolarised - creal(polarised),
                              -2 * cimag(polarised), circular};
}

bool qk_orient_gram(qk_signal *signal, const qk_gram *gram, const qk_mode_factors *factors,
                    qk_oriented_powers *powers) {
  powers->count = QK_INCLINATIONS;
  powers->ignores_precession = false;
  for (int i = 0; i < QK_INCLINATIONS; i++)
    powers->of[i] = qk_gram_power(gram, &factors[i]);
  if (!signal->is_tilted)
    return true;
  double positions[QK_FINE_SHARES];
  double first = INFINITY;
  double last = -INFINITY;
  for (int k = 0; k < QK_FINE_SHARES; k++) {
    positions[k] = position_at(signal, gram->fine_times[k]);
    first = fmin(first, positions[k]);
    last = fmax(last, positions[k]);
  }
  powers->ignores_precession = !qk_can_follow_rotation(signal, first, last);
  if (powers->ignores_precession)
    return true;
  qk_spinor rotations[QK_FINE_SHARES];
  if (!qk_rotations_at(&signal->spins, QK_FINE_SHARES, positions, rotations))
    return false;
  qk_polarised_power table[QK_INCLINATIONS];
  memcpy(table, powers->of, sizeof table);
  powers->count = QK_INCLINATIONS * QK_MOST_AZIMUTHS;
  for (int k = 0; k < powers->count; k++) {
    const double cos_i = qk_cos_inclination(k / QK_MOST_AZIMUTHS);
    const double azimuth = QK_TWO_PI * QK_GOLDEN_SHARE * k;
    const double complex half_turn = CMPLX(cos(azimuth / 2), sin(azimuth / 2));
    powers->of[k] = mean_over_turns(table, rotations, sqrt((1 + cos_i) / 2) * conj(half_turn),
                                    sqrt((1 - cos_i) / 2) * half_turn);
  }
  return true;
}
