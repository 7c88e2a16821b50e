/* What is reported of a binary's spins: their tilts along its track, and whether aligned spins are
 * stable. Every function that returns a bool is false only when out of memory. */
#ifndef QK_SPIN_SUMMARY_H
#define QK_SPIN_SUMMARY_H

#include "source/binary.h"

typedef struct {
  double chi_eff, chi_p, mean_chi_1, mean_chi_2;
} qk_effective_spins;

/* These need no integration. */
void qk_find_effective_spins(const qk_record *record, qk_effective_spins *spins);

/* Angles in radians. A spin of zero has a tilt of zero. */
typedef struct {
  double tilt_1, tilt_2, phi_12;
  uint8_t status;
} qk_end_spins;

/* Follows the spins to the track's end, and gives the record its remnant's spin. */
bool qk_find_end_spins(qk_binary *binary, qk_end_spins *spins);

/* Adds the tilts to the nodes of qk_find_nodes. They are NaN where the spins cannot be followed. */
bool qk_find_node_tilts(qk_binary *binary, size_t count, qk_track_node *nodes);

/* Of the spins' components along the orbit's axis, as physics/stability.h has it. */
typedef struct {
  double growth_rate;                   /* at t = 0, in 1/M */
  double unstable_from, unstable_until; /* 1/y²; NaN if the spins are always stable */
  double e_foldings;                    /* from t = 0 to the track's end */
  uint8_t unstable;                     /* at t = 0, or anywhere on that part of the track */
} qk_stability;

void qk_find_stability(const qk_binary *binary, qk_stability *stability);

#endif
