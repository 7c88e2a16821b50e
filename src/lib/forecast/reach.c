/* With redshift the signal slides across the band, so its SNR can fall and rise again. The search
 * therefore starts at the farthest redshift and comes inwards. It runs on an estimate, which adds
 * all lines in power and costs microseconds, and then corrects the estimate by the whole SNR, which
 * includes the partial periods. */
#include "forecast/reach.h"

#include "base/root.h"
#include "physics/constants.h"
#include "source/cosmology.h"

#define NEAREST 1e-15 /* a redshift, of about an astronomical unit */
/* A step is a change in ln z. A shift is the change in ln(1 + z) that it makes, which is how far
 * the signal slides in ln f. Over SMOOTH_SHIFT, the SNR is taken to have no peak. */
#define LONGEST_STEP 2.0
#define SHORTEST_STEP 1e-3
#define WIDEST_SHIFT 0.2
#define SMOOTH_SHIFT 0.04
#define ACCURACY 1e-3 /* of the SNR */
/* The whole SNR of a signal with many periods is first taken to be FIRST_MARGIN times its estimate.
 * A correction beyond the factor WIDEST_MARGIN is not trusted. */
#define FIRST_MARGIN 1.05
#define WIDEST_MARGIN 2.0

enum { MANY_PERIODS = 8, MOST_CORRECTIONS = 4 };

typedef struct {
  const qk_observed_signal *observed; /* one for each detector */
  size_t count;
  double snr;
  qk_observed_part parts[QK_MOST_INSTRUMENTS]; /* at z = 0, which holds that of any other */
  bool has_merger;                             /* in any of them */
  bool is_estimating; /* from those parts' power; otherwise the whole SNR is used */
  double correction;  /* the factor by which the estimate is multiplied */
  double last_loud;   /* the latest redshift tried at which the SNR was high enough */
  bool has_failed;    /* an SNR within a crossing's bracket did not converge */
  bool out_of_memory;
} search;

/* The SNR at one redshift. `scale` is 2ηM/R over the SNR that is sought, and `unit_snr` is the SNR
 * at unit scale. */
typedef struct {
  double redshift, log_z, scale, unit_snr;
} sample;

/* The SNR over the one that is sought. */
static double loudness(sample s) {
  return s.scale * s.unit_snr;
}

/* The estimated SNR at unit scale, for a redshifted GM/c³ of `seconds`. */
static double estimate_at(search *s, double seconds) {
  double sum = 0;
  for (size_t k = 0; k < s->count; k++) {
    const qk_observed_signal *one = &s->observed[k];
    const qk_power_request request = qk_power_request_of(one, &s->parts[k]);
    const qk_track_power *power = qk_power_of(one->powers, one->signal, one->work, &request);
    s->out_of_memory |= !power;
    if (!power)
      return NAN;
    sum += qk_noise_weighted_power(&power->strong, one->noise, seconds) +
           qk_noise_weighted_power(&power->faint, one->noise, seconds) +
           qk_noise_weighted_power(&power->merger, one->noise, seconds);
  }
  return s->correction * sqrt(seconds / QK_TWO_PI * sum);
}

/* The whole SNR at unit scale. */
static double whole_at(search *s, double seconds) {
  double sum = 0;
  for (size_t k = 0; k < s->count && !s->out_of_memory; k++) {
    double snr = NAN;
    s->out_of_memory = !qk_inspiral_snr(&s->observed[k], seconds, 1, &snr);
    sum = hypot(sum, snr);
  }
  return s->out_of_memory ? NAN : sum;
}

static sample sample_at(search *s, double redshift) {
  const qk_source *source = &s->observed->signal->source;
  const double seconds = s->observed->least_seconds * (1 + redshift);
  const double distance =
      qk_luminosity_distance(source->model->cosmology, redshift) * (QK_MEGAPARSEC / QK_LIGHT_SPEED);
  sample out = {redshift, log(redshift), 2 * source->bodies->eta * seconds / distance / s->snr,
                NAN};
  out.unit_snr = s->is_estimating ? estimate_at(s, seconds) : whole_at(s, seconds);
  return out;
}

static double shift_between(double redshift, double other) {
  return fabs(log((1 + redshift) / (1 + other)));
}

/* Whether two samples are so close that the SNR passes any value at most once between them. */
static bool are_close(sample near, sample far) {
  return far.log_z - near.log_z < SHORTEST_STEP ||
         (shift_between(near.redshift, far.redshift) <= SMOOTH_SHIFT &&
          near.unit_snr < 1.3 * far.unit_snr && far.unit_snr < 1.3 * near.unit_snr);
}

/* Whether the SNR surely stays under the one sought between two samples that are under it. It may
 * peak between them about as sharply as a ringdown does in a detector's best band. */
static bool is_quiet_between(sample near, sample far) {
  const double shift = shift_between(near.redshift, far.redshift);
  return are_close(near, far) || fmax(near.scale, far.scale) * fmax(near.unit_snr, far.unit_snr) *
                                         (1 + 2.5 * shift * shift) <
                                     1;
}

/* The logarithm of the loudness, or 0 when that is within the accuracy, which ends the search for a
 * root. */
static double excess_of(sample s) {
  return fabs(loudness(s) - 1) < ACCURACY / 10 ? 0 : log(fmax(loudness(s), 1e-3));
}

static double excess_at(double log_z, void *context) {
  search *s = context;
  const sample trial = sample_at(s, exp(log_z));
  s->has_failed |= isnan(trial.unit_snr);
  s->last_loud = excess_of(trial) >= 0 ? trial.redshift : s->last_loud;
  return excess_of(trial);
}

/* The redshift between a loud sample and a quiet one at which the SNR is the one sought. Where the
 * SNR jumps, as when a line leaves the band, the result is on the loud side. */
