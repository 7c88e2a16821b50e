/* Evaluates the formulas of docs/merger.md. With τ the time from the peak, the circular merger is
 *
 *   H_lm(τ) = η Σ_i terms_i C_i(z(τ)) exp(−im (Φ + π/2) − i σ_lm τ⁺),
 *
 * where C_i are Chebyshev's polynomials, z maps τ to [−1, 1], and τ⁺ is a smooth max(τ, 0). An
 * eccentric binary has Z^l H_lm(τ), where τ and Z oscillate with the orbit at the join. */
#include "source/merger.h"

#include "base/fit.h"
#include "base/root.h"
#include "physics/constants.h"

#include <string.h>

/* Fitted constants of the eccentric merger. After the join, ℓ advances at ANOMALY_RATE times the
 * join's n. It comes to rest at the peak, over a time of CLOCK_SOFTNESS. Z goes as φ̇ to the
 * AMPLITUDE_POWER. */
#define ANOMALY_RATE 0.91
#define CLOCK_SOFTNESS 15.0
#define AMPLITUDE_POWER 0.37
/* The fit's range, z = −1, begins this long before the join. */
#define TABLE_LEAD 300.0
/* The signal ends this many damping times of the (2,2) mode after its peak. */
#define RINGDOWN_DAMPING_TIMES 12
/* The fitted Ω misses the track's at the join by a little. Where a frequency is turned into a time,
 * that step is faded out over this share of the plunge, so that the time is continuous. */
#define STEP_FADE 0.25

/* The function ramp(t, c) = c ln(1 + exp(t/c)), which is a smooth max(t, 0), and its slope. */
typedef struct {
  double value[QK_BLOCK], slope[QK_BLOCK];
} ramps;

/* Evaluates ramp(t, softness) at up to QK_BLOCK times, in a form that cannot overflow. */
static void find_ramps(const qk_kernel *kernel, size_t count, const double *t, double softness,
                       ramps *restrict r) {
  for (size_t j = 0; j < count; j++)
    r->slope[j] = -fabs(t[j]) / softness;
  kernel->exponentials(count, r->slope);
  for (size_t j = 0; j < count; j++) {
    r->value[j] = 1 + r->slope[j];
    r->slope[j] = (t[j] > 0 ? 1 : r->slope[j]) / r->value[j];
  }
  kernel->logarithms(count, r->value);
  for (size_t j = 0; j < count; j++)
    r->value[j] = (t[j] > 0 ? t[j] : 0) + softness * r->value[j];
}

/* The constants of the map z(τ) = 1 − z_scale × ln(1 + ramp(−τ, softness) / softness). */
typedef struct {
  double softness, z_scale;
  double phase_offset; /* Σ phase_i C_i(z(τ_j)) */
} circular_clock;

/* τ⁺ and the logarithm in z(τ), for a block of times. */
typedef struct {
  ramps tau_plus;
  double logarithm[QK_BLOCK];
} readings;

static void read_circular(const qk_kernel *kernel, double softness, size_t count, const double *tau,
                          readings *r) {
  find_ramps(kernel, count, tau, softness, &r->tau_plus);
  for (size_t j = 0; j < count; j++)
    r->logarithm[j] = 1 + (r->tau_plus.value[j] - tau[j]) / softness;
  kernel->logarithms(count, r->logarithm);
}

/* The circular merger at one τ. */
typedef struct {
  double tau_plus, tau_plus_slope;   /* τ⁺ and dτ⁺/dτ */
  double chebyshev[QK_MERGER_TERMS]; /* C_i(z) */
  double phase;                      /* Φ */
} circular_state;

/* Finds the state at `tau`, which is time number j of the readings. */
static inline void find_state(const qk_merger *merger, const circular_clock *clock, double tau,
                              const readings *r, size_t j, circular_state *s) {
  s->tau_plus = r->tau_plus.value[j];
  s->tau_plus_slope = r->tau_plus.slope[j];
  qk_chebyshev(1 - clock->z_scale * r->logarithm[j], QK_MERGER_TERMS, s->chebyshev);
  double sum = -clock->phase_offset;
  for (int k = 0; k < QK_MERGER_TERMS; k++)
    sum += merger->phase[k] * s->chebyshev[k];
  const double y = merger->calibration.y_join;
  s->phase = y * y * y * (tau - s->tau_plus + merger->plunge_time * (1 + sum));
}

/* The state at one τ. It uses the scalar kernel, so that it has the same bits on every
 * processor. */
static circular_state state_at(const qk_merger *merger, const circular_clock *clock, double tau) {
  readings r;
  circular_state s;
  read_circular(qk_kernel_for(QK_SCALAR), clock->softness, 1, &tau, &r);
  find_state(merger, clock, tau, &r, 0, &s);
  return s;
}

