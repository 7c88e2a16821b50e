/* All that a user can set beside the parameters. The study reader, `qkep point` and the C interface
 * hand it paths and values. Each value is checked by itself here, and all together in setup.h. */
#ifndef QK_SETTINGS_H
#define QK_SETTINGS_H

#include "base/scratch.h"
#include "detector/detector.h"
#include "pipeline/neighbour_settings.h"
#include "pipeline/site_settings.h"

/* A copy of the last noise curve that was set. It outlives qk_settings_clear, so that a caller who
 * sets the same curve again keeps the tables that the driver has made of it. */
typedef struct {
  qk_scratch values; /* pairs of frequency (Hz) and S_n (1/Hz) */
  size_t rows;
  unsigned revision; /* as in qk_noise */
  bool is_in_use;    /* in place of a built-in curve */
} qk_stored_curve;

/* One member of `detectors`. */
typedef struct {
  char name[QK_INSTRUMENT_NAME_SIZE];
  qk_key_values keys; /* those of the group `detector` */
  qk_stored_curve curve;
  qk_survey_settings survey; /* of a site that has no name */
} qk_detector_settings;

/* Starts as zeros, but for `taker`. */
typedef struct {
  unsigned taker; /* whose keys can be set: QK_IN_LIBRARY, for example */
  qk_key_values keys;
  qk_stored_curve curve; /* of the group `detector`, whose keys are among `keys` */
  size_t detector_count;
  qk_detector_settings detectors[QK_MOST_INSTRUMENTS];
  qk_network_settings networks;
  qk_neighbour_requests requests;
  unsigned curve_revisions; /* how many have been counted, of all the curves */
  bool out_of_memory;       /* that is why the last qk_settings_set failed */
} qk_settings;

/* A value for a path. A switch or a choice can be given as its word or as its number. */
typedef struct {
  enum { QK_GIVEN_NUMBER, QK_GIVEN_WORD, QK_GIVEN_LIST, QK_GIVEN_CURVE } kind;
  double number;
  const char *word;
  size_t count;            /* of a list's values, or a curve's rows */
  const double *values;    /* of a list, or a curve's frequencies in Hz */
  const double *densities; /* a curve's S_n, in 1/Hz */
  size_t stride;           /* doubles from one row of a curve to the next */
} qk_given;

/* Sets a path such as "pn_order", "detector.align", "detectors.lisa.observing_time" or
 * "template.eccentricity". A path adds its detector if that is new, and the word of "detectors",
 * such as "et,ce", replaces them all. The value is copied. The message does not name the path. */
bool qk_settings_set(qk_settings *settings, const char *path, const qk_given *value,
                     qk_error *error);

/* Adds a member to `detectors`. Its name has `size` bytes, and must be new in any letter case. */
bool qk_settings_add_detector(qk_settings *settings, const char *name, size_t size,
                              qk_error *error);

/* Forgets all that was set, but keeps the memory. */
void qk_settings_clear(qk_settings *settings);
void qk_settings_release(qk_settings *settings);

#endif
