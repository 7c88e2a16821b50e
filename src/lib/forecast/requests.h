/* What a mismatch and a Fisher matrix are asked for, and what they give. Both compare a binary with
 * its neighbours in parameter space. These hold no pointers, so that ranks can be sent them. */
#ifndef QK_REQUESTS_H
#define QK_REQUESTS_H

#include "detector/detector.h"
#include "physics/model.h"
#include "physics/status.h"
#include "source/parameters.h"

/* Those that a Fisher matrix can have. A template cannot change the last two. */
#define QK_MASS_NAMES (QK_DETECTOR_MASSES | QK_RATIOS)
#define QK_ALWAYS_FREE (QK_BIT(QK_PERIASTRON_ANGLE) | QK_BIT(QK_LUMINOSITY_DISTANCE))
#define QK_ALIGNED_SPINS (QK_BIT(QK_CHI_1) | QK_BIT(QK_CHI_2))
#define QK_VARIABLE QK_SET_OF(QK_IS_VARIABLE)

/* A spin can be varied by its angles in place of its components. */
#define QK_SPIN_ANGLES_OF(body)                                                                    \
  (QK_BIT(QK_OF_BODY(A, body)) | QK_BIT(QK_OF_BODY(TILT, body)) | QK_BIT(QK_OF_BODY(PHI, body)))
#define QK_SPIN_ANGLES (QK_SPIN_ANGLES_OF(0) | QK_SPIN_ANGLES_OF(1))

/* The most that can be named together: two masses, three numbers for each spin, and all the rest.
 */
enum { QK_MOST_VARIED = 2 + __builtin_popcountll(QK_VARIABLE & ~QK_MASS_NAMES & ~QK_SPIN_ANGLES) };

typedef struct {
  size_t count;
  qk_parameter of[QK_MOST_VARIED];
  qk_parameter_set set;
} qk_parameter_list;

/* Both start as zeros. */
typedef struct {
  qk_point changes; /* those that are given */
  qk_parameter_list fit;
  double at_frequency; /* the gw_frequency at which the point is changed, in Hz; 0 for t = 0 */
  qk_model model;      /* its own, in full */
  bool has_own_merger; /* or else it merges if the point does */
} qk_template;

typedef struct {
  qk_parameter_list parameters;
  qk_point prior;         /* the widths of those that are given */
  double at_frequency;    /* as a template's */
  double log_step_factor; /* 0, but for tests of the steps */
  /* The network that it is for, and its members once the settings are checked. The name is empty
   * for the group `detector`, which is averaged over the sky. */
  qk_network network;
} qk_fisher;

/* A mismatch or a Fisher matrix can take many seconds. It is abandoned, as not computed, once
 * `is_due` returns true. That may be NULL. */
typedef struct {
  bool (*is_due)(void *context);
  void *context;
} qk_interrupt;

/* The numbers are stored in result files: add to the end only. From 3 on they mean NaN. */
typedef enum {
  QK_FORECAST_NOT_COMPUTED,
  QK_FORECAST_OK,
  QK_FORECAST_DOUBTFUL,
  QK_FORECAST_NO_ORBIT,
  QK_FORECAST_OUT_OF_BAND,
  QK_FORECAST_NO_SERIES,
  QK_FORECAST_BARELY_DRIFTS,
  QK_FORECAST_CUTS_MERGER,
  QK_FORECAST_NO_NEIGHBOUR,
  QK_FORECAST_NO_MERGER,
  /* From here on, a template and a Fisher matrix count separately. */
  QK_TEMPLATE_FEW_PERIODS,
  QK_TEMPLATE_STATUS_COUNT,
  QK_FORECAST_SINGULAR = QK_FORECAST_NO_MERGER + 1,
  QK_FORECAST_NOT_CONVERGED,
  QK_FISHER_FEW_PERIODS,
  QK_FISHER_USE_MASS_RATIO,
  QK_FISHER_USE_SYMMETRIC_RATIO,
  QK_FISHER_STATUS_COUNT
} qk_forecast_status;

extern const qk_status_info qk_template_statuses[QK_TEMPLATE_STATUS_COUNT];
extern const qk_status_info qk_fisher_statuses[QK_FISHER_STATUS_COUNT];

/* In both kinds of result, the arrays are in the order of the request's list of parameters. */
typedef struct {
  double mismatch, residual_snr, fitted[QK_MOST_VARIED];
  double frequency; /* the gw_frequency at which the point was changed */
  uint8_t status;
} qk_template_match;

typedef struct {
  double snr, sigma[QK_MOST_VARIED];
  /* The gw_frequency at which the point was varied, and that from which its signal counts. */
  double frequency, start_frequency;
  double eccentricity; /* where it was varied */
  double sky_area;     /* of the 90% region, in deg²; only in a network */
  double sigma_chi_eff, sigma_lambda_tilde;
  double covariance[QK_MOST_VARIED * QK_MOST_VARIED]; /* in rows as long as the list */
  uint8_t status;
} qk_fisher_errors;

#endif