static circular_clock clock_of(const qk_merger *merger) {
  circular_clock clock = {.softness = 0.7 * merger->damping_time};
  readings first;
  read_circular(qk_kernel_for(QK_SCALAR), clock.softness, 1,
                &(double){-TABLE_LEAD - merger->plunge_time}, &first);
  clock.z_scale = 2 / first.logarithm[0];
  const circular_state join = state_at(merger, &clock, -merger->plunge_time);
  for (int k = 0; k < QK_MERGER_TERMS; k++)
    clock.phase_offset += merger->phase[k] * join.chebyshev[k];
  return clock;
}

void qk_merger_calibration_terms(const qk_merger *merger, const qk_elements *elements,
                                 qk_modes *modes) {
  modes->row_count = QK_MODE_COUNT;
  const double rho =
      sqrt(elements->x / ((1 - elements->e_t) * (1 + elements->e_t))) / merger->calibration.y_join;
  for (const qk_merger_mode *mode = merger->modes; mode < merger->modes + QK_MERGER_MODES; mode++) {
    /* The sign is that of exp(−imπ/2), without the i of an odd m. The half is because Σ ξ is R h /
     * 2η. */
    double coefficient = ((mode->m + 1) / 2 % 2 ? -0.5 : 0.5) *
                         (mode->calibration[0] + mode->calibration[1] * (1 - rho));
    for (int k = 0; k < mode->calibration_power; k++)
      coefficient *= rho;
    if (mode->calibration[0] == 0 && mode->calibration[1] == 0) /* the odd modes of equal bodies */
      continue;
    const int row = modes->row_count++;
    modes->rows[row].mode = qk_mode_index(mode->l, mode->m);
    modes->rows[row].m = mode->m;
    modes->rows[row].parts[1 - mode->m % 2].count = 0;
    qk_mode_part *part = &modes->rows[row].parts[mode->m % 2];
    part->count = 1;
    part->monomial[0] = (uint8_t)qk_monomial_index(mode->l, 0, 0);
    part->coefficient[0] = coefficient;
  }
}

/* Finds the eccentric binary's distorted time τ and the logarithm of its amplitude factor Z, at up
 * to QK_BLOCK times since the join. Both come from the orbit with the join's elements. */
static void read_clock(const qk_merger *merger, const qk_kernel *kernel, size_t count,
                       const double *times, double *tau, double *log_z) {
  const qk_elements *el = &merger->elements;
  const double omega = el->n * (1 + el->advance);
  double orbit_time[QK_BLOCK] = {0};
  double phi[QK_BLOCK];
  double phi_dot[QK_BLOCK];
  ramps past_peak;
  for (size_t j = 0; j < count; j++)
    orbit_time[j] = times[j] - merger->plunge_time;
  find_ramps(kernel, count, orbit_time, CLOCK_SOFTNESS, &past_peak);
  for (size_t j = 0; j < count; j++)
    orbit_time[j] = ANOMALY_RATE * (times[j] - past_peak.value[j]);
  kernel->sample(&(qk_orbit){el, merger->mean_anomaly, -(1 + el->advance) * merger->mean_anomaly},
                 NULL, &(qk_times){.count = count, .values = orbit_time},
                 &(qk_samples){.phi = phi, .phi_dot = phi_dot});
  for (size_t j = 0; j < count; j++)
    phi_dot[j] /= omega;
  kernel->logarithms(count, phi_dot);
  for (size_t j = 0; j < count; j++) {
    const double wobble =
        1 -
        merger->wobble_loss * qk_smooth_step(orbit_time[j] / (ANOMALY_RATE * merger->plunge_time));
    tau[j] = times[j] - merger->plunge_time + wobble * (phi[j] / omega - orbit_time[j]);
    log_z[j] = AMPLITUDE_POWER * (1 - past_peak.slope[j]) * wobble * phi_dot[j];
  }
}

typedef struct {
  const qk_merger *merger;
  const qk_kernel *kernel;
} peak_search;

/* τ at a time since the join. Its root is the peak. */
static double tau_at(double time, void *context) {
  const peak_search *s = context;
  double tau = 0;
  read_clock(s->merger, s->kernel, 1, &time, &tau, &(double){0});
  return tau;
}

void qk_merger_join(qk_merger *merger, const qk_kernel *kernel, const qk_track *track) {
  const qk_moment join = qk_track_moment(track, track->end);
  qk_resummed_elements(track->orbit, join.orbit, &merger->elements);
  merger->mean_phase = remainder(join.mean_phase, QK_TWO_PI);
  merger->mean_anomaly = remainder(join.mean_anomaly, QK_TWO_PI);
  /* The wobble shifts the peak by less than one orbit, as |φ − λ| stays well under 2π. */
  const double reach = QK_TWO_PI / (merger->elements.n * (1 + merger->elements.advance));
  const double ends[] = {merger->plunge_time - reach, merger->plunge_time + reach};
  peak_search s = {merger, kernel};
  merger->to_peak = join.orbit.e == 0
                        ? merger->plunge_time
                        : qk_root_between(tau_at, &s, (qk_trial){ends[0], tau_at(ends[0], &s)},
                                          (qk_trial){ends[1], tau_at(ends[1], &s)}, 1e-9);
  merger->duration = merger->to_peak + RINGDOWN_DAMPING_TIMES * merger->damping_time;
}

