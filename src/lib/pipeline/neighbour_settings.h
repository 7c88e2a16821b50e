/* What a study or a caller asks about a point's neighbours: its mismatch with a template, and its
 * Fisher errors. These hold no pointers, so that ranks can be sent them. */
#ifndef QK_NEIGHBOUR_SETTINGS_H
#define QK_NEIGHBOUR_SETTINGS_H

#include "forecast/requests.h"
#include "pipeline/keys.h"

/* Room for the columns of a template and of a Fisher matrix, which neighbour_columns.c checks. */
enum { QK_MOST_NEIGHBOUR_COLUMNS = 2 * QK_MOST_VARIED + 10 };

/* Starts as zeros. */
typedef struct {
  bool has_template, has_fisher;
  qk_template template;
  qk_settings template_keys; /* of the template's model, as far as they are given */
  qk_fisher fisher;
} qk_neighbour_requests;

/* Each of these takes one name or value. No message names the key that holds it. */
bool qk_template_change(qk_template *template, const char *name, double value, qk_error *error);
bool qk_template_fit(qk_template *template, const char *name, qk_error *error);
bool qk_fisher_vary(qk_fisher *fisher, const char *name, qk_error *error);
bool qk_fisher_prior(qk_fisher *fisher, const char *name, double width, qk_error *error);
bool qk_set_at_frequency(double *at_frequency, double value, qk_error *error);

/* What to say of an at_frequency that is given outside both groups. */
#define QK_WHOSE_AT_FREQUENCY "say whose it is: fisher.at_frequency or template.at_frequency"

/* Whether a template can have its own value of a key. */
bool qk_template_takes(qk_key key, qk_error *error);

/* Whether the whole question can be asked of a point with these settings, which have been checked.
 */
bool qk_template_check(qk_template *template, const qk_settings *keys, const qk_settings *settings,
                       qk_error *error);
bool qk_fisher_check(const qk_fisher *fisher, const qk_settings *settings, qk_error *error);

#endif
