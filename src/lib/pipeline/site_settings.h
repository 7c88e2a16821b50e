/* The settings that place detectors and group them: a detector's site, and the networks. */
#ifndef QK_SITE_SETTINGS_H
#define QK_SITE_SETTINGS_H

#include "detector/detector.h"
#include "pipeline/keys.h"

/* The numbers of a site of the user's own, in the order of a qk_site_survey. */
typedef struct {
  const char *name;
  double min, max;
  bool is_required; /* otherwise it is 0 by default */
} qk_survey_field;

enum { QK_SURVEY_FIELDS = 8 };
extern const qk_survey_field qk_survey_fields[QK_SURVEY_FIELDS];

/* Starts as zeros. */
typedef struct {
  unsigned given; /* a bit for each field */
  double values[QK_SURVEY_FIELDS];
} qk_survey_settings;

/* The message does not name the field. */
bool qk_set_survey_field(qk_survey_settings *survey, const char *name, double value,
                         qk_error *error);

/* The named site of a detector: that of its key `site`, of its name, or of its built-in curve,
 * which is −1 for a user's curve. NULL if it has none. */
const qk_known_site *qk_default_site(const char *name, const qk_key_values *keys, int built_in);

/* The usual spelling of a built-in curve's name, or else of a site's; NULL for any other. */
const char *qk_known_detector_name(const char *name);

/* The built-in curve of a detector that is given no noise, or −1. */
int qk_site_curve(const char *name, const qk_key_values *keys);

/* Sets the site, the duty cycle and the channels' noise of a detector whose noise is set. */
void qk_place_detector(const qk_key_values *keys, const qk_survey_settings *survey,
                       qk_detector *detector);

bool qk_site_check(const qk_detector *detector, const qk_key_values *keys,
                   const qk_survey_settings *survey, qk_fault *fault);

/* Starts as zeros. */
typedef struct {
  size_t count;
  struct {
    char name[QK_INSTRUMENT_NAME_SIZE];
    char members[QK_MOST_INSTRUMENTS * (QK_INSTRUMENT_NAME_SIZE + 1)]; /* as in "H1,L1" */
  } of[QK_MOST_NETWORKS];
} qk_network_settings;

/* Adds a network, or replaces the one of that name. `members` is NULL if no word was given. */
bool qk_set_network(qk_network_settings *networks, const char *name, const char *members,
                    qk_error *error);

/* Fills the list's networks from its instruments. It returns false at the first name that is not
 * one of those, and the networks then lack it. */
bool qk_list_networks(const qk_network_settings *networks, qk_detector_list *list, qk_error *error);

/* Fails for the first of the members that has no site, and says that `purpose` needs one. */
bool qk_require_sites(const qk_detector_list *list, qk_members members, const char *purpose,
                      qk_error *error);

/* The channels of all the instruments, and the name of each, such as H1, et_1 or lisa_A. */
typedef struct {
  char text[QK_INSTRUMENT_NAME_SIZE + 2];
} qk_channel_name;

size_t qk_channel_count(const qk_detector_list *list);
qk_channel_name qk_channel_name_of(const qk_detector_list *list, size_t channel);

/* Whether those names differ, and fit a result file. */
bool qk_channel_names_check(const qk_detector_list *list, qk_error *error);

#endif
