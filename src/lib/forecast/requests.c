/* The names and the meanings of the statuses of mismatches and Fisher matrices. */
#include "forecast/requests.h"

#define SHARED_STATUSES                                                                            \
  [QK_FORECAST_NOT_COMPUTED] = {"not_computed", "not computed yet"},                               \
  [QK_FORECAST_OK] = {"ok", "computed"},                                                           \
  [QK_FORECAST_NO_ORBIT] = {"no_orbit", "the point itself has no orbit"},                          \
  [QK_FORECAST_OUT_OF_BAND] = {"not_heard", "a signal is outside the detector's band"},            \
  [QK_FORECAST_NO_SERIES] = {"no_series",                                                          \
                             "too eccentric or too long for a frequency series: start it later"},  \
  [QK_FORECAST_BARELY_DRIFTS] = {"barely_drifts", "too steady a frequency for stationary phase"},  \
  [QK_FORECAST_CUTS_MERGER] = {"cuts_merger", "the observation begins or ends in the last orbits"}

#define FEW_PERIODS                                                                                \
  { "few_periods", "too few radial periods: observe longer, or start earlier" }

const qk_status_info qk_template_statuses[QK_TEMPLATE_STATUS_COUNT] = {
    SHARED_STATUSES,
    [QK_FORECAST_DOUBTFUL] = {"fit_unfinished", "the search was cut off: an upper bound"},
    [QK_FORECAST_NO_NEIGHBOUR] = {"no_template", "the template has no orbit"},
    [QK_FORECAST_NO_MERGER] = {"no_merger", "the template cannot have its merger"},
    [QK_TEMPLATE_FEW_PERIODS] = FEW_PERIODS,
};

const qk_status_info qk_fisher_statuses[QK_FISHER_STATUS_COUNT] = {
    SHARED_STATUSES,
    [QK_FORECAST_DOUBTFUL] =
        {"unconstrained",
         "an error is over half its parameter's range, or over its size; or the sky area is over "
         "the whole sky, or the inclination's error reaches a pole"},
    [QK_FORECAST_NO_NEIGHBOUR] = {"no_neighbour", "a step to either side has no orbit"},
    [QK_FORECAST_NO_MERGER] = {"no_merger",
                               "a step to either side loses the merger: set merger = false"},
    [QK_FORECAST_SINGULAR] =
        {"singular", "some mix of the parameters changes nothing: name fewer, or give a prior"},
    [QK_FORECAST_NOT_CONVERGED] =
        {"not_converged", "the errors depend on the step: name fewer, or give at_frequency"},
    [QK_FISHER_FEW_PERIODS] = FEW_PERIODS,
    [QK_FISHER_USE_MASS_RATIO] = {"use_mass_ratio",
                                  "equal masses, inclined: name chirp_mass and mass_ratio"},
    [QK_FISHER_USE_SYMMETRIC_RATIO] =
        {"use_symmetric_mass_ratio",
         "equal bodies, face-on: name chirp_mass and symmetric_mass_ratio"},
};
