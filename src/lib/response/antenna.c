#include "response/antenna.h"

#include "base/fourier.h"
#include "physics/constants.h"

#include <math.h>

void qk_antenna_of(const qk_site *site, const qk_michelson *michelsons, const qk_wave_frame *frame,
                   qk_antenna *antenna) {
  antenna->site = site;
  for (int k = 0; k < qk_michelson_count(site); k++) {
    antenna->michelsons[k].advance = qk_direction_dot(frame->n, michelsons[k].vertex);
    for (int side = 0; side < 2; side++) {
      const qk_direction arm = michelsons[k].arms[side];
      const double x = qk_direction_dot(frame->x, arm);
      const double y = qk_direction_dot(frame->y, arm);
      antenna->michelsons[k].arms[side].cosine = qk_direction_dot(frame->n, arm);
      antenna->michelsons[k].arms[side].pattern[0] = x * x - y * y;
      antenna->michelsons[k].arms[side].pattern[1] = 2 * x * y;
    }
  }
}

void qk_antenna_at(const qk_site *site, const qk_wave_frame *frame, qk_epoch epoch, double time,
                   qk_antenna *antenna) {
  qk_michelson michelsons[QK_MOST_MICHELSONS];
  qk_site_michelsons(site, epoch, time, michelsons);
  qk_antenna_of(site, michelsons, frame, antenna);
}

static double complex phasor(double angle) {
  return angle == 0 ? 1 : CMPLX(cos(angle), sin(angle));
}

double complex qk_arm_transfer(double a, double cosine) {
  if (a == 0)
    return 1;
  const double minus = a * (1 - cosine) / 2;
  const double plus = a * (1 + cosine) / 2;
  const double complex outward = phasor(minus);
  const double complex back = phasor(plus);
  return ((minus == 0 ? 1 : cimag(outward) / minus) * back +
          (plus == 0 ? 1 : cimag(back) / plus) * conj(outward)) /
         2;
}

double qk_channel_weight(const qk_site *site, int channel, int michelson) {
  static const double a_and_e[2][3] = {{-M_SQRT1_2, 0, M_SQRT1_2},
                                       {0.408248290463863, -0.816496580927726, 0.408248290463863}};
  return qk_is_in_space(site) ? a_and_e[channel][michelson] : channel == michelson;
}

void qk_antenna_response(const qk_antenna *antenna, double frequency, qk_channel_responses *out) {
  const qk_site *site = antenna->site;
  const double omega = QK_TWO_PI * frequency;
  *out = (qk_channel_responses){{{0}}};
  for (int k = 0; k < qk_michelson_count(site); k++) {
    const double complex shift = phasor(omega * antenna->michelsons[k].advance) / 2;
    double complex response[2] = {0};
    for (int side = 0; side < 2; side++) {
      const double complex transfer = qk_product(
          side ? -shift : shift, qk_arm_transfer(omega * qk_effective_arm(site),
                                                 antenna->michelsons[k].arms[side].cosine));
      for (int p = 0; p < 2; p++)
        response[p] += transfer * antenna->michelsons[k].arms[side].pattern[p];
    }
    for (int channel = 0; channel < site->channel_count; channel++)
      for (int p = 0; p < 2; p++)
        out->of[channel][p] += qk_channel_weight(site, channel, k) * response[p];
  }
}

qk_time_advance qk_advance_of(const qk_site *site, const qk_wave_frame *frame, qk_epoch epoch) {
  const qk_site_path path = qk_site_path_of(site, epoch);
  return (qk_time_advance){qk_direction_dot(frame->n, path.fixed),
                           qk_direction_dot(frame->n, path.cosine),
                           qk_direction_dot(frame->n, path.sine), path.rate};
}

double qk_advance_at(const qk_time_advance *advance, double time) {
  const double angle = advance->rate * time;
  return advance->fixed + advance->cosine * cos(angle) + advance->sine * sin(angle);
}