static double crossing(search *s, sample loud, sample quiet) {
  if (excess_of(quiet) == 0)
    return quiet.redshift;
  s->last_loud = loud.redshift;
  s->has_failed = false;
  (void)qk_root_between(excess_at, s, (qk_trial){quiet.log_z, excess_of(quiet)},
                        (qk_trial){loud.log_z, excess_of(loud)}, 1e-12);
  return s->has_failed ? NAN : s->last_loud;
}

/* The largest redshift up to `from` at which the SNR reaches the one sought, starting with this
 * step in ln z. It is 0 if there is none, and NaN if an SNR does not converge. */
static double farthest(search *s, double from, double step) {
  double widest = WIDEST_SHIFT;
  for (size_t k = 0; k < s->count; k++) {
    const qk_band band = s->observed[k].noise->band;
    widest = fmin(widest, fmax(log(band.highest / band.lowest) / 2, 1e-3));
  }
  sample far = sample_at(s, from);
  if (!(loudness(far) < 1))
    return isnan(far.unit_snr) ? NAN : from;
  sample loud = {.log_z = -INFINITY}; /* or not converged */
  while (isinf(loud.log_z) || !are_close(loud, far)) {
    if (far.redshift < NEAREST)
      return 0;
    step = fmin(fmin(step, (far.log_z - loud.log_z) / 2),
                fmin(LONGEST_STEP, widest * (1 + 1 / far.redshift)));
    const sample near = sample_at(s, exp(far.log_z - step));
    if (!(loudness(near) < 1)) {
      loud = near;
    } else if (is_quiet_between(near, far)) {
      far = near;
      step *= 2;
    } else {
      step /= 2;
    }
  }
  return isnan(loud.unit_snr) ? NAN : crossing(s, loud, far);
}

/* Switches the search to the estimate, times a correction. Returns false when out of memory. */
static bool use_estimate(search *s, double correction) {
  s->correction = correction;
  s->is_estimating = true;
  return !s->out_of_memory;
}

/* Finds the reach on the estimate, and corrects that by the whole SNR there until the two agree.
 * Returns false if the whole SNR is not a steady multiple of the estimate. */
static bool by_correction(search *s, double *redshift) {
  double quiet = QK_FARTHEST_REACH;
  double z = use_estimate(s, FIRST_MARGIN) ? farthest(s, quiet, LONGEST_STEP) : NAN;
  for (int round = 0; round < MOST_CORRECTIONS && z > 0; round++) {
    for (const qk_observed_signal *one = s->observed; one < s->observed + s->count; one++) {
      qk_observed_part there;
      s->out_of_memory |= !qk_observed_part_of(one, one->least_seconds * (1 + z), &there);
      if (s->out_of_memory || !there.is_whole)
        return false; /* the part that is observed changes with redshift */
    }
    const double estimated = loudness(sample_at(s, z)) / s->correction;
    s->is_estimating = false;
    const double whole = loudness(sample_at(s, z));
    *redshift = z;
    if (fabs(whole - 1) < ACCURACY || (whole > 1 && z == QK_FARTHEST_REACH))
      return true;
    const double correction = whole / estimated;
    if (!(correction < WIDEST_MARGIN && correction > 1 / WIDEST_MARGIN) ||
        !use_estimate(s, correction))
      return false;
    quiet = whole < 1 ? z : quiet;
    z = farthest(s, quiet, 2 * SMOOTH_SHIFT);
    /* The correction's excess over 1 is taken to change twenty times as fast as ln(1 + z), at most.
     * It is less steady where the last period of a signal without a merger is in band. */
    const double shift = shift_between(z, *redshift);
    if ((s->has_merger || fabs(correction - 1) < ACCURACY / 10) && shift < 0.1 &&
        z < QK_FARTHEST_REACH && 20 * fabs(correction - 1) * shift < ACCURACY)
      break;
    if (round + 1 == MOST_CORRECTIONS)
      return false;
  }
  *redshift = z;
  return true;
}

/* Finds the reach on the whole SNR, which is slower. A part of a period holds no more power than
 * the whole period, so an inflated estimate says where to start. */
static double by_whole_snr(search *s, double periods) {
  double from = use_estimate(s, WIDEST_MARGIN * sqrt(1 + 1 / periods))
                    ? farthest(s, QK_FARTHEST_REACH, LONGEST_STEP)
                    : NAN;
  s->is_estimating = false;
  const double z = from > 0 ? farthest(s, from, LONGEST_STEP / 2) : 0;
  return z == from && z > 0 ? farthest(s, QK_FARTHEST_REACH, LONGEST_STEP) : z;
}

bool qk_find_reach(const qk_observed_signal *observed, double snr, double *redshift) {
  return qk_find_network_reach(observed, 1, snr, redshift);
}

bool qk_find_network_reach(const qk_observed_signal *observed, size_t count, double snr,
                           double *redshift) {
  search s = {observed, count, .snr = snr};
  double periods = INFINITY; /* the fewest that any detector observes */
  for (size_t k = 0; k < count; k++) {
    qk_observed_part *part = &s.parts[k];
    if (!qk_noise_cells_find(observed[k].noise) ||
        !qk_observed_part_of(&observed[k], observed->least_seconds, part))
      return false;
    const double anomaly =
        qk_track_across(&observed->signal->track, part->interval).of[QK_RADIAL_PHASE];
    periods = fmin(periods, anomaly / QK_TWO_PI + part->has_merger);
    s.has_merger |= part->has_merger;
  }
  if ((periods < MANY_PERIODS && !s.has_merger) || !by_correction(&s, redshift))
    *redshift = by_whole_snr(&s, fmax(periods, 1e-30));
  return !s.out_of_memory;
}
