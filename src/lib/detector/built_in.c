#include "detector/built_in.h"

#include "physics/constants.h"

#include <math.h>

static double square(double x) {
  return x * x;
}

/* Robson, Cornish and Liu (2019), equations 9 to 12. */
static double lisa(double f) {
  const double arm = 2.5e9; /* m */
  const double transfer = QK_LIGHT_SPEED / (QK_TWO_PI * arm);
  const double metrology = square(1.5e-11) * (1 + square(square(2e-3 / f)));
  const double acceleration =
      square(3e-15) * (1 + square(0.4e-3 / f)) * (1 + square(square(f / 8e-3)));
  const double displacement = metrology + 2 * (1 + square(cos(f / transfer))) * acceleration /
                                              square(square(QK_TWO_PI * f));
  return 10 / (3 * arm * arm) * displacement * (1 + 0.6 * square(f / transfer));
}

/* The same form, for a triangle with two channels. `arm` is in m, and the noises of position and
 * acceleration in m²/Hz and m²/s⁴/Hz. */
static double triangle(double f, double arm, double position, double acceleration) {
  const double phase = QK_TWO_PI * f * arm / QK_LIGHT_SPEED;
  return 10 / (3 * arm * arm) * (1 + 0.6 * square(phase)) *
         (position + acceleration / square(square(QK_TWO_PI * f)));
}

static double tianqin(double f) {
  return triangle(f, sqrt(3) * 1e8, square(1e-12), 4 * square(1e-15) * (1 + 1e-4 / f));
}

static double taiji(double f) {
  const double arm = 3e9;
  return triangle(f, arm, square(8e-12) * (1 + square(square(2e-3 / f))),
                  2 * (1 + square(cos(QK_TWO_PI * f * arm / QK_LIGHT_SPEED))) * square(3e-15) *
                      (1 + square(0.4e-3 / f)) * (1 + square(square(f / 8e-3))));
}

static double decigo(double f) {
  const double rise = 1 + square(f / 7.36);
  return 7.05e-48 * rise + (4.8e-51 / rise + 5.33e-52) / square(square(f));
}

/* The amplitude densities of one L-shaped interferometer, as pairs of Hz and 1/√Hz. Each
 * follows its document's curve to 1.4%, with the narrow lines left out. */
