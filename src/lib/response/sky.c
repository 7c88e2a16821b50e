#include "response/sky.h"

#include "physics/constants.h"

#include <math.h>
#include <stddef.h>

#define DAY 86400.0 /* s */
/* As GPS times: the epoch J2000, and noon of its day if there had been no leap seconds. */
#define J2000 630763148.816
#define NOON_OF_J2000 630763200.0

qk_compass qk_compass_at(double longitude, double latitude) {
  const double c = cos(longitude);
  const double s = sin(longitude);
  const double radius = cos(latitude);
  const double height = sin(latitude);
  return (qk_compass){
      {-s, c, 0}, {-height * c, -height * s, radius}, {radius * c, radius * s, height}};
}

qk_wave_frame qk_wave_frame_at(double ra, double dec, double psi) {
  const qk_compass at = qk_compass_at(ra, dec);
  return (qk_wave_frame){qk_direction_sum(-cos(psi), at.east, sin(psi), at.north),
                         qk_direction_sum(sin(psi), at.east, cos(psi), at.north), at.up};
}

/* Turns a vector about a unit axis, by Rodrigues' formula. */
static qk_direction turned(qk_direction v, qk_direction axis, double angle) {
  const qk_direction across = {axis.y * v.z - axis.z * v.y, axis.z * v.x - axis.x * v.z,
                               axis.x * v.y - axis.y * v.x};
  return qk_direction_sum(1, qk_direction_sum(cos(angle), v, sin(angle), across),
                          (1 - cos(angle)) * qk_direction_dot(axis, v), axis);
}

qk_wave_frame qk_wave_frame_turned(const qk_wave_frame *frame, qk_direction axis, double angle) {
  return (qk_wave_frame){turned(frame->x, axis, angle), turned(frame->y, axis, angle),
                         turned(frame->n, axis, angle)};
}

/* The number of leap seconds since 1980. The last was at the end of 2016, and one more would
 * turn the Earth by 7e-5 rad. */
static double leap_seconds(double gps_time) {
  static const double leaps[] = {46828800,   78364801,   109900802, 173059203, 252028804,
                                 315187205,  346723206,  393984007, 425520008, 457056009,
                                 504489610,  551750411,  599184012, 820108813, 914803214,
                                 1025136015, 1119744016, 1167264017};
  size_t count = 0;
  while (count < sizeof leaps / sizeof leaps[0] && leaps[count] <= gps_time)
    count++;
  return (double)count;
}

/* The sidereal time is the IAU's polynomial of 1982, in seconds. */
qk_epoch qk_epoch_at(double gps_time) {
  const double seconds = gps_time - NOON_OF_J2000 - leap_seconds(gps_time);
  const double centuries = seconds / (100 * QK_YEAR);
  const double sidereal =
      fmod(seconds, DAY) + 67310.54841 +
      centuries * (8640184.812866 + centuries * (0.093104 - 6.2e-6 * centuries));
  return (qk_epoch){QK_TWO_PI * (sidereal / DAY - floor(sidereal / DAY)), gps_time - J2000};
}
