/* The name and the meaning of each status, as they are stored in result files and shown to
 * users. */
#include "physics/status.h"

#define TOO_MANY_STEPS                                                                             \
  "the spins need over a million steps: give them nearer the signal, with spins_at"

const qk_status_info qk_statuses[QK_STATUS_COUNT] = {
    [QK_NOT_COMPUTED] = {"not_computed", "not computed yet"},
    [QK_OK] = {"ok", "computed"},
    [QK_STRONG_FIELD] = {"strong_field", "computed, but the semilatus rectum is under 20 M"},
    [QK_NO_SOLUTION] = {"no_solution", "the series has no orbit of this size and shape"},
    [QK_ECCENTRICITY_REACHES_ONE] = {"eccentricity_reaches_one", "e_t, e_r or e_phi is 1 or more"},
    [QK_KEPLER_NOT_MONOTONIC] = {"kepler_not_monotonic",
                                 "the Kepler equation has no unique solution"},
    [QK_PERIASTRON_TOO_SMALL] = {"periastron_too_small", "the periastron is under 2 M"},
    [QK_NO_SUCH_ORBIT] = {"no_such_orbit", "too much angular momentum for this binding energy"},
    [QK_IMPOSSIBLE_MASSES] = {"impossible_masses", "no two positive masses fit the values given"},
    [QK_NUMERIC_OVERFLOW] = {"numeric_overflow", "a result is beyond what floating point holds"},
    [QK_MISSING_INPUT] = {"missing_input", "its row of the table has a gap"},
    [QK_BEYOND_MODEL] = {"beyond_model", "it starts past an end of the resummed orbit"},
    [QK_ENDS_BEFORE_START] = {"ends_before_start", "the inspiral ends before the start asked for"},
    [QK_TOO_ECCENTRIC] = {"too_eccentric", "tails, frequency series and e_gw need e_t up to 0.99"},
    [QK_INVALID_INPUT] = {"invalid_input", "its row of the table has a value that cannot be used"},
    [QK_SPIN_TOO_LARGE] = {"spin_too_large", "a spin's components give it a size over 1"},
    [QK_MISSES_SPINS_AT] = {"misses_spins_at", "the binary never has the gw_frequency spins_at"},
    [QK_PRECESSES_TOO_LONG] = {"precesses_too_long", TOO_MANY_STEPS},
    [QK_PRECESSES_TOO_FAST] = {"precesses_too_fast", "a frequency series with tilted spins needs a "
                                                     "mass ratio from 1/20 to 20"},
};

const qk_status_info qk_part_statuses[QK_PART_STATUS_COUNT] = {
    [QK_PART_NOT_COMPUTED] = {"not_computed", "not computed yet"},
    [QK_PART_OK] = {"ok", "computed"},
    [QK_PART_UNTRUSTED] = {"untrusted", "the Hamiltonian itself is wrong here: no advance_error"},
    [QK_PART_NO_ORBIT] = {"no_orbit", "the point itself has no orbit"},
    [QK_PART_NO_STABLE_ORBIT] = {"no_stable_orbit", "the Hamiltonian has no such stable orbit"},
    [QK_PART_NOT_CONVERGED] = {"not_converged", "it does not converge within the limit"},
    [QK_PART_NOT_BLACK_HOLES] = {"not_black_holes",
                                 "a merger needs two black holes, with kappa = 1 and no tides"},
    [QK_PART_MASS_RATIO_TOO_SMALL] = {"mass_ratio_too_small",
                                      "a merger needs a mass ratio from 1/20 to 20"},
    [QK_PART_TOO_ECCENTRIC] = {"too_eccentric", "an eccentric orbit must be given before the join "
                                                "with the merger, and reach it with e_t up to 0.3"},
    [QK_PART_STOPPED] = {"stopped", "the study stops the inspiral before its merger"},
    [QK_PART_BORN_ABOVE] = {"born_above",
                            "the binary is above the mark all the way back along its track"},
    [QK_PART_ENDS_BELOW] = {"ends_below", "the inspiral ends before it reaches the mark"},
    [QK_PART_PRECESSES_TOO_LONG] = {"precesses_too_long", TOO_MANY_STEPS},
};
