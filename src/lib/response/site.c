#include "response/site.h"

#include "physics/constants.h"

#include <math.h>
#include <stddef.h>
#include <strings.h>

#define DEGREE (QK_PI / 180)
#define EARTH_TURN_RATE 7.2921158553e-5 /* rad/s */
/* The ellipsoid of WGS 84, in metres. */
#define EQUATORIAL_RADIUS 6378137.0
#define POLAR_RADIUS 6356752.314
#define ASTRONOMICAL_UNIT (149597870700.0 / QK_LIGHT_SPEED)
#define ORBIT_RATE (QK_TWO_PI / 31558149.7635) /* of the Earth, in rad/s */
#define OBLIQUITY (84381.406 / 3600 * DEGREE)
#define TIANQIN_TURN_RATE (QK_TWO_PI / 314710)

#define SARDINIA 40.516666667, 9.416666667, 0

/* clang-format off */
const qk_known_site qk_known_sites[QK_KNOWN_SITE_COUNT] = {
    /* From LALDetectors.h. E1 to E3 are ET's triangle at Virgo's site. */
    {"H1", "aplus", QK_ON_GROUND, .survey = {46.455146667, -119.407657139, 142.554, 125.99940, 215.99941, -0.03549, 0.00072, 3994.5}},
    {"L1", "aplus", QK_ON_GROUND, .survey = {30.562894334, -90.774240389, -6.574, 197.71650, 287.71649, -0.01788, -0.03499, 3994.5}},
    {"V1", "virgo", QK_ON_GROUND, .survey = {43.631414472, 10.504496611, 51.884, 70.56740, 160.56740, 0, 0, 3000}},
    {"K1", "kagra", QK_ON_GROUND, .survey = {36.411860339, 137.305956012, 414.181, 29.60377, 119.60357, 0.17999, -0.20781, 3000}},
    {"E1", "et", QK_ON_GROUND, .survey = {43.631414472, 10.504496611, 51.884, 70.56740, 130.56741, 0, 0, 10000}},
    {"E2", "et", QK_ON_GROUND, .survey = {43.716283276, 10.545780316, 59.735, 190.53887, 250.53889, -0.04490, -0.08997, 10000}},
    {"E3", "et", QK_ON_GROUND, .survey = {43.699756461, 10.423819293, 59.727, 310.62311, 10.62313, -0.08987, -0.04480, 10000}},
    /* LIGO-India at Aundha, from LIGO-T2000158 as bilby has it. */
    {"A1", "aplus", QK_ON_GROUND, .survey = {19.613306028, 77.030861028, 440, 117.6157, 207.6165, 0, 0, 4000}},
    /* From gwfast: ET's triangle in Sardinia, its three parts, and the design with two Ls. */
    {"ETS", "et", QK_ON_GROUND, .survey = {SARDINIA, 330, 30, 0, 0, 10000}, .is_triangle = true},
    {"ETS1", "et", QK_ON_GROUND, .survey = {SARDINIA, 330, 30, 0, 0, 10000}},
    {"ETS2", "et", QK_ON_GROUND, .survey = {SARDINIA, 90, 150, 0, 0, 10000}},
    {"ETS3", "et", QK_ON_GROUND, .survey = {SARDINIA, 210, 270, 0, 0, 10000}},
    {"ETSL", "et", QK_ON_GROUND, .survey = {SARDINIA, 0, 90, 0, 0, 15000}},
    {"ETML", "et", QK_ON_GROUND, .survey = {50.723055556, 5.920555556, 0, 45, 135, 0, 0, 15000}},
    /* Cosmic Explorer has no site yet. These are the stand-ins of gwfast and gwbench. */
    {"CE", "ce", QK_ON_GROUND, .survey = {43.827, -112.825, 0, 270, 0, 0, 0, 40000}, .finite_arms = true},
    {"CEA", "ce", QK_ON_GROUND, .survey = {46, -125, 0, 260, 350, 0, 0, 40000}, .finite_arms = true},
    {"CEB", NULL, QK_ON_GROUND, .survey = {29, -94, 0, 200, 290, 0, 0, 20000}, .finite_arms = true},
    {"lisa", "lisa", QK_AROUND_SUN, true, true, {.longitude = -20, .arm = 2.5e9}},
    {"taiji", "taiji", QK_AROUND_SUN, true, true, {.longitude = 20, .arm = 3e9}},
    {"tianqin", "tianqin", QK_AROUND_EARTH, true, true, {.arm = 1.7320508075688772e8}},
};
/* clang-format on */

