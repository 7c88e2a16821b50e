/* Every key that is not a parameter: the one table that the study reader, the resolved study and
 * its identity, `qkep point`, the help and the C interface come from. */
#ifndef QK_KEYS_H
#define QK_KEYS_H

#include "detector/built_in.h"
#include "physics/model.h"
#include "pipeline/key.h"
#include "response/site.h"
#include "source/parameters.h"

/* Limits that keep every size in a result file far below 2⁶³ bytes. */
#define QK_MOST_POINTS 1e15
#define QK_MOST_SAMPLES 1e12
#define QK_MOST_FREQUENCIES 1e9
#define QK_ALL_LISTED_MODES 0x7f3f1f0f070000 /* byte l has bits 0 to l */

/* ROW(identifier, who takes it, then the other members of its qk_key_info). Words are in the order
 * of the values that they stand for, and rows in the order of the resolved study, so a group's rows
 * stand together. No rule depends on that order. */
/* clang-format off */
#define QK_KEYS(ROW) \
  ROW(NAME, STUDY, "", "name", .type = QK_TYPE_TEXT, \
      .description = "title of the study; by default, the name of its file without the extension") \
  ROW(PARAMETERS, STUDY, "", "parameters", .type = QK_TYPE_GROUP, \
      .description = "the binaries' parameters, each a value, a list or a range") \
  ROW(TABLE, STUDY, "", "table", .type = QK_TYPE_TEXT, \
      .description = "a catalogue with a binary in each row: a file's name, or a group") \
  ROW(METHOD, STUDY, "sampling", "method", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"grid", "random", "sobol", "latin_hypercube"}, \
      .description = "whether ranges are stepped through as a grid, or how they are sampled") \
  ROW(POINTS, STUDY, "sampling", "points", QK_TYPE_WHOLE, .min = 1, .max = QK_MOST_POINTS, \
      .description = "number of draws from the ranges") \
  ROW(SEED, STUDY, "sampling", "seed", QK_TYPE_WHOLE, QK_DEFAULT(1), .max = INFINITY, \
      .description = "seed of the draws, below 2^64") \
  ROW(PN_ORDER, ALL, "model", "pn_order", QK_TYPE_HALVES, QK_DEFAULT(2.5), .max = 4.5, \
      .description = "post-Newtonian order of the orbit; the paper's ends at 2.5, and the resummed one's default is 4.5") \
  ROW(AMPLITUDE_ORDER, ALL, "model", "amplitude_order", QK_TYPE_HALVES, QK_DEFAULT(2), \
      .max = 2, .description = "post-Newtonian order of the amplitude") \
  ROW(SPIN_ORBIT, ALL, "model", "spin_orbit", QK_TYPE_SWITCH, QK_DEFAULT(1), \
      .description = "spin-orbit terms") \
  ROW(SPIN1_SPIN2, ALL, "model", "spin1_spin2", QK_TYPE_SWITCH, QK_DEFAULT(1), \
      .description = "terms in the product of the spins") \
  ROW(SPIN_SQUARED, ALL, "model", "spin_squared", QK_TYPE_SWITCH, QK_DEFAULT(1), \
      .description = "terms in the square of a spin") \
  ROW(AMPLITUDE_TERMS, ALL, "model", "amplitude_terms", QK_TYPE_CHOICE, \
      QK_DEFAULT(1), .choices = {"paper", "complete"}, \
      .description = "whether to add the two 2PN spin terms that the paper lacks") \
  ROW(REFERENCE_ORDER, ALL, "model", "reference_order", QK_TYPE_HALVES, QK_DEFAULT(3), \
      .min = 2.5, .max = 3, .description = "order of the exact orbit's Hamiltonian") \
  ROW(COSMOLOGY, ALL, "model", "cosmology", QK_TYPE_CHOICE, QK_DEFAULT(0), \
      .choices = {"Planck15", "Planck18"}, .added_later = true, \
      .description = "the cosmology that relates redshift and distance") \
  ROW(ORBIT, ALL, "model", "orbit", QK_TYPE_CHOICE, QK_DEFAULT(QK_PAPER_ORBIT), \
      .choices = {"paper", "resummed"}, .added_later = true, \
      .description = "where the elements come from; an inspiral is resummed") \
  ROW(TAILS, ALL, "model", "tails", QK_TYPE_SWITCH, QK_DEFAULT(0), .added_later = true, \
      .description = "tails in the amplitude; an inspiral has them unless told not to") \
  ROW(MERGER, ALL, "model", "merger", QK_TYPE_SWITCH, QK_DEFAULT(0), .added_later = true, \
      .description = "go on through the merger and ringdown of two black holes; it turns on inspiral") \
  ROW(PRECESSION, ALL, "model", "precession", QK_TYPE_SWITCH, QK_DEFAULT(0), QK_NEW_KEY, \
      .description = "let tilted spins and the orbit's plane precess; it turns on the resummed orbit") \
  ROW(SPINS_AT, ALL, "model", "spins_at", QK_TYPE_REAL, QK_POSITIVE, QK_NEW_KEY, .unit = "Hz", \
      .description = "gw_frequency at which precessing spins and the inclination are given, if not at t = 0") \
  ROW(TIME_ORIGIN, ALL, "model", "time_origin", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"peak", "start"}, QK_NEW_KEY, \
      .description = "whether geocent_time is that of the merger's peak (or else the inspiral's end), or that of t = 0") \
  ROW(START_FREQUENCY, ALL, "inspiral", "start_frequency", QK_TYPE_REAL, \
      QK_POSITIVE, .unit = "Hz", .description = "gw_frequency at which the signal starts, if not at t = 0") \
  ROW(START_X, ALL, "inspiral", "start_x", QK_TYPE_REAL, QK_FRACTION, \
      .description = "x at which the signal starts, in place of start_frequency") \
  ROW(STOP_FREQUENCY, ALL, "inspiral", "stop_frequency", QK_TYPE_REAL, \
      QK_POSITIVE, .unit = "Hz", .description = "gw_frequency at which the signal stops, if the model has not ended") \
  ROW(STOP_X, ALL, "inspiral", "stop_x", QK_TYPE_REAL, QK_FRACTION, \
      .description = "x at which the signal stops, in place of stop_frequency") \
  ROW(MARK_FREQUENCIES, ALL, "inspiral", "mark_frequencies", QK_TYPE_REALS, \
      QK_POSITIVE, .unit = "Hz", .description = "gw_frequencies at which to give the eccentricity and the time") \
  ROW(MARK_X, ALL, "inspiral", "mark_x", QK_TYPE_REALS, QK_FRACTION, \
      .description = "values of x at which to give the eccentricity and the time") \
  ROW(MARK_BY, ALL, "inspiral", "mark_by", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"gw", "wen"}, \
      QK_NEW_KEY, .description = "whether mark_frequencies are gw_frequencies or wen_frequencies") \
  ROW(MARK_FRAME, ALL, "inspiral", "mark_frame", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"detector", "source"}, \
      QK_NEW_KEY, .description = "whether mark_frequencies are redshifted, or in the source's own frame") \
  ROW(START, ALL, "inspiral", "start", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"given", "earliest"}, \
      QK_NEW_KEY, .description = "whether detectors and frequency series also get what came before t = 0") \
  ROW(NODES, ALL, "inspiral", "nodes", QK_TYPE_WHOLE, QK_DEFAULT(64), .min = 2, \
      .max = 65536, .description = "nodes along a stored track") \
  ROW(POWER_LOSS, ALL, "frequency", "power_loss", QK_TYPE_REAL, QK_DEFAULT(1e-5), \
      .max = 0.1, .description = "share of the power that a frequency series may leave out") \
  ROW(PHASE_ORIGIN, STUDY | QK_IN_LIBRARY, "frequency", "phase_origin", QK_TYPE_CHOICE, QK_DEFAULT(0), .added_later = true, \
      .choices = {"zero", "end", "peak"}, .description = "whether a frequency series has the phase of t = 0, of the inspiral's end, or of the merger's peak") \
  ROW(DATA_DURATION, LIBRARY, "frequency", "data_duration", QK_TYPE_REAL, .max = INFINITY, .unit = "s", \
      .description = "the start moves back until the signal lasts this long, or with 0 to half its frequency; not past e_t = 0.9") \
  ROW(ANGLE_IS_MEAN_PHASE, LIBRARY, "frequency", "angle_is_mean_phase", QK_TYPE_SWITCH, \
      .description = "whether periastron_angle gives the mean orbital phase at t = 0, as the phases of PyCBC and bilby do") \
  ROW(MIN_FREQUENCY, STUDY, "frequency", "min", QK_TYPE_REAL, QK_DEFAULT(0), .max = INFINITY, .unit = "Hz", \
      .description = "first frequency of a frequency series") \
  ROW(MAX_FREQUENCY, STUDY, "frequency", "max", QK_TYPE_REAL, QK_POSITIVE, .unit = "Hz", .required = "give the last frequency, in Hz", \
      .description = "last frequency, which is included") \
  ROW(FREQUENCY_STEP, STUDY, "frequency", "step", QK_TYPE_REAL, QK_POSITIVE, .unit = "Hz", .required = "give it in Hz", \
      .description = "spacing of the frequencies") \
  ROW(ORBITS, STUDY | QK_IN_LIBRARY, "time", "orbits", QK_TYPE_REAL, QK_POSITIVE, .description = "length of a series in radial periods of t = 0") \
  ROW(SAMPLES_PER_ORBIT, STUDY | QK_IN_LIBRARY, "time", "samples_per_orbit", QK_TYPE_REAL, QK_POSITIVE, \
      .description = "samples in one radial period") \
  ROW(DURATION, STUDY | QK_IN_LIBRARY, "time", "duration", QK_TYPE_REAL, QK_POSITIVE, .unit = "s", \
      .description = "length of a series in seconds; by default, the whole signal") \
  ROW(SAMPLE_RATE, STUDY | QK_IN_LIBRARY, "time", "sample_rate", QK_TYPE_REAL, QK_POSITIVE, .unit = "Hz", .description = "samples in one second") \
  ROW(ALIGN, STUDY | QK_IN_LIBRARY, "time", "align", QK_TYPE_CHOICE, QK_DEFAULT(0), .added_later = true, .choices = {"start", "end", "peak"}, \
      .description = "which end of a series is that of the signal") \
  ROW(AFTER_PEAK, STUDY | QK_IN_LIBRARY, "time", "after_peak", QK_TYPE_REAL, QK_DEFAULT(0), .min = -1e12, .max = 1e12, .unit = "s", QK_NEW_KEY, \
      .description = "with align = peak, how long after the merger's peak (or else the inspiral's end) a series ends") \
  ROW(SAMPLES, LIBRARY, "time", "samples", QK_TYPE_WHOLE, .min = 1, .max = 0x1p53, .description = "length of a series in samples") \
  ROW(TIME_UNIT, LIBRARY, "time", "time_unit", QK_TYPE_CHOICE, .choices = {"M", "s"}, .description = "unit of the times at which a series is asked for") \
  ROW(NOISE, STUDY | QK_IN_LIBRARY, "detector", "noise", QK_TYPE_CHOICE, .choices = {QK_BUILT_IN_NAMES}, \
      .description = "a built-in detector, or a file with a noise curve", .required = "give a built-in detector, such as \"lisa\" or \"et\", or a file") \
  ROW(OBSERVING_TIME, STUDY | QK_IN_LIBRARY, "detector", "observing_time", QK_TYPE_REAL, QK_POSITIVE, .unit = "s", \
      .description = "length of the observation; an inspiral is by default observed to its end, and a fixed orbit needs it") \
  ROW(DETECTOR_ALIGN, STUDY | QK_IN_LIBRARY, "detector", "align", QK_TYPE_CHOICE, QK_DEFAULT(0), QK_NEW_KEY, .needs_group = true, \
      .choices = {"start", "end"}, .description = "which end of the observation is that of the signal") \
  ROW(MINIMUM_FREQUENCY, STUDY | QK_IN_LIBRARY, "detector", "minimum_frequency", QK_TYPE_REAL, .max = INFINITY, .unit = "Hz", \
      .added_later = true, .description = "frequency below which the detector measures nothing") \
  ROW(MAXIMUM_FREQUENCY, STUDY | QK_IN_LIBRARY, "detector", "maximum_frequency", QK_TYPE_REAL, QK_POSITIVE, .unit = "Hz", \
      .added_later = true, .description = "frequency above which the detector measures nothing") \
  ROW(CONFUSION, STUDY | QK_IN_LIBRARY, "detector", "confusion", QK_TYPE_SWITCH, QK_DEFAULT(1), \
      .description = "whether LISA's noise has the Galactic foreground") \
  ROW(SITE, STUDY | QK_IN_LIBRARY, "detector", "site", QK_TYPE_CHOICE, .added_later = true, .choices = {QK_SITE_NAMES}, \
      .description = "where a member of detectors is: a name, or a group of latitude, longitude, x_azimuth and y_azimuth; by default it follows from the detector's name or noise") \
  ROW(FINITE_ARMS, STUDY | QK_IN_LIBRARY, "detector", "finite_arms", QK_TYPE_SWITCH, .added_later = true, \
      .description = "whether its response has the light's travel along the arms; by default only in space and at Cosmic Explorer's sites") \
  ROW(DUTY, STUDY | QK_IN_LIBRARY, "detector", "duty", QK_TYPE_REAL, QK_DEFAULT(1), QK_FRACTION, QK_NEW_KEY, \
      .description = "share of the time for which it is on, for detection probabilities") \
  ROW(OF_ONE_L, LIBRARY, "detector", "of_one_l", QK_TYPE_SWITCH, \
      .description = "whether its curve of S_n is five times the noise of one L, as a study's response = right_angle makes it; each channel then has that L's noise") \
  ROW(DENSITY, STUDY, "detector", "density", QK_TYPE_CHOICE, .choices = {"power", "amplitude"}, \
      .description = "whether a noise file holds a power density in 1/Hz or its square root; a file needs it") \
  ROW(RESPONSE, STUDY, "detector", "response", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"averaged", "right_angle"}, \
      .description = "whether a noise file is already averaged over sky and polarisation, or is the strain noise of one L-shaped interferometer") \
  ROW(NOISE_COLUMN, STUDY, "detector", "column", QK_TYPE_TEXT, .incidental = true, \
      .description = "which of a noise file's densities to read, by heading or by number from 1") \
  ROW(DETECTORS, STUDY, "", "detectors", .type = QK_TYPE_TEXT, \
      .description = "several detectors: a list of names, or a group with the keys of detector for each") \
  ROW(NETWORKS, STUDY, "", "networks", QK_TYPE_TEXT, \
      .description = "named lists of detectors that observe together; by default all of them are the one network all") \
  ROW(REACH_SNR, STUDY | QK_IN_LIBRARY, "reach", "snr", QK_TYPE_REAL, QK_POSITIVE, \
      .description = "the signal-to-noise ratio out to which each detector's reach is found", .required = "give the threshold, such as 8") \
  ROW(TEMPLATE, STUDY, "", "template", .type = QK_TYPE_TEXT, \
      .description = "a group that asks for the mismatch with a changed binary") \
  ROW(FISHER, STUDY, "", "fisher", .type = QK_TYPE_TEXT, \
      .description = "a group that asks for errors from a Fisher matrix") \
  ROW(DETECTION_SNR, STUDY | QK_IN_LIBRARY, "detection", "snr", QK_TYPE_REAL, QK_POSITIVE, .needs_group = true, \
      .description = "the network signal-to-noise ratio above which a binary counts as detected, for detection_probability", .required = "give the threshold, such as 10") \
  ROW(RATE, STUDY, "population", "rate", QK_TYPE_REAL, .min = DBL_MIN, .max = 1e30, \
      .description = "mergers per Gpc^3 of comoving volume and per year, at redshift 0", .required = "give the mergers per Gpc^3 and year at redshift 0") \
  ROW(EVOLUTION, STUDY, "population", "evolution", QK_TYPE_TEXT, \
      .description = "how the rate changes with redshift: a power of 1 + z, by default 0, or \"madau_dickinson\"") \
  ROW(ENERGY_MIN, STUDY | QK_IN_LIBRARY, "energy_spectrum", "min", QK_TYPE_REAL, .min = 1e-20, .max = 1e20, .unit = "Hz", .needs_group = true, \
      .description = "lower edge of the first bin of each binary's energy spectrum", .required = "give it in Hz") \
  ROW(ENERGY_MAX, STUDY | QK_IN_LIBRARY, "energy_spectrum", "max", QK_TYPE_REAL, .min = 1e-20, .max = 1e20, .unit = "Hz", .needs_group = true, \
      .description = "upper edge of its last bin", .required = "give it in Hz") \
  ROW(ENERGY_COUNT, STUDY | QK_IN_LIBRARY, "energy_spectrum", "count", QK_TYPE_WHOLE, .min = 1, .max = 65536, .needs_group = true, \
      .description = "number of its bins, which are even in ln f", .required = "give the number of bins") \
  ROW(FILE, STUDY, "output", "file", QK_TYPE_TEXT, .incidental = true, \
      .description = "the result file; by default, the study's file name with .h5") \
  ROW(STORE, STUDY, "output", "store", QK_TYPE_CHOICES, \
      .choices = {"phasing", "waveform", "reference", "modes", "spectrum", "track", "frequency_series", "stability", "strain"}, \
      .description = "the optional groups of the result to store, in place of the default ones") \
  ROW(PRECISION, STUDY, "output", "precision", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"double", "single"}, \
      .description = "single precision halves the size of the stored series") \
  ROW(MODES, STUDY, "output", "modes", QK_TYPE_MODES, QK_DEFAULT(QK_ALL_LISTED_MODES), \
      .description = "the modes to store, each as [l, m] or by name, with l from 2 to 6") \
  ROW(LINES, STUDY | QK_IN_LIBRARY, "output", "lines", QK_TYPE_WHOLE, QK_DEFAULT(32), .min = 1, .max = 65536, \
      .description = "how many of the strongest lines to give") \
  ROW(SYNC_INTERVAL, STUDY, "output", "sync_interval", QK_TYPE_REAL, QK_DEFAULT(5), .max = INFINITY, .unit = "s", .incidental = true, \
      .description = "time between syncs to disk, and so the most work that a kill loses") \
  ROW(HINTS, STUDY, "output", "hints", QK_TYPE_GROUP, .incidental = true, \
      .description = "a group of hints for MPI-IO, such as striping_factor") \
  ROW(DECAY, LIBRARY | QK_IN_POINT, "", "inspiral", QK_TYPE_SWITCH, QK_DEFAULT(0), .description = "let the orbit decay; so does any key of the group") \
  ROW(MIN, NESTED, QK_RANGE_GROUP, "min", QK_TYPE_REAL, .min = -INFINITY, .max = INFINITY, \
      .description = "lower end of the range") \
  ROW(MAX, NESTED, QK_RANGE_GROUP, "max", QK_TYPE_REAL, .min = -INFINITY, .max = INFINITY, \
      .description = "upper end of the range") \
  ROW(RANGE_COUNT, NESTED, QK_RANGE_GROUP, "count", QK_TYPE_WHOLE, .min = 1, .max = QK_MOST_POINTS, \
      .description = "number of values on a grid, with both ends") \
  ROW(SCALE, NESTED, QK_RANGE_GROUP, "scale", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"linear", "log"}, \
      .description = "whether the values are spread evenly, or evenly in their logarithm") \
  ROW(DISTRIBUTION, NESTED, QK_RANGE_GROUP, "distribution", QK_TYPE_CHOICE, \
      .choices = {"uniform", "log_uniform", "power_law", "normal", "log_normal", "beta", "comoving", "table", "isotropic"}, \
      .description = "what a sampled range is drawn from; it is cut to the range") \
  ROW(INDEX, NESTED, QK_RANGE_GROUP, "index", QK_TYPE_REAL, .min = -1000, .max = 1000, \
      .description = "of a power_law, whose density is the value to this power") \
  ROW(MEAN, NESTED, QK_RANGE_GROUP, "mean", QK_TYPE_REAL, .min = -INFINITY, .max = INFINITY, \
      .description = "of a normal distribution, or of the natural logarithm of a log_normal") \
  ROW(WIDTH, NESTED, QK_RANGE_GROUP, "width", QK_TYPE_REAL, QK_POSITIVE, \
      .description = "standard deviation of a normal distribution, or of the natural logarithm of a log_normal") \
  ROW(ALPHA, NESTED, QK_RANGE_GROUP, "alpha", QK_TYPE_REAL, .min = 0.05, .max = 1e4, \
      .description = "of a beta distribution, whose density is x^(alpha - 1) (1 - x)^(beta - 1)") \
  ROW(BETA, NESTED, QK_RANGE_GROUP, "beta", QK_TYPE_REAL, .min = 0.05, .max = 1e4, \
      .description = "the other shape of a beta distribution") \
  ROW(VALUES, NESTED, QK_RANGE_GROUP, "values", QK_TYPE_REALS, .min = -INFINITY, .max = INFINITY, \
      .description = "rising values at which a table gives its densities; its ends are min and max by default") \
  ROW(DENSITIES, NESTED, QK_RANGE_GROUP, "densities", QK_TYPE_REALS, .min = -INFINITY, .max = INFINITY, \
      .description = "density at each of those values, up to a factor; they are joined by straight lines") \
  ROW(VALUE, NESTED, QK_RANGE_GROUP, "value", .type = QK_TYPE_TEXT, \
      .description = "a value or a list that is to have a unit, in place of min and max") \
  ROW(UNIT, NESTED, QK_RANGE_GROUP, "unit", .type = QK_TYPE_TEXT, \
      .description = "unit of the numbers given") \
  ROW(TABLE_FILE, NESTED, QK_TABLE_GROUP, "file", .type = QK_TYPE_TEXT, \
      .description = "the catalogue, relative to the study") \
  ROW(TABLE_GROUP, NESTED, QK_TABLE_GROUP, "group", .type = QK_TYPE_TEXT, \
      .description = "the HDF5 group whose datasets are the columns") \
  ROW(TABLE_DATASET, NESTED, QK_TABLE_GROUP, "dataset", .type = QK_TYPE_TEXT, \
      .description = "the compound HDF5 dataset that is the table") \
  ROW(COLUMNS, NESTED, QK_TABLE_GROUP, "columns", .type = QK_TYPE_GROUP, \
      .description = "the parameters to read, each with the heading or number of its column") \
  ROW(KEEP, NESTED, QK_TABLE_GROUP, "keep", .type = QK_TYPE_TEXT, \
      .description = "up to 32 columns to copy into the result") \
  ROW(MISSING, NESTED, QK_TABLE_GROUP, "missing", QK_TYPE_CHOICE, QK_DEFAULT(0), .choices = {"refuse", "skip"}, \
      .description = "whether a row with a gap refuses the table, or stays with the status missing_input") \
  ROW(INVALID, NESTED, QK_TABLE_GROUP, "invalid", QK_TYPE_CHOICE, QK_DEFAULT(0), .added_later = true, .choices = {"refuse", "skip"}, \
      .description = "whether a row with a value out of range refuses the table, or stays with the status invalid_input") \
  ROW(COLUMN, NESTED, QK_COLUMN_GROUP, "column", .type = QK_TYPE_TEXT, \
      .description = "heading of the column, or its number from 1") \
  ROW(COLUMN_UNIT, NESTED, QK_COLUMN_GROUP, "unit", .type = QK_TYPE_TEXT, \
      .description = "unit of the column's values")

