/* The settings of a template and of a Fisher matrix, which compare a binary with its neighbours in
 * parameter space. They hold no pointers, so that ranks can be sent them. */
#ifndef QK_NEIGHBOUR_SETTINGS_H
#define QK_NEIGHBOUR_SETTINGS_H

#include "forecast/requests.h"
#include "pipeline/keys.h"

/* Room for the columns of a template and of a Fisher matrix, which neighbour_columns.c checks. */
enum { QK_MOST_NEIGHBOUR_COLUMNS = 2 * QK_MOST_VARIED + 13 };

/* Starts as zeros. */
typedef struct {
  bool has_template, has_fisher;
  qk_template template;
  qk_key_values template_keys; /* of the template's model, as far as they are given */
  qk_fisher fisher;
} qk_neighbour_requests;

/* Whether a path, such as "template.eccentricity", "fit" or "prior.chi_1", is one of theirs. */
bool qk_is_neighbour_key(const char *name);

/* Sets such a path to the word or, if that is NULL, to the value. A list of names is one word, with
 * commas. No message here names the path. */
bool qk_set_neighbour_key(qk_neighbour_requests *requests, const char *name, double value,
                          const char *word, qk_error *error);

/* Its parts, each of which takes one parameter by name. A study adds the names of a list one by
 * one, so that it can point to the one that is refused. */
bool qk_template_change(qk_template *template, const char *name, double value, qk_error *error);
bool qk_fisher_prior(qk_fisher *fisher, const char *name, double width, qk_error *error);
bool qk_template_fit(qk_template *template, const char *name, qk_error *error);
bool qk_fisher_vary(qk_fisher *fisher, const char *name, qk_error *error);

/* What to say of an at_frequency that is given outside both groups. */
#define QK_WHOSE_AT_FREQUENCY "say whose it is: fisher.at_frequency or template.at_frequency"

/* Whether a template can have its own value of a key. */
bool qk_template_takes(qk_key key, qk_error *error);

/* Whether the template, with its own `keys`, or the Fisher matrix is complete and fits the binary's
 * `settings`, which have been checked. The first also fills in the template's model. */
bool qk_template_check(qk_template *template, const qk_key_values *keys,
                       const qk_key_values *settings, qk_error *error);
bool qk_fisher_check(const qk_fisher *fisher, const qk_key_values *settings, qk_error *error);

#endif
