/* Where a detector is, and how it moves: on the turning Earth, or as a triangle of spacecraft.
 * Lengths are in light seconds, and times in seconds since an epoch. */
#ifndef QK_SITE_H
#define QK_SITE_H

#include "response/sky.h"

#include <stdbool.h>

enum { QK_MOST_MICHELSONS = 3 };

/* One interferometer on the ground, as surveyors give it. Angles are in degrees, and lengths in
 * metres. Azimuths run from east towards north. */
typedef struct {
  double latitude, longitude, elevation;
  double x_azimuth, y_azimuth, x_tilt, y_tilt;
  double arm;
} qk_site_survey;

typedef enum {
  QK_NO_SITE,
  QK_ON_GROUND,
  QK_AROUND_SUN,  /* LISA and Taiji */
  QK_AROUND_EARTH /* TianQin */
} qk_site_kind;

/* It holds no pointers. Zeros are no site. */
typedef struct {
  qk_site_kind kind;
  int channel_count; /* an L has one, a triangle on the ground three, and one in space A and E */
  double arm;
  bool finite_arms; /* if false, the waves are taken to be far longer than the arms */
  double lead;      /* in space: the centre's longitude less the Earth's, in radians */
  /* On the ground, in axes that turn with the Earth. A triangle's channels share the vertex. */
  qk_direction vertex, arms[QK_MOST_MICHELSONS][2];
} qk_site;

/* An L, or with `is_triangle` three copies of it that are turned by 120° each. */
qk_site qk_ground_site(const qk_site_survey *survey, bool is_triangle);

/* The sites that have a name. */
typedef struct {
  const char *name;
  const char *curve; /* the name of its usual built-in noise curve, or NULL */
  qk_site_kind kind;
  bool is_triangle, finite_arms;
  qk_site_survey survey; /* in space, only `arm` and the lead as `longitude` */
} qk_known_site;

/* Those of qk_known_sites. The C interface takes their numbers: add to the end only. */
#define QK_SITE_NAMES                                                                              \
  "H1", "L1", "V1", "K1", "E1", "E2", "E3", "A1", "ETS", "ETS1", "ETS2", "ETS3", "ETSL", "ETML",   \
      "CE", "CEA", "CEB", "lisa", "taiji", "tianqin"
enum { QK_KNOWN_SITE_COUNT = 20 };
extern const qk_known_site qk_known_sites[QK_KNOWN_SITE_COUNT];

/* In any letter case. NULL if there is none. */
const qk_known_site *qk_known_site_named(const char *name);
qk_site qk_site_of(const qk_known_site *known);

static inline bool qk_is_in_space(const qk_site *site) {
  return site->kind == QK_AROUND_SUN || site->kind == QK_AROUND_EARTH;
}

static inline int qk_michelson_count(const qk_site *site) {
  return qk_is_in_space(site) ? QK_MOST_MICHELSONS : site->channel_count;
}

/* The length that the response takes: 0 for long waves. */
static inline double qk_effective_arm(const qk_site *site) {
  return site->finite_arms ? site->arm : 0;
}

/* The rate, in rad/s, at which the arms come back to where they were. */
double qk_site_turn_rate(const qk_site *site);

/* The detector's centre moves on a circle: it is at fixed + cosine cos(rate t) + sine sin(rate t).
 * The origin is where the Earth's centre is at the epoch. On the ground, the Earth's orbit is left
 * out, as it is in LALSuite. */
typedef struct {
  qk_direction fixed, cosine, sine;
  double rate;
} qk_site_path;

qk_site_path qk_site_path_of(const qk_site *site, qk_epoch epoch);

/* A vertex, measured from the detector's centre, and two unit arms. */
typedef struct {
  qk_direction vertex, arms[2];
} qk_michelson;

/* Fills qk_michelson_count of them, at a time. */
void qk_site_michelsons(const qk_site *site, qk_epoch epoch, double time,
                        qk_michelson michelsons[QK_MOST_MICHELSONS]);

/* The Michelsons of a triangle with these corners, whose sides are `arm` long. */
void qk_triangle_michelsons(const qk_direction corners[3], double arm, qk_michelson michelsons[3]);

#endif
