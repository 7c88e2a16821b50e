#include "api/options.h"

#include "binary/window.h"

#include <string.h>

/* clang-format off */
const qk_key_info qk_option_keys[QK_OPTION_COUNT] = {
  {"time", "sample_rate", QK_TYPE_REAL, QK_POSITIVE, .description = "samples a second"},
  {"time", "duration", QK_TYPE_REAL, QK_POSITIVE, .description = "length of a series in seconds; by default, the whole inspiral"},
  {"time", "samples_per_orbit", QK_TYPE_REAL, QK_POSITIVE, .description = "samples in a radial period of t = 0"},
  {"time", "orbits", QK_TYPE_REAL, QK_POSITIVE, .description = "length of a series in those periods"},
  {"time", "samples", QK_TYPE_WHOLE, .min = 1, .max = 0x1p53, .description = "length of a series in samples"},
  {"time", "align", QK_TYPE_CHOICE, .choices = {"start", "end"}, .description = "which end of a series is that of the signal"},
  {"time", "time_unit", QK_TYPE_CHOICE, .choices = {"M", "s"}, .description = "of the times at which a series is asked for"},
  {"frequency", "phase_origin", QK_TYPE_CHOICE, .choices = {"zero", "end"}, .description = "whether a frequency series has the phase of t = 0, or of the inspiral's end"},
  {"detector", "noise", QK_TYPE_CHOICE, .choices = {"lisa"}, .description = "the detector's sensitivity"},
  {"detector", "observing_time", QK_TYPE_REAL, QK_POSITIVE, .description = "in seconds; an inspiral is by default observed to its end"},
  {"detector", "confusion", QK_TYPE_SWITCH, QK_DEFAULT(1), .description = "whether LISA's noise has the Galactic foreground"},
  {"output", "lines", QK_TYPE_WHOLE, QK_DEFAULT(32), .min = 1, .max = 65536, .description = "how many of the strongest lines to give"},
};
/* clang-format on */

qk_option qk_option_named(const char *name) {
  const char *dot = strchr(name, '.');
  for (qk_option option = 0; option < QK_OPTION_COUNT; option++) {
    const qk_key_info *key = &qk_option_keys[option];
    if (dot ? name + strlen(key->group) == dot && strstr(name, key->group) == name &&
                  strcmp(dot + 1, key->name) == 0
            : strcmp(name, key->name) == 0)
      return option;
  }
  return QK_OPTION_COUNT;
}

static bool check_time(const qk_options *options, bool decay, bool has_mass, qk_error *error) {
  const bool *given = options->given;
  const int lengths =
      given[QK_OPTION_DURATION] + given[QK_OPTION_ORBITS] + given[QK_OPTION_SAMPLES];
  if ((given[QK_OPTION_SAMPLE_RATE] || given[QK_OPTION_DURATION]) &&
      (given[QK_OPTION_SAMPLES_PER_ORBIT] || given[QK_OPTION_ORBITS]))
    return QK_FAIL(error, "orbits and seconds cannot be mixed: give orbits and samples_per_orbit, "
                          "or duration and sample_rate");
  if (qk_times_are_seconds(options) && !has_mass)
    return QK_FAIL(error, "times in seconds need a mass: add one, or give them in M");
  if (!qk_has_grid(options))
    return !(lengths || given[QK_OPTION_ALIGN]) ||
           QK_FAIL(error,
                   "a series with a length or an alignment needs sample_rate or samples_per_orbit");
  if (given[QK_OPTION_SAMPLE_RATE] && !has_mass)
    return QK_FAIL(error,
                   "sample_rate: is in Hz, which needs a mass: add one, or give samples_per_orbit");
  if (lengths > 1)
    return QK_FAIL(error, "samples: cannot go with duration or orbits: give one of them");
  if (!decay && qk_options_grid(options).align_end)
    return QK_FAIL(error, "align: \"end\" needs an inspiral: a fixed orbit has no end");
  return decay || lengths ||
         QK_FAIL(error, "an orbit that does not decay has no end: give duration or orbits");
}

static bool check_detector(const qk_options *options, bool decay, qk_parameter_set parameters,
                           qk_error *error) {
  const bool *given = options->given;
  if (!given[QK_OPTION_NOISE])
    return !(given[QK_OPTION_OBSERVING_TIME] || given[QK_OPTION_CONFUSION]) ||
           QK_FAIL(error, "observing_time and confusion need noise: give \"lisa\" or a curve");
  if (options->has_curve && given[QK_OPTION_CONFUSION] && options->value[QK_OPTION_CONFUSION] != 0)
    return QK_FAIL(error, "confusion: applies only to noise = \"lisa\": a curve is used as it is");
  if (!(parameters & QK_DISTANCES))
    return QK_FAIL(error, "noise: a detector needs a mass, and luminosity_distance or redshift");
  return decay || given[QK_OPTION_OBSERVING_TIME] ||
         QK_FAIL(error, "noise: an orbit that does not decay needs observing_time, in seconds");
}

bool qk_options_check(const qk_options *options, const qk_model *model, qk_parameter_set given,
                      qk_error *error) {
  return check_time(options, model->decay, given & QK_PHYSICAL_MASSES, error) &&
         check_detector(options, model->decay, given, error);
}

qk_time qk_options_grid(const qk_options *options) {
  return (qk_time){.samples_per_orbit = options->value[QK_OPTION_SAMPLES_PER_ORBIT],
                   .sample_rate = options->value[QK_OPTION_SAMPLE_RATE],
                   .align_end = options->value[QK_OPTION_ALIGN] != 0};
}

double qk_options_samples(const qk_options *options, qk_record *record) {
  const double *v = options->value;
  if (options->given[QK_OPTION_SAMPLES])
    return v[QK_OPTION_SAMPLES];
  if (options->given[QK_OPTION_DURATION] || options->given[QK_OPTION_ORBITS]) {
    const double asked = v[QK_OPTION_DURATION] * v[QK_OPTION_SAMPLE_RATE] +
                         v[QK_OPTION_ORBITS] * v[QK_OPTION_SAMPLES_PER_ORBIT];
    return fmax(1, ceil(asked * (1 - 4 * DBL_EPSILON))); /* 1.1 × 100 means 110 */
  }
  const qk_time grid = qk_options_grid(options);
  qk_set_step(&grid, record);
  const double signal = record->inspiral.end.t - record->inspiral.start.t;
  if (grid.align_end) /* one more would lie before the signal */
    return fmax(1, floor(signal / record->step));
  const double samples = fmax(1, ceil(signal / record->step));
  return samples + (samples * record->step < signal);
}
