/* What a study or a caller asks about a point's neighbours: its mismatch with a template, and its
 * Fisher errors. These hold no pointers, so that ranks can be sent them. */
#ifndef QK_QUESTIONS_H
#define QK_QUESTIONS_H

#include "binary/keys.h"
#include "physics/status.h"

/* Those that a Fisher matrix can have. A template cannot change the last two. */
#define QK_MASS_NAMES (QK_DETECTOR_MASSES | QK_RATIOS)
#define QK_ALWAYS_FREE (QK_BIT(QK_PERIASTRON_ANGLE) | QK_BIT(QK_LUMINOSITY_DISTANCE))
#define QK_VARIABLE                                                                                \
  (QK_MASS_NAMES | QK_BITS(QK_CHI_1, QK_ECCENTRICITY) | QK_BIT(QK_GW_FREQUENCY) |                  \
   QK_BIT(QK_INCLINATION) | QK_BIT(QK_MEAN_ANOMALY) | QK_TIDES | QK_ALWAYS_FREE)

/* The most that can be named together: two masses, and all the others. */
enum { QK_MOST_VARIED = 2 + __builtin_popcountll(QK_VARIABLE & ~QK_MASS_NAMES) };

/* Room for the columns of a template and of a Fisher matrix, which answers.c checks. */
enum { QK_MOST_ANSWER_COLUMNS = 2 * QK_MOST_VARIED + 10 };

typedef struct {
  size_t count;
  qk_parameter of[QK_MOST_VARIED];
  qk_parameter_set set;
} qk_parameter_list;

/* Both start as zeros. */
typedef struct {
  qk_point changes; /* those that are given */
  qk_settings keys; /* of the model, as far as they are given */
  qk_parameter_list fit;
  double at_frequency; /* the gw_frequency at which the point is changed, in Hz; 0 for t = 0 */
  qk_model model;      /* set by qk_template_check */
} qk_template;

typedef struct {
  qk_parameter_list parameters;
  qk_point prior;         /* the widths of those that are given */
  double at_frequency;    /* as a template's */
  double log_step_factor; /* 0, but for tests of the steps */
} qk_fisher;

typedef struct {
  bool has_template, has_fisher;
  qk_template template;
  qk_fisher fisher;
} qk_questions;

/* An answer can take many seconds. It is left not computed once this function, if any, is true. */
typedef struct {
  bool (*is_due)(void *context);
  void *context;
} qk_interrupt;

/* The numbers are stored in result files: add to the end only. From 3 on they mean NaN. */
typedef enum {
  QK_ANSWER_NOT_COMPUTED,
  QK_ANSWER_OK,
  QK_ANSWER_DOUBTFUL,
  QK_ANSWER_NO_ORBIT,
  QK_ANSWER_NOT_HEARD,
  QK_ANSWER_NO_SERIES,
  QK_ANSWER_BARELY_DRIFTS,
  QK_ANSWER_CUTS_MERGER,
  QK_ANSWER_NO_NEIGHBOUR,
  QK_ANSWER_NO_MERGER,
  /* From here on, a template and a Fisher matrix count separately. */
  QK_TEMPLATE_FEW_PERIODS,
  QK_TEMPLATE_STATUS_COUNT,
  QK_ANSWER_SINGULAR = QK_ANSWER_NO_MERGER + 1,
  QK_ANSWER_NOT_CONVERGED,
  QK_FISHER_FEW_PERIODS,
  QK_FISHER_USE_MASS_RATIO,
  QK_FISHER_USE_SYMMETRIC_RATIO,
  QK_FISHER_STATUS_COUNT
} qk_answer_status;

extern const qk_status_info qk_template_statuses[QK_TEMPLATE_STATUS_COUNT];
extern const qk_status_info qk_fisher_statuses[QK_FISHER_STATUS_COUNT];

/* Their arrays are in the order of the question's list. */
typedef struct {
  double mismatch, residual_snr, fitted[QK_MOST_VARIED];
  double frequency; /* the gw_frequency at which the point was changed */
  uint8_t status;
} qk_template_answer;

typedef struct {
  double snr, sigma[QK_MOST_VARIED];
  /* The gw_frequency at which the point was varied, and that from which its signal counts. */
  double frequency, start_frequency;
  double eccentricity;                                /* where it was varied */
  double covariance[QK_MOST_VARIED * QK_MOST_VARIED]; /* in rows as long as the list */
  uint8_t status;
} qk_fisher_answer;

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
bool qk_template_check(qk_template *template, const qk_settings *settings, qk_error *error);
bool qk_fisher_check(const qk_fisher *fisher, const qk_settings *settings, qk_error *error);

#endif
