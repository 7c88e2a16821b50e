/* The detectors that a name selects. Each is its averaged sensitivity S_n, with its response in it.
 */
#ifndef QK_BUILT_IN_H
#define QK_BUILT_IN_H

#include "text/span.h"

/* In the order of qk_built_ins. The C interface takes these numbers: add to the end only. */
#define QK_BUILT_IN_NAMES                                                                          \
  "lisa", "tianqin", "taiji", "decigo", "aligo", "aplus", "virgo", "kagra", "et", "ce"
enum { QK_LISA, QK_BUILT_IN_COUNT = 10 };

typedef struct {
  double lowest, highest; /* Hz */
} qk_band;

typedef struct {
  const char *source; /* the document that it comes from */
  double response;    /* Σ⟨F₊²⟩ of its interferometers; S_n is what follows over this */
  /* Either a power density in 1/Hz, over a band, */
  double (*density)(double frequency);
  qk_band band;
  /* or pairs of frequency (Hz, rising) and its square root, with a power law between them. */
  const double *amplitudes;
  size_t rows;
} qk_built_in;

extern const char *const qk_built_in_names[QK_BUILT_IN_COUNT];
extern const qk_built_in qk_built_ins[QK_BUILT_IN_COUNT];

/* The index in qk_built_ins of the curve of this name, in any letter case, or −1. */
int qk_built_in_named(qk_span name);

/* An L-shaped interferometer's squared response averages 1/5 over the sky and polarisation. */
#define QK_RIGHT_ANGLE_FACTOR 5.0

#endif