const qk_known_site *qk_known_site_named(const char *name) {
  for (int k = 0; k < QK_KNOWN_SITE_COUNT; k++)
    if (strcasecmp(name, qk_known_sites[k].name) == 0)
      return &qk_known_sites[k];
  return NULL;
}

/* The unit vector along an arm, from its azimuth and its tilt above the horizontal, in
 * degrees. */
static qk_direction arm_along(const qk_compass *at, double azimuth, double tilt) {
  const qk_direction level =
      qk_direction_sum(cos(azimuth * DEGREE), at->east, sin(azimuth * DEGREE), at->north);
  return qk_direction_sum(cos(tilt * DEGREE), level, sin(tilt * DEGREE), at->up);
}

qk_site qk_ground_site(const qk_site_survey *survey, bool is_triangle) {
  const qk_compass at = qk_compass_at(survey->longitude * DEGREE, survey->latitude * DEGREE);
  const double e_squared = 1 - pow(POLAR_RADIUS / EQUATORIAL_RADIUS, 2);
  /* This is the ellipsoid's radius of curvature across the meridian, in metres. */
  const double normal = EQUATORIAL_RADIUS / sqrt(1 - e_squared * at.up.z * at.up.z);
  qk_site site = {QK_ON_GROUND, is_triangle ? 3 : 1, .arm = survey->arm / QK_LIGHT_SPEED};
  site.vertex =
      qk_direction_sum((normal + survey->elevation) / QK_LIGHT_SPEED, at.up,
                       -e_squared * normal * at.up.z / QK_LIGHT_SPEED, (qk_direction){0, 0, 1});
  for (int k = 0; k < site.channel_count; k++) {
    site.arms[k][0] = arm_along(&at, survey->x_azimuth + 120 * k, survey->x_tilt);
    site.arms[k][1] = arm_along(&at, survey->y_azimuth + 120 * k, survey->y_tilt);
  }
  return site;
}

qk_site qk_site_of(const qk_known_site *known) {
  qk_site site = known->kind == QK_ON_GROUND
                     ? qk_ground_site(&known->survey, known->is_triangle)
                     : (qk_site){known->kind, 2, known->survey.arm / QK_LIGHT_SPEED,
                                 .lead = known->survey.longitude * DEGREE};
  site.finite_arms = known->finite_arms;
  return site;
}

double qk_site_turn_rate(const qk_site *site) {
  return site->kind == QK_ON_GROUND    ? EARTH_TURN_RATE
         : site->kind == QK_AROUND_SUN ? ORBIT_RATE
                                       : TIANQIN_TURN_RATE;
}

static qk_direction about_pole(qk_direction v, double cosine, double sine) {
  return (qk_direction){cosine * v.x - sine * v.y, sine * v.x + cosine * v.y, v.z};
}

/* Converts a vector from ecliptic to equatorial axes. */
static qk_direction from_ecliptic(qk_direction v) {
  return (qk_direction){v.x, cos(OBLIQUITY) * v.y - sin(OBLIQUITY) * v.z,
                        sin(OBLIQUITY) * v.y + cos(OBLIQUITY) * v.z};
}

/* The Earth's mean ecliptic longitude in radians, `time` seconds after the epoch. */
static double earth_longitude(qk_epoch epoch, double time) {
  return 100.46457 * DEGREE + ORBIT_RATE * (epoch.since_j2000 + time);
}

static qk_direction on_ecliptic(double radius, double longitude) {
  return from_ecliptic((qk_direction){radius * cos(longitude), radius * sin(longitude), 0});
}