#define QK_KEY_ENUMERATOR(identifier, ...) QK_KEY_##identifier,
typedef enum { QK_KEYS(QK_KEY_ENUMERATOR) QK_KEY_COUNT } qk_key;
/* clang-format on */

/* The groups of the keys in a parameter's range, a table and a column. No study can spell them. */
#define QK_RANGE_GROUP "a range"
#define QK_TABLE_GROUP "the table's group"
#define QK_COLUMN_GROUP "a column's group"

extern const qk_key_info qk_keys[QK_KEY_COUNT];

/* The key of this name or path (see qk_key_is_called), among those that `taker` takes; QK_KEY_COUNT
 * if there is none. */
qk_key qk_key_for(unsigned taker, const char *name);

/* The first key of the group from `key` on; QK_KEY_COUNT if there is none. */
qk_key qk_next_key(const char *group, qk_key key);

/* A loop over the keys of a group, in the table's order. */
// NOLINTBEGIN(bugprone-macro-parentheses): `key` is declared here
#define QK_FOR_EACH_KEY(key, group)                                                                \
  for (qk_key key = qk_next_key(group, 0); key < QK_KEY_COUNT; key = qk_next_key(group, key + 1))
// NOLINTEND(bugprone-macro-parentheses)

/* The values that a user has given to keys. Starts as zeros. */
typedef struct {
  bool given[QK_KEY_COUNT];
  double value[QK_KEY_COUNT];  /* 0 unless it is given; of a list, its length */
  double marks[QK_MOST_MARKS]; /* the one list: mark_frequencies or mark_x */
  bool has_inspiral_key;       /* some key of the group `inspiral` is given */
} qk_key_values;

