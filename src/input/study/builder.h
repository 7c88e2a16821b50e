/* A study while it is being read, and the steps that fill it in, in the order that they run. */
#ifndef QK_BUILDER_H
#define QK_BUILDER_H

#include "study/study.h"
#include "study/value.h"
#include "text/number.h"

/* A group that has a detector's keys. */
typedef struct {
  qk_node group;
  qk_value *values;  /* by qk_key */
  char *path;        /* of its file, absolute; else NULL */
  const char *noise; /* its noise as the study wrote it */
  qk_choice column;
} qk_detector_entry;

typedef struct {
  const char *path;
  qk_study *study;
  const qk_table_readers *readers; /* or NULL */
  qk_node root;
  qk_value values[QK_KEY_COUNT];
  qk_node groups[QK_KEY_COUNT];           /* the group of each key, where the study has it */
  qk_node parameters[QK_PARAMETER_COUNT]; /* where each was given */
  qk_detector_entry detector;
  qk_detector_entry instruments[QK_MOST_INSTRUMENTS]; /* these own their values */
  qk_settings settings;
  qk_digits evolution; /* the text of that key's value, if it is a number */
  qk_buffer notes;
} qk_builder;

void qk_builder_release(qk_builder *builder);

/* Every key by itself: known, given once, and of the right type and range. */
bool qk_builder_read_keys(qk_builder *builder, qk_error *error);

/* The cosmology may also stand among the parameters, or at the top level. */
bool qk_is_cosmology(qk_node member);
bool qk_builder_read_cosmology(qk_builder *builder, qk_node member, qk_error *error);

bool qk_builder_read_axes(qk_builder *builder, qk_error *error);

/* Whether a parameter's value is "isotropic" or "uniform", which the next function reads. */
bool qk_names_distribution(qk_node node);
bool qk_builder_read_whole_angle(const qk_builder *builder, qk_node node, qk_axis *axis,
                                 qk_error *error);

/* Reads the distribution among a range's `keys`, whose unit is `factor` of the parameter's own. A
 * table is added to `numbers`, and gives the range's min and max their defaults. */
bool qk_builder_read_distribution(const qk_builder *builder, qk_value *keys, double factor,
                                  qk_axis *axis, qk_buffer *numbers, qk_error *error);

/* Whether that distribution can be normalised on the axis's range. */
bool qk_distribution_check(const qk_value *keys, const qk_axis *axis, const double *numbers,
                           qk_error *error);

/* A range that has a distribution. `in_brief` puts fingerprints in place of a long table. */
void qk_distribution_write(const qk_axis *axis, const double *numbers, bool in_brief,
                           qk_buffer *text);

/* It follows the settings, which give the cosmology. */
bool qk_builder_read_population(qk_builder *builder, qk_error *error);

/* Whether the table's kept columns leave the name of the draws' density free. */
bool qk_builder_check_kept_names(const qk_builder *builder, qk_error *error);

/* Hands all the keys that the library takes to the settings, and makes the plan's setup of them.
 * The check is for binaries with the parameters `given`. */
bool qk_builder_read_settings(qk_builder *builder, qk_parameter_set given, qk_error *error);

bool qk_builder_read_table(qk_builder *builder, qk_error *error);
bool qk_builder_read_output(qk_builder *builder, qk_error *error);

/* Parts of qk_builder_read_settings, for the groups that have keys of the user's choosing. */
bool qk_builder_read_detectors(qk_builder *builder, qk_error *error);
bool qk_builder_read_neighbour_groups(qk_builder *builder, qk_error *error);

bool qk_builder_read_networks(qk_builder *builder, qk_error *error);

/* Reads the key `site` of the detector whose path is `prefix`: a name, or a group of numbers. */
bool qk_builder_read_site(qk_builder *builder, const char *prefix, qk_value *site, qk_error *error);

/* Notes each pair of a network's detectors that are at one site. */
void qk_builder_note_shared_sites(qk_builder *builder);

/* The values of `site` and of `networks`, each on one line. */
void qk_site_write(const qk_value *site, const qk_survey_settings *survey, qk_buffer *text);
void qk_networks_write(const qk_detector_list *list, qk_buffer *text);

/* Hands a value to the settings under the path that `prefix` and `name` make. A refusal is reported
 * at `node`. */
bool qk_builder_set(qk_builder *builder, const char *prefix, const char *name, qk_given value,
                    qk_node node, qk_error *error);

/* The same for a key's value, if the study gives it and it is a number, a word or a list of
 * numbers. Any other is left to its own reader. */
bool qk_builder_set_key(qk_builder *builder, const char *prefix, qk_key key, const qk_value *value,
                        qk_error *error);

/* Whether the settings fit each other and these parameters. A fault is reported at its line. */
bool qk_builder_check(const qk_builder *builder, qk_parameter_set given, qk_error *error);

/* Copies the detectors' curves into the study, and notes what is doubtful about them. It follows
 * the check. */
bool qk_builder_keep_curves(qk_builder *builder, qk_error *error);

/* Adds the table, checks that the parameters describe binaries, and counts the points. It comes
 * last so that no slip in the study waits for a long table. */
bool qk_builder_complete_space(qk_builder *builder, qk_error *error);

/* Writes the resolved study and the identity. */
bool qk_builder_describe(qk_builder *builder, qk_error *error);

/* Reads a group's members into `values`, which is indexed by qk_key. */
bool qk_read_group(qk_node node, const char *group, qk_value *values, qk_error *error);

/* Drops a key that has no effect, with a note if the study gave it. */
void qk_builder_ignore(qk_builder *builder, qk_key key, const char *note);

/* Fails at the key's group unless the key was given. `purpose` ends the message. */
bool qk_builder_require(const qk_builder *builder, qk_key key, const char *purpose,
                        qk_error *error);

/* The file that a value names: as seen from the working directory, and absolute. Both are the
 * caller's to free, even after a failure. */
bool qk_builder_find_file(const qk_builder *builder, const qk_value *value, char **path,
                          char **absolute, qk_error *error);

/* A column's heading or its number. */
bool qk_choice_read(qk_node node, qk_choice *choice, qk_error *error);
void qk_choice_write(const qk_choice *choice, qk_buffer *text);

/* The value of `template` or of `fisher`, on one line. */
void qk_neighbour_group_write(qk_key which, const qk_neighbour_requests *requests, qk_buffer *text);

/* The value of `table`, for the resolved study. */
void qk_table_write(const qk_table *table, qk_buffer *text);

#endif