qk_site_path qk_site_path_of(const qk_site *site, qk_epoch epoch) {
  if (site->kind == QK_ON_GROUND) {
    const qk_direction v =
        about_pole(site->vertex, cos(epoch.sidereal_angle), sin(epoch.sidereal_angle));
    return (qk_site_path){{0, 0, v.z}, {v.x, v.y, 0}, {-v.y, v.x, 0}, EARTH_TURN_RATE};
  }
  const double earth = earth_longitude(epoch, 0);
  return (qk_site_path){on_ecliptic(-ASTRONOMICAL_UNIT, earth),
                        on_ecliptic(ASTRONOMICAL_UNIT, earth + site->lead),
                        on_ecliptic(ASTRONOMICAL_UNIT, earth + site->lead + QK_PI / 2), ORBIT_RATE};
}

void qk_triangle_michelsons(const qk_direction corners[3], double arm, qk_michelson michelsons[3]) {
  for (int k = 0; k < 3; k++) {
    michelsons[k].vertex = corners[k];
    for (int side = 0; side < 2; side++)
      michelsons[k].arms[side] =
          qk_direction_sum(1 / arm, corners[(k + 1 + side) % 3], -1 / arm, corners[k]);
  }
}

/* cos and sin of 2πk/3. */
static const double thirds[3][2] = {
    {1, 0}, {-0.5, 0.8660254037844386}, {-0.5, -0.8660254037844386}};

/* The cartwheel of Rubbo, Cornish and Poujade (gr-qc/0311069), to first order in the arm. With α
 * the centre's longitude and β = 2πk/3, spacecraft k is at L [exp i(2α − β) − 3 exp iβ] / √48 in
 * the ecliptic, and at −L cos(α − β) / 2 above it. */
static void find_cartwheel(double arm, double longitude, qk_direction corners[3]) {
  const double c = cos(longitude);
  const double s = sin(longitude);
  const double c2 = c * c - s * s;
  const double s2 = 2 * c * s;
  const double flat = arm / sqrt(48);
  for (int k = 0; k < 3; k++) {
    const double *beta = thirds[k];
    corners[k] = from_ecliptic((qk_direction){flat * ((c2 - 3) * beta[0] + s2 * beta[1]),
                                              flat * (s2 * beta[0] - (c2 + 3) * beta[1]),
                                              -arm / 2 * (c * beta[0] + s * beta[1])});
  }
}

/* TianQin circles the Earth in a plane that faces the binary RX J0806.3+1527. */
static void find_tianqin(double arm, double phase, qk_direction corners[3]) {
  const qk_compass plane = qk_compass_at(120.5 * DEGREE, -4.7 * DEGREE);
  const double c = arm / sqrt(3) * cos(phase);
  const double s = arm / sqrt(3) * sin(phase);
  for (int k = 0; k < 3; k++)
    corners[k] = from_ecliptic(qk_direction_sum(c * thirds[k][0] - s * thirds[k][1], plane.east,
                                                s * thirds[k][0] + c * thirds[k][1], plane.north));
}

void qk_site_michelsons(const qk_site *site, qk_epoch epoch, double time,
                        qk_michelson michelsons[QK_MOST_MICHELSONS]) {
  if (site->kind == QK_ON_GROUND) {
    const double angle = epoch.sidereal_angle + EARTH_TURN_RATE * time;
    const double c = cos(angle);
    const double s = sin(angle);
    for (int k = 0; k < site->channel_count; k++)
      michelsons[k] = (qk_michelson){
          {0}, {about_pole(site->arms[k][0], c, s), about_pole(site->arms[k][1], c, s)}};
    return;
  }
  qk_direction corners[3];
  if (site->kind == QK_AROUND_SUN)
    find_cartwheel(site->arm, earth_longitude(epoch, time) + site->lead, corners);
  else
    find_tianqin(site->arm, TIANQIN_TURN_RATE * (epoch.since_j2000 + time), corners);
  qk_triangle_michelsons(corners, site->arm, michelsons);
}
