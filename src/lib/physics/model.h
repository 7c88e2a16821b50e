/* Which terms of the post-Newtonian model are on, and the bodies that they act on. */
#ifndef QK_MODEL_H
#define QK_MODEL_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { QK_PLANCK_15, QK_PLANCK_18 } qk_cosmology;

typedef enum { QK_PAPER_ORBIT, QK_RESUMMED_ORBIT } qk_orbit_kind;

/* The moment that a frequency series takes as its t = 0: the binary's own t = 0, the track's end,
 * or the merger's peak. */
typedef enum { QK_PHASE_OF_ZERO, QK_PHASE_OF_END, QK_PHASE_OF_PEAK } qk_phase_origin;

enum { QK_MOST_MARKS = 32 };

/* Where a decaying signal starts and stops, and its marks: the frequencies or x at which its
 * eccentricity and time are reported. Frequencies are Ω/π, in Hz. What is not set is 0. */
typedef struct {
  double start_frequency, start_x;
  double stop_frequency, stop_x;
  size_t frequency_marks, x_marks; /* how many of `marks` there are, of one kind or the other */
  double marks[QK_MOST_MARKS];
  size_t nodes;      /* how many points of the track are reported */
  bool marks_by_wen; /* the marks' frequencies are those of Wen's harmonic */
  bool marks_in_source_frame;
  bool from_earliest; /* the binary existed before t = 0, for detectors and frequency series */
  /* With `fills_data`, the start is moved back until the signal lasts `data_duration`, in seconds;
   * or, if that is 0, to half its frequency. */
  bool fills_data;
  double data_duration;
} qk_inspiral_options;

/* The options of a trial binary, which leaves out the start and the marks: they could fail it. */
static inline qk_inspiral_options qk_only_stop(const qk_inspiral_options *options) {
  return (qk_inspiral_options){.stop_frequency = options->stop_frequency,
                               .stop_x = options->stop_x};
}

static inline size_t qk_mark_count(const qk_inspiral_options *options) {
  return options->frequency_marks + options->x_marks;
}

typedef struct {
  double pn_order;        /* of the orbit, in halves: to 2.5, or 4.5 if resummed */
  double amplitude_order; /* 0 to 2 in halves */
  double reference_order; /* of the exact orbit's Hamiltonian: 2.5 or 3 */
  bool spin_orbit;
  bool spin1_spin2;
  bool spin_squared;
  bool complete_amplitude; /* false: only the paper's terms, without s2 and so2 */
  qk_cosmology cosmology;
  qk_orbit_kind orbit;
  bool tails;
  bool decay;
  bool merger; /* for the binaries that can have one */
  qk_inspiral_options inspiral;
  double power_loss; /* the share of the power that a frequency series may leave out */
  qk_phase_origin phase_origin;
  bool epoch_at_start;      /* `geocent_time` is that of t = 0, and not of the peak or the end */
  bool angle_is_mean_phase; /* `periastron_angle` includes the (1 + k) ℓ of t = 0 */
  bool precession;
  double spins_at; /* the gw_frequency at which tilted spins are given, in Hz; 0 for t = 0 */
} qk_model;

typedef struct {
  double eta;   /* m1 m2 / M² */
  double delta; /* (m1 − m2) / M: the paper's √(1 − 4η), with a sign */
  double chi_1, chi_2;
  double kappa_1, kappa_2;   /* spin-induced quadrupoles, −2λ in the paper; 1 for a black hole */
  double lambda_1, lambda_2; /* tidal deformabilities; 0 for a black hole */
  /* Q: the mean quadrupole of spins in the orbit's plane. The χ of such a binary are means too. */
  double in_plane_quadrupole;
} qk_bodies;

static inline bool qk_has_tides(const qk_bodies *b) {
  return b->lambda_1 + b->lambda_2 > 0;
}

/* η (Λ1 X1³ + Λ2 X2³): tides add −3/2 of it over r⁶ to the Hamiltonian. */
static inline double qk_tidal_coupling(const qk_bodies *b) {
  const double x_1 = (1 + b->delta) / 2;
  const double x_2 = (1 - b->delta) / 2;
  return b->eta * (b->lambda_1 * x_1 * x_1 * x_1 + b->lambda_2 * x_2 * x_2 * x_2);
}

/* η χ1 χ2, the strength of the S1S2 coupling. */
static inline double qk_spin1_spin2(const qk_bodies *b) {
  return b->eta * b->chi_1 * b->chi_2;
}

/* (κ1 X1² χ1² + κ2 X2² χ2²) / 2, the strength of the S² coupling. */
static inline double qk_spin_squared(const qk_bodies *b) {
  const double a_1 = b->chi_1 * (1 + b->delta) / 2;
  const double a_2 = b->chi_2 * (1 - b->delta) / 2;
  return (b->kappa_1 * a_1 * a_1 + b->kappa_2 * a_2 * a_2) / 2;
}

/* Both together, as switched: aligned spins add −spin_spin / r³ to the Hamiltonian. */
static inline double qk_spin_spin(const qk_model *model, const qk_bodies *b) {
  return (model->spin1_spin2 ? qk_spin1_spin2(b) : 0) +
         (model->spin_squared ? qk_spin_squared(b) : 0);
}

#endif
