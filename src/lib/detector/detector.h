/* A detector, and the one list of them that a study, the C interface and the driver share. */
#ifndef QK_DETECTOR_H
#define QK_DETECTOR_H

#include "detector/noise.h"
#include "response/site.h"

#include <math.h>
#include <stdint.h>

enum {
  QK_MOST_INSTRUMENTS = 32,
  QK_MOST_DETECTORS = QK_MOST_INSTRUMENTS + 1,
  QK_MOST_NETWORKS = 16,
  QK_INSTRUMENT_NAME_SIZE = 32
};

/* For how long a detector observes a signal, and which end of the signal that time touches. */
typedef struct {
  double duration; /* s; infinite if it observes the whole signal */
  bool align_end;  /* it runs up to the signal's end, and not from its start */
} qk_observation;

/* Whether the observation can reach back before t = 0. One of a given length that is aligned at the
 * start begins at t = 0, whatever came before. */
static inline bool qk_observes_the_past(qk_observation observation) {
  return observation.align_end || isinf(observation.duration);
}

typedef struct {
  char name[QK_INSTRUMENT_NAME_SIZE];
  qk_noise noise;
  qk_observation observation;
  qk_site site;
  /* A channel's noise over S_n, for long waves. It is 1/5 for one L, and 9/20 for a triangle. */
  double noise_factor;
  double duty; /* the share of the time for which it is on */
} qk_detector;

/* Some of the detectors along `instrument`, as a bit each. */
typedef uint32_t qk_members;
_Static_assert(QK_MOST_INSTRUMENTS <= 8 * sizeof(qk_members), "widen qk_members");

static inline qk_members qk_member(size_t index) {
  return (qk_members)1 << index;
}

static inline bool qk_is_member(qk_members members, size_t index) {
  return members & qk_member(index);
}

/* Detectors that observe together. */
typedef struct {
  char name[QK_INSTRUMENT_NAME_SIZE];
  qk_members members;
} qk_network;

/* The detector of the group `detector`, if there is one, comes first. Its results have columns of
 * their own, such as /inspiral/snr, and templates and Fisher matrices use it. The last
 * `instrument_count` entries are those along the dimension `instrument`: the members of
 * `detectors`, or else, where a reach is wanted, that first detector itself. */
typedef struct {
  size_t count, instrument_count;
  bool has_single; /* of[0] is the group `detector` */
  qk_detector of[QK_MOST_DETECTORS];
  size_t network_count;    /* at least 1 if there are instruments */
  bool has_named_networks; /* if not, all the instruments are the one network "all" */
  qk_network networks[QK_MOST_NETWORKS];
} qk_detector_list;

/* The index in the list of the first detector along `instrument`. */
static inline size_t qk_first_instrument(const qk_detector_list *list) {
  return list->count - list->instrument_count;
}

/* The detector at `index` along `instrument`. */
static inline const qk_detector *qk_instrument(const qk_detector_list *list, size_t index) {
  return &list->of[qk_first_instrument(list) + index];
}

/* Whether a detector can have this name of `size` bytes, which becomes part of paths and of
 * columns' names. The message does not repeat the name. */
bool qk_detector_name_check(const char *name, size_t size, qk_error *error);

/* Points the noises at `curves`, which holds all their tables in the list's order. A list that has
 * been sent to another rank needs this. */
void qk_detectors_link_curves(qk_detector_list *list, const double *curves);

#endif
