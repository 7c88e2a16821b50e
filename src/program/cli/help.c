/* Prints `qkep --help`, whose lists come from the library's tables. */
#include "cli/commands.h"
#include "pipeline/columns.h"
#include "pipeline/neighbour_columns.h"

#include <stdio.h>
#include <string.h>

static const char usage[] =
    "Surveys of eccentric compact binaries.\n"
    "\n"
    "Usage:\n"
    "  [mpirun -n N] qkep run STUDY [options]  compute a study into one HDF5 file\n"
    "  qkep check STUDY                        points, file size and time; writes nothing\n"
    "  qkep point KEY=VALUE... [--json]        one binary, from the parameters and keys below\n"
    "             [--stability]                also say whether its aligned spins are stable\n"
    "  qkep info FILE                          contents, progress and origin of a result\n"
    "  qkep --help | --version\n"
    "\n"
    "Options of run:\n"
    "  -o, --output FILE  the result file, in place of the study's output.file\n"
    "  --resume           continue FILE, or start it if there is none\n"
    "  --overwrite        replace FILE\n"
    "  --max-time TIME    stop cleanly after 90s, 30m, 12h, 2d or [D-]HH:MM:SS\n"
    "  -q, --quiet        no progress and no summary\n"
    "\n"
    "Exit status: 0 done; 1 failed while running, or too little time for one point;\n"
    "2 bad command or input, nothing written;\n"
    "75 stopped early by --max-time, SIGUSR1, SIGTERM or SIGINT, and --resume continues.\n"
    "QKEP_SIMD=scalar|portable|avx2|avx512 overrides the choice of kernel.\n"
    "\n"
    "Example: qkep point mass_1=36 mass_2=29 chi_1=0.3 eccentricity=0.4 x=0.01\n"
    "There a parameter may have a unit, as in inclination=30deg or semi_major_axis=0.1AU.\n"
    "The manual's reference.md lists all keys of a study, and study-file.md explains them.\n"
    "\n"
    "Parameters (give two masses or one ratio, and one size; G = c = 1, M is the total mass):\n";

static void print_model_keys(void) {
  (void)puts("\nKeys of the model (qkep point needs no prefix; orders go in halves):");
  for (const qk_key_info *key = qk_keys; key < qk_keys + QK_KEY_COUNT; key++) {
    if (!(key->taken & QK_IN_POINT))
      continue;
    (void)printf("  %s%s%-*s %-22s %s", key->group, *key->group ? "." : "",
                 26 - (int)strlen(key->group) - !!*key->group, key->name, qk_key_range(key).text,
                 key->description);
    if (key->has_default)
      (void)printf(" (default %s)", qk_key_shown(key, key->fallback).text);
    (void)putchar('\n');
  }
}

static void print_detectors(void) {
  (void)puts(
      "\nDetectors (they need a mass, and a distance or redshift):\n"
      "  noise=NAME or FILE         one detector; a file needs density=power or amplitude, and\n"
      "                             takes response=right_angle or averaged, and column\n"
      "  observing_time=4yr         from the signal's start, or with align=end up to its end\n"
      "  detectors=NAME,NAME...     several, for an inspiral; detectors.NAME.KEY=VALUE sets one's "
      "key\n"
      "  reach_snr=8                the redshift out to which each has this signal-to-noise ratio");
  for (int k = 0; k < QK_BUILT_IN_COUNT; k++)
    (void)printf("    %-24s %s\n", qk_built_in_names[k], qk_built_ins[k].source);
}

static void print_questions(void) {
  (void)puts(
      "\nMismatches and errors (they need an inspiral, and noise):\n"
      "  template.KEY=VALUE         the mismatch with this point, but for a parameter or "
      "model key\n"
      "  fit=NAME,NAME...           parameters of the template that a local search adjusts\n"
      "  fisher=NAME,NAME...        errors of these parameters, by the Fisher matrix\n"
      "  prior.NAME=WIDTH           a Gaussian prior on one of those\n"
      "  fisher.at_frequency=HZ     the gw_frequency at which they are varied, and not t = 0\n"
      "  template.at_frequency=HZ   the same for the template");
}

void qk_print_help(void) {
  (void)fputs(usage, stdout);
  for (int p = 0; p < QK_PARAMETER_COUNT; p++) {
    const qk_parameter_info *info = &qk_parameters[p];
    (void)printf("  %-21s %-5s %-12s %s", info->name,
                 strcmp(info->unit, "1") != 0 ? info->unit : "", info->range, info->description);
    if (!isnan(info->fallback))
      (void)printf(" (default %g)", info->fallback);
    (void)putchar('\n');
  }
  print_model_keys();
  print_detectors();
  print_questions();
  (void)puts("\nResults (a strain is R h / M, unless a distance or redshift is given):");
  qk_column columns[QK_MAX_COLUMNS];
  const qk_parameter_list example = {.count = 1, .of = {QK_CHIRP_MASS}};
  size_t count = qk_columns_for(0, ~0U, columns);
  count += qk_neighbour_columns(
      &(qk_neighbour_requests){true, true, {.fit = example}, .fisher = {.parameters = example}},
      columns + count);
  for (size_t k = 0; k < count; k++) {
    const qk_column *column = &columns[k];
    if (strcmp(column->group, "parameters") != 0)
      (void)printf("  %s/%-*s %-8s %s\n", column->group, 30 - (int)strlen(column->group),
                   column->name, strcmp(column->unit, "1") != 0 ? column->unit : "",
                   column->description);
  }
  (void)printf("  %-31s %-8s %s\n", "modes/h_2_0 ... h_6_6", "M/R",
               qk_mode_column(0, 2, 2).description);
  (void)printf("  %-31s %-8s %s\n", "modes/h_2_m1 ... h_6_m6", "M/R",
               "those of negative m, with precession");
}