void qk_merger_modes(const qk_merger *merger, const qk_kernel *kernel, size_t count,
                     const double *times, double complex modes[QK_MERGER_MODES][QK_BLOCK]) {
  const circular_clock clock = clock_of(merger);
  double tau[QK_BLOCK] = {0};
  double log_z[QK_BLOCK];
  double angles[QK_MERGER_MODES][QK_BLOCK];
  double sizes[QK_MERGER_MODES][QK_BLOCK];
  readings r;
  _Static_assert((int)QK_MERGER_TERMS == (int)QK_PANEL_NODES, "the size of a matrix");
  qk_series_matrix terms = {0};
  for (size_t term = 0; term < QK_MERGER_TERMS; term++)
    for (size_t k = 0; k < QK_MERGER_MODES; k++)
      memcpy(&terms.rows[term][2 * k], &merger->modes[k].terms[term], sizeof(double complex));
  read_clock(merger, kernel, count, times, tau, log_z);
  read_circular(kernel, clock.softness, count, tau, &r);
  for (size_t j = 0; j < count; j++) {
    circular_state s;
    find_state(merger, &clock, tau[j], &r, j, &s);
    const double share = qk_merger_share(times[j]) / 2;
    double complex sums[QK_MERGER_TERMS / 2];
    kernel->apply(&terms, s.chebyshev, (double *)sums);
    for (int k = 0; k < QK_MERGER_MODES; k++) {
      const qk_merger_mode *mode = &merger->modes[k];
      angles[k][j] =
          mode->m * (s.phase + QK_PI / 2 + merger->mean_phase) + creal(mode->ringing) * s.tau_plus;
      sizes[k][j] = mode->l * log_z[j] + cimag(mode->ringing) * s.tau_plus;
      modes[k][j] = share * sums[k];
    }
  }
  for (int k = 0; k < QK_MERGER_MODES; k++)
    kernel->turn(angles[k], sizes[k], count, (double *)modes[k]);
}

double qk_merger_phase(const qk_merger *merger, double time) {
  const circular_clock clock = clock_of(merger);
  const circular_state s = state_at(merger, &clock, time - merger->plunge_time);
  return s.phase + creal(merger->modes[0].ringing) * s.tau_plus / 2;
}

/* The circular merger's orbital angular frequency at a time since the join. */
static double frequency_at(const qk_merger *merger, circular_clock clock, double time) {
  const double tau = time - merger->plunge_time;
  const circular_state at = state_at(merger, &clock, tau);
  /* dC_k/dz = k U_(k−1), with Chebyshev's polynomials of the second kind. */
  double second_kind[2] = {0, 1};
  double slope = 0;
  for (int k = 1; k < QK_MERGER_TERMS; k++) {
    slope += merger->phase[k] * k * second_kind[k % 2];
    second_kind[1 - k % 2] = 2 * at.chebyshev[1] * second_kind[k % 2] - second_kind[1 - k % 2];
  }
  const double y = merger->calibration.y_join;
  return y * y * y * (1 - at.tau_plus_slope) *
             (1 +
              merger->plunge_time * slope * clock.z_scale / (clock.softness + at.tau_plus - tau)) +
         creal(merger->modes[0].ringing) * at.tau_plus_slope / 2;
}

void qk_merger_frequencies(const qk_merger *merger, size_t count, double *values) {
  const circular_clock clock = clock_of(merger);
  for (size_t k = 0; k < count; k++)
    values[k] = frequency_at(merger, clock, values[k]);
}

typedef struct {
  const qk_merger *merger;
  circular_clock clock;
  double omega;
  double step; /* by which the fitted Ω exceeds the track's at the join */
} frequency_search;

static double frequency_miss(double time, void *context) {
  const frequency_search *s = context;
  return frequency_at(s->merger, s->clock, time) - s->omega -
         s->step * qk_smooth_step(1 - time / (STEP_FADE * s->merger->plunge_time));
}

double qk_merger_time_of(const qk_merger *merger, double x) {
  frequency_search s = {merger, clock_of(merger), x * sqrt(x), 0};
  const double y = merger->calibration.y_join;
  const qk_trial join = {0, y * y * y - s.omega};
  s.step = frequency_miss(0, &s) - join.value;
  const qk_trial peak = {merger->plunge_time, frequency_miss(merger->plunge_time, &s)};
  return join.value >= 0   ? 0
         : peak.value >= 0 ? qk_root_between(frequency_miss, &s, join, peak, 1e-11)
                           : NAN;
}
