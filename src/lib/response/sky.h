/* Directions on the sky, and the Earth's orientation. Vectors are equatorial, angles are in
 * radians, and the conventions are those of LALSuite (Anderson et al., gr-qc/0008066). */
#ifndef QK_SKY_H
#define QK_SKY_H

typedef struct {
  double x, y, z;
} qk_direction;

static inline double qk_direction_dot(qk_direction a, qk_direction b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* p a + q b. */
static inline qk_direction qk_direction_sum(double p, qk_direction a, double q, qk_direction b) {
  return (qk_direction){p * a.x + q * b.x, p * a.y + q * b.y, p * a.z + q * b.z};
}

typedef struct {
  qk_direction east, north, up;
} qk_compass;

/* The local axes at a point of a sphere. */
qk_compass qk_compass_at(double longitude, double latitude);

/* The axes X and Y to which h₊ and h× refer, and the direction n to the source. */
typedef struct {
  qk_direction x, y, n;
} qk_wave_frame;

qk_wave_frame qk_wave_frame_at(double ra, double dec, double psi);

/* The frame, turned rigidly about a unit vector. */
qk_wave_frame qk_wave_frame_turned(const qk_wave_frame *frame, qk_direction axis, double angle);

/* The instant from which a signal's times are counted. */
typedef struct {
  double sidereal_angle; /* Greenwich mean sidereal time, with UT1 = UTC */
  double since_j2000;    /* s */
} qk_epoch;

qk_epoch qk_epoch_at(double gps_time);

#endif
