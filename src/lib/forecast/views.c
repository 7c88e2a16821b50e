#include "forecast/views.h"

#include "physics/constants.h"
#include "response/antenna.h"

/* Over an even sky the date does not matter, so one serves all sources. */
#define GPS_TIME 1400000000.0
/* In radians. Shares of the SNR² between which a detector turns by less are taken together. */
#define SMALL_TURN 0.1
/* Shares that are further apart sample the turn too sparsely, and could all meet the same angle. */
#define LARGE_TURN 1.2
/* Below this 2πfL, the arms of a detector in space are short enough for the shape of its response.
 */
#define SHORT_ARMS 0.3

/* A coordinate of the rank-1 lattice with this generator, from 0 to 1. */
static double lattice(int view, int generator) {
  return (view * generator % QK_VIEWS + 0.5) / QK_VIEWS;
}

/* Of a ⊗ b + b ⊗ a. */
static void symmetric_product(qk_direction a, qk_direction b, double parts[QK_TENSOR_PARTS]) {
  const double product[] = {2 * a.x * b.x,         2 * a.y * b.y,         2 * a.z * b.z,
                            a.x * b.y + a.y * b.x, a.x * b.z + a.z * b.x, a.y * b.z + a.z * b.y};
  memcpy(parts, product, sizeof product);
}

/* Of a ⊗ a − b ⊗ b. */
static void difference_of_squares(qk_direction a, qk_direction b, double parts[QK_TENSOR_PARTS]) {
  symmetric_product(qk_direction_sum(0.5, a, 0.5, b), qk_direction_sum(1, a, -1, b), parts);
}

qk_views *qk_views_new(void) {
  qk_views *views = malloc(sizeof *views);
  for (int k = 0; views && k < QK_VIEWS; k++) {
    const qk_wave_frame frame = views->frames[k] = qk_wave_frame_at(
        QK_TWO_PI * lattice(k, 221), asin(2 * lattice(k, 3785) - 1), QK_PI * lattice(k, 901));
    double tensors[2][QK_TENSOR_PARTS];
    difference_of_squares(frame.x, frame.y, tensors[0]);
    symmetric_product(frame.x, frame.y, tensors[1]);
    for (int part = 0; part < QK_TENSOR_PARTS; part++) {
      views->tensors[0][part][k] = tensors[0][part];
      views->tensors[1][part][k] = tensors[1][part];
    }
  }
  for (int i = 0; views && i < QK_INCLINATIONS; i++)
    qk_mode_factors_at(qk_cos_inclination(i), &views->factors[i]);
  return views;
}

/* For waves far longer than the arms, a pattern is the contraction of two tensors. */
static void add_long_waves(const qk_views *views, const qk_site *site, const qk_michelson *arms,
                           const qk_oriented_powers *powers, double *restrict squares) {
  for (int channel = 0; channel < site->channel_count; channel++) {
    double tensor[QK_TENSOR_PARTS] = {0};
    for (int k = 0; k < qk_michelson_count(site); k++) {
      double own[QK_TENSOR_PARTS];
      difference_of_squares(arms[k].arms[0], arms[k].arms[1], own);
      for (int part = 0; part < QK_TENSOR_PARTS; part++)
        tensor[part] += qk_channel_weight(site, channel, k) * own[part] * (part < 3 ? 0.5 : 1);
    }
    const int run = QK_VIEWS / powers->count;
    for (int i = 0; i < powers->count; i++) {
      const qk_polarised_power power = powers->of[i];
      for (int k = i * run; k < (i + 1) * run; k++) {
        double plus = 0;
        double cross = 0;
        for (int part = 0; part < QK_TENSOR_PARTS; part++) {
          plus += tensor[part] * views->tensors[0][part][k];
          cross += tensor[part] * views->tensors[1][part][k];
        }
        squares[k] +=
            (power.plus * plus + power.linear * cross) * plus + power.cross * cross * cross;
      }
    }
  }
}

static void add_short_waves(const qk_views *views, const qk_site *site, const qk_michelson *arms,
                            double frequency, const qk_oriented_powers *powers, double *squares) {
  for (int k = 0; k < QK_VIEWS; k++) {
    const qk_polarised_power *power = &powers->of[k * powers->count / QK_VIEWS];
    qk_antenna antenna;
    qk_channel_responses responses;
    qk_antenna_of(site, arms, &views->frames[k], &antenna);
    qk_antenna_response(&antenna, frequency, &responses);
    for (int channel = 0; channel < site->channel_count; channel++) {
      const double complex *r = responses.of[channel];
      const double complex mixed = qk_product(r[0], conj(r[1]));
      squares[k] += power->plus * qk_norm(r[0]) + power->cross * qk_norm(r[1]) +
                    power->linear * creal(mixed) + power->circular * cimag(mixed);
    }
  }
}

/* A share that lasts for much of a turn is moved to an angle of its own. The stride of 7 spreads
 * any run of such shares around the circle. */
static double time_of_share(const qk_gram *gram, int share, double rate) {
  const double time = gram->shares[share].time;
  if (fabs(time - gram->shares[share ? share - 1 : 1].time) * rate < LARGE_TURN)
    return time;
  return time + remainder(QK_TWO_PI * 7 * share / QK_SNR_SHARES - rate * time, QK_TWO_PI) / rate;
}

void qk_spread_over_views(const qk_views *views, const qk_site *site, const qk_gram *gram,
                          const qk_oriented_powers *powers, double snr, double squares[QK_VIEWS]) {
  const double rate = qk_site_turn_rate(site);
  /* On the ground, 2πfL stays small where a signal has most of its SNR. */
  const double arm = qk_is_in_space(site) ? QK_TWO_PI * qk_effective_arm(site) : 0;
  memset(squares, 0, QK_VIEWS * sizeof *squares);
  for (int first = 0, end = 0; first < QK_SNR_SHARES; first = end) {
    const double begins = time_of_share(gram, first, rate);
    double time = 0;
    double frequency = 0;
    do {
      time += time_of_share(gram, end, rate);
      frequency += gram->shares[end++].frequency;
    } while (end < QK_SNR_SHARES &&
             fabs(time_of_share(gram, end, rate) - begins) * rate < SMALL_TURN &&
             fabs(gram->shares[end].frequency - gram->shares[first].frequency) * arm < SHORT_ARMS);
    const int count = end - first;
    qk_michelson arms[QK_MOST_MICHELSONS];
    qk_site_michelsons(site, qk_epoch_at(GPS_TIME), time / count, arms);
    double part[QK_VIEWS] = {0};
    if (arm * frequency / count < SHORT_ARMS)
      add_long_waves(views, site, arms, powers, part);
    else
      add_short_waves(views, site, arms, frequency / count, powers, part);
    double sum = 0;
    for (int k = 0; k < QK_VIEWS; k++)
      sum += part[k];
    const double scale = snr * snr * count / QK_SNR_SHARES * QK_VIEWS / sum;
    for (int k = 0; k < QK_VIEWS; k++)
      squares[k] += scale * part[k];
  }
}