/* clang-format off */
static const double aligo[] = {
  5, 1.991e-20, 5.404, 8.179e-21, 5.623, 5.277e-21, 6.067, 2.346e-21, 6.535, 1.117e-21,
  6.823, 7.518e-22, 7.027, 5.810e-22, 7.426, 3.834e-22, 7.674, 3.145e-22, 7.999, 2.561e-22,
  11.72, 7.739e-23, 12.58, 6.224e-23, 15.1, 4.052e-23, 17.89, 2.839e-23, 23.75, 1.647e-23,
  31.04, 1.055e-23, 36.89, 8.290e-24, 43.7, 6.793e-24, 51.31, 5.850e-24, 60.46, 5.157e-24,
  83.23, 4.356e-24, 113.4, 3.903e-24, 161.3, 3.563e-24, 225.9, 3.378e-24, 304, 3.341e-24,
  398.7, 3.441e-24, 530.2, 3.750e-24, 624.8, 4.045e-24, 772.7, 4.572e-24, 994.4, 5.452e-24,
  1661, 8.415e-24, 5000, 2.449e-23,
};
static const double aplus[] = {
  5, 1.994e-20, 5.404, 8.147e-21, 6.078, 2.283e-21, 6.765, 7.891e-22, 7.137, 4.932e-22,
  7.312, 4.052e-22, 7.621, 2.995e-22, 8.013, 2.269e-22, 11.32, 6.381e-23, 11.72, 5.387e-23,
  12.28, 4.462e-23, 13.11, 3.544e-23, 14.74, 2.483e-23, 18.08, 1.492e-23, 21.63, 1.023e-23,
  24.25, 8.192e-24, 30.51, 5.581e-24, 34.49, 4.694e-24, 43.4, 3.575e-24, 57.21, 2.836e-24,
  73.12, 2.453e-24, 98.75, 2.150e-24, 141.9, 1.912e-24, 211.9, 1.746e-24, 298.8, 1.681e-24,
  400.8, 1.698e-24, 530.2, 1.805e-24, 633.5, 1.936e-24, 791.6, 2.155e-24, 1282, 3.062e-24,
  1705, 3.917e-24, 5000, 1.103e-23,
};
static const double virgo[] = {
  10, 1.099e-21, 12.59, 4.338e-22, 14.32, 2.650e-22, 19.03, 9.080e-23, 20.95, 6.038e-23,
  22.65, 4.509e-23, 25.25, 3.051e-23, 28.73, 2.020e-23, 30.9, 1.652e-23, 33.19, 1.385e-23,
  35.65, 1.192e-23, 38.35, 1.047e-23, 41.45, 9.379e-24, 45.01, 8.490e-24, 54.58, 7.261e-24,
  67.95, 6.483e-24, 90.16, 5.847e-24, 128.3, 5.325e-24, 188.6, 4.951e-24, 270.1, 4.732e-24,
  419.9, 4.668e-24, 579.3, 4.820e-24, 737, 5.086e-24, 900.6, 5.448e-24, 1199, 6.206e-24,
  1818, 8.190e-24, 2571, 1.087e-23, 5000, 2.008e-23,
};
static const double kagra[] = {
  5, 4.714e-20, 5.881, 2.176e-20, 8.842, 3.285e-21, 10.19, 1.735e-21, 14.02, 4.351e-22,
  15.26, 2.940e-22, 16.99, 1.850e-22, 18.84, 1.210e-22, 21.34, 7.544e-23, 22.71, 6.090e-23,
  24.12, 5.037e-23, 37.02, 1.548e-23, 39.19, 1.298e-23, 43.17, 1.025e-23, 46.02, 8.879e-24,
  53.86, 6.579e-24, 58.92, 5.751e-24, 62.48, 5.325e-24, 68.23, 4.835e-24, 78.48, 4.375e-24,
  88.72, 4.168e-24, 103.1, 4.038e-24, 122.8, 3.987e-24, 140, 4.019e-24, 151.8, 4.134e-24,
  159.6, 4.376e-24, 162.1, 4.559e-24, 165.2, 4.881e-24, 188.1, 4.600e-24, 193, 4.335e-24,
  200.5, 4.248e-24, 216.7, 4.334e-24, 240, 4.643e-24, 267.1, 5.152e-24, 301.4, 5.906e-24,
  512.2, 1.258e-23, 760.8, 2.123e-23, 1156, 3.452e-23, 1672, 5.164e-23, 5000, 1.586e-22,
};
static const double et[] = {
  1.5, 7.902e-21, 1.525, 4.651e-21, 1.581, 1.608e-21, 1.61, 9.893e-22, 1.64, 6.270e-22,
  1.67, 4.227e-22, 1.687, 3.520e-22, 1.718, 2.676e-22, 1.754, 2.134e-22, 1.782, 1.875e-22,
  1.822, 1.634e-22, 1.902, 1.318e-22, 2.768, 2.991e-23, 3.531, 1.205e-23, 4.476, 5.180e-24,
  5.483, 2.614e-24, 6.256, 1.729e-24, 6.98, 1.346e-24, 7.448, 1.230e-24, 8.689, 1.157e-24,
  14, 1.165e-24, 15.9, 1.105e-24, 24.15, 8.181e-25, 26.25, 8.335e-25, 31, 9.229e-25,
  33.55, 9.245e-25, 37.21, 8.552e-25, 47.56, 6.302e-25, 55.15, 5.438e-25, 65.39, 4.770e-25,
  95.56, 3.978e-25, 142.5, 3.505e-25, 206.1, 3.244e-25, 281.7, 3.174e-25, 394.5, 3.323e-25,
  519.8, 3.694e-25, 661.7, 4.196e-25, 1151, 6.456e-25, 2111, 1.143e-24, 5000, 2.684e-24,
};
static const double ce[] = {
  5, 7.218e-24, 5.584, 4.509e-24, 6.162, 3.130e-24, 7.063, 1.937e-24, 8.453, 1.097e-24,
  9.376, 8.244e-25, 10.13, 6.775e-25, 11.22, 5.444e-25, 12.28, 4.583e-25, 14.72, 3.556e-25,
  17.02, 3.113e-25, 20.22, 2.800e-25, 23.06, 2.652e-25, 31.2, 2.426e-25, 67.76, 2.197e-25,
  136.2, 2.126e-25, 272.2, 2.170e-25, 463.4, 2.405e-25, 606.7, 2.668e-25, 784.8, 3.029e-25,
  1172, 4.001e-25, 1734, 5.747e-25, 2167, 7.411e-25, 2523, 9.045e-25, 3147, 1.292e-24,
  3326, 1.386e-24, 3443, 1.395e-24, 3564, 1.352e-24, 3664, 1.277e-24, 3926, 1.052e-24,
  4120, 9.725e-25, 4236, 9.643e-25, 4477, 9.984e-25, 5000, 1.188e-24,
};
/* clang-format on */

#define ONE_L (1 / QK_RIGHT_ANGLE_FACTOR)
#define ROWS(table) .amplitudes = (table), .rows = sizeof(table) / (2 * sizeof(double))

const char *const qk_built_in_names[QK_BUILT_IN_COUNT] = {QK_BUILT_IN_NAMES};

const qk_built_in qk_built_ins[QK_BUILT_IN_COUNT] = {
    {"Robson, Cornish and Liu, arXiv:1803.01944", 1, lisa, .band = {1e-7, 2}},
    {"Huang et al., PRD 102, 063021", 1, tianqin, .band = {1e-4, 1}},
    {"PyCBC's analytical Taiji", 1, taiji, .band = {1e-4, 1}},
    {"Yagi and Seto, arXiv:1101.3940, as one L", ONE_L, decigo, .band = {1e-3, 100}},
    {"LIGO-T1800044-v5", ONE_L, ROWS(aligo)},
    {"LIGO-T1800042-v5", ONE_L, ROWS(aplus)},
    {"LIGO-P1200087-v18, design", ONE_L, ROWS(virgo)},
    {"LIGO-T1600593-v1, design", ONE_L, ROWS(kagra)},
    /* Three interferometers at 60°, each with sin² 60° of the response of the curve's L. */
    {"ET-D, three interferometers at 60 degrees", 3 * 0.75 * ONE_L, ROWS(et)},
    {"CE-T2000017-v5, 40 km", ONE_L, ROWS(ce)},
};

int qk_built_in_named(qk_span name) {
  int index = QK_BUILT_IN_COUNT - 1;
  while (index >= 0 && !qk_span_is(name, qk_built_in_names[index]))
    index--;
  return index;
}
