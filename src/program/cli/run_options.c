/* The options of `qkep run`. */
#include "cli/commands.h"

#include <ctype.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* [D-]HH:MM:SS. Two fields are refused: Slurm reads them as minutes and seconds, and others do not.
 */
static double clock_seconds(const char *text) {
  static const char ends[] = {'-', ':', ':', '\0'};
  static const double units[] = {86400, 3600, 60, 1};
  double seconds = 0;
  for (int field = strchr(text, '-') ? 0 : 1; field < 4; field++) {
    char *end = NULL;
    const double value = isdigit((unsigned char)*text) ? (double)strtoul(text, &end, 10) : NAN;
    if (!end || *end != ends[field] || (field >= 2 && value >= 60))
      return NAN;
    seconds += value * units[field];
    text = end + 1;
  }
  return seconds;
}

/* NaN if it is not a time. A bare number is refused, since Slurm would mean minutes by it. */
static double seconds_in(const char *text) {
  static const char letters[] = "smhd";
  static const double units[] = {1, 60, 3600, 86400};
  if (strchr(text, ':'))
    return clock_seconds(text);
  char *end = NULL;
  const double value = strtod(text, &end);
  const char *letter =
      end != text && end[0] && !end[1] ? strchr(letters, tolower((unsigned char)end[0])) : NULL;
  return letter ? value * units[letter - letters] : NAN;
}

static bool parse(int count, char **words, qk_run_options *options, qk_error *error) {
  static const struct option known[] = {
      {"output", required_argument, NULL, 'o'}, {"resume", no_argument, NULL, 'R'},
      {"overwrite", no_argument, NULL, 'W'},    {"max-time", required_argument, NULL, 'T'},
      {"quiet", no_argument, NULL, 'q'},        {0}};
  char **argv = words - 1; /* getopt passes over the first word, here "run" */
  for (int option = 0; (option = getopt_long(count + 1, argv, ":o:q", known, NULL)) != -1;) {
    if (option == '?' || option == ':')
      return QK_FAIL(error, "%s %s; see qkep --help",
                     option == '?' ? "unknown option" : "no value after", argv[optind - 1]);
    options->resume |= option == 'R';
    options->overwrite |= option == 'W';
    options->quiet |= option == 'q';
    if (option == 'o')
      options->output_path = optarg;
    if (option == 'T')
      options->max_seconds = seconds_in(optarg);
    if (!(options->max_seconds > 0))
      return QK_FAIL(error, "--max-time %s: expected a time such as 90s, 30m, 12h or HH:MM:SS",
                     optarg);
  }
  if (options->resume && options->overwrite)
    return QK_FAIL(error, "--resume and --overwrite exclude each other");
  if (options->output_path && !options->output_path[0])
    return QK_FAIL(error, "-o: the file name is empty");
  options->study_path = argv[optind];
  return optind == count ||
         QK_FAIL(error, "usage: qkep run STUDY [options], with one study; see qkep --help");
}

qk_exit qk_command_run(int count, char **words, qk_error *error) {
  qk_run_options options = {.max_seconds = INFINITY};
  return parse(count, words, &options, error) ? qk_run(&options) : QK_EXIT_BAD_INPUT;
}