/* Sets a value that has passed qk_key_check. */
void qk_set(qk_key_values *keys, qk_key key, double value);

/* Checks a list's values and sets them. The message does not name the key. */
bool qk_set_list(qk_key_values *keys, qk_key key, const double *values, size_t count,
                 qk_error *error);

/* The key's value as given or else by default, which may depend on other keys; 0 if it has neither.
 */
double qk_setting(const qk_key_values *keys, qk_key key);

/* The first key of the group that is given; QK_KEY_COUNT if there is none. */
qk_key qk_first_given(const qk_key_values *keys, const char *group);

/* Why settings were refused, and which of them is at fault. The message does not say where. */
typedef struct {
  qk_error *error;
  qk_key key;
  const char *detector;        /* the member of `detectors` whose key it is; else NULL */
  qk_parameter_set parameters; /* any that do not fit the key, for when it is at its default */
  bool names_key;              /* the message itself begins with the key's name */
} qk_fault;

/* Both are false, for `return QK_FAULT(fault, key, format, ...)`. */
#define QK_FAULT(fault, culprit, ...)                                                              \
  ((fault)->key = (culprit), QK_FAIL((fault)->error, __VA_ARGS__))
#define QK_MISSING(fault, culprit, advice)                                                         \
  ((fault)->names_key = true,                                                                      \
   QK_FAULT(fault, culprit, "%s is missing: %s", qk_keys[culprit].name, advice))

#define QK_NEEDS_INSPIRAL_TEXT "needs an inspiral group (outside a study, inspiral=true)"

/* Begins the message with the key's path, for callers who have no file and line to point to. */
void qk_fault_name(const qk_fault *fault);

/* Whether the keys of `model` and `inspiral` fit each other and the parameters that are given. */
bool qk_model_check(const qk_key_values *keys, qk_parameter_set given, qk_fault *fault);

qk_model qk_model_of(const qk_key_values *keys);

#define QK_DEFAULT_MODEL qk_model_of(&(qk_key_values){0})

#endif
