/* The summary of a result file: a table of what to count, and its printing. */
#include "run/summary.h"

#include "forecast/long_observation.h"
#include "orbit/inspiral.h"
#include "pipeline/neighbour_settings.h"
#include "result/tally.h"
#include "run/plain.h"
#include "source/merger.h"
#include "text/span.h"

#include <inttypes.h>
#include <string.h>

#define STARTS_IN_BAND                                                                             \
  "the signal starts inside the band, so the snr is too low; if the binary existed before t = 0, " \
  "add inspiral = { start = \"earliest\"; }"

/* The summary after the points' statuses, in order. A row shows where the file has its column. */
static const qk_tally_row rows[] = {
    {"Exact orbits:", "reference/status", QK_TALLY_BY_VALUE, .values = qk_part_statuses,
     .value_count = QK_PART_STATUS_COUNT},
    {"|advance_error|", "reference/advance_error", QK_TALLY_SIZES, .where_ok = "reference/status"},
    {"Spectra:", "spectrum/status", QK_TALLY_BY_VALUE, .values = qk_part_statuses,
     .value_count = QK_PART_STATUS_COUNT},
    {"drifting", "spectrum/drifting", QK_TALLY_FLAG,
     .meaning = "lines would drift by more than a frequency bin"},
    {"outside_curve", "spectrum/snr", QK_TALLY_EQUAL, .threshold = 0,
     .meaning = "no line lies within the detector's curve, so the snr is 0",
     .where_ok = "spectrum/status"},
    {"Inspirals end by:", "inspiral/end_reason", QK_TALLY_BY_VALUE, .values = qk_end_reasons,
     .value_count = QK_END_COUNT},
    {"rapid_decay", "inspiral/decay_per_orbit", QK_TALLY_ABOVE, .threshold = QK_RAPID_DECAY,
     .meaning = "decay_per_orbit is over 0.1, so averaging over an orbit is doubtful"},
    {"cut_short", "time/cut_short", QK_TALLY_FLAG,
     .meaning = "the time series stops before the signal ends"},
    {"above_nyquist", "time/above_nyquist", QK_TALLY_FLAG,
     .meaning = "the (2,2) frequency passes the Nyquist frequency"},
    {"Mergers:", "merger/merger_status", QK_TALLY_BY_VALUE, .values = qk_part_statuses,
     .value_count = QK_PART_STATUS_COUNT},
    {"eccentric_plunge", "inspiral/end_eccentricity", QK_TALLY_ABOVE,
     .threshold = QK_ECCENTRIC_PLUNGE,
     .meaning = "end_eccentricity is over 0.08, where the merger is less accurate",
     .where_ok = "merger/merger_status"},
    {"Precessing spins:", "precession/precession_status", QK_TALLY_BY_VALUE,
     .values = qk_part_statuses, .value_count = QK_PART_STATUS_COUNT},
    {"unstable_spins", "stability/unstable", QK_TALLY_FLAG,
     .meaning = "small tilts of the aligned spins would grow, at t = 0 or later"},
    {"Signal-to-noise ratios:", "inspiral/snr_status", QK_TALLY_BY_VALUE,
     .values = qk_part_statuses, .value_count = QK_PART_STATUS_COUNT},
    {"outside_curve", "inspiral/snr", QK_TALLY_EQUAL, .threshold = 0,
     .meaning = "no line enters the detector's curve, so the snr is 0"},
    {"lower_bound", "inspiral/snr_is_lower_bound", QK_TALLY_FLAG,
     .meaning = "the signal ends inside the detector's band without a merger, so the snr is too "
                "low; for black holes, add model = { merger = true; }"},
    {"starts_in_band", "inspiral/starts_in_band", QK_TALLY_FLAG, .meaning = STARTS_IN_BAND},
    {"long_observation", "inspiral/long_observation", QK_TALLY_FLAG,
     .meaning = QK_LONG_OBSERVATION},
    {"Templates:", "template/template_status", QK_TALLY_BY_VALUE, .values = qk_template_statuses,
     .value_count = QK_TEMPLATE_STATUS_COUNT},
    {"mismatch", "template/mismatch", QK_TALLY_SIZES, .where_ok = "template/template_status"},
    {"Fisher matrices:", "fisher/fisher_status", QK_TALLY_BY_VALUE, .values = qk_fisher_statuses,
     .value_count = QK_FISHER_STATUS_COUNT},
};
enum { ROW_COUNT = sizeof rows / sizeof rows[0] };

static void print_count(const char *name, uint64_t count, const char *meaning) {
  (void)printf("  %-24s %12" PRIu64 "  %s\n", name, count, meaning);
}

static void print_values(const char *heading, const qk_status_info *values, int value_count,
                         const qk_tally *tally) {
  (void)puts(heading);
  for (int code = 0; code < value_count; code++)
    if (tally->by_value[code] > 0)
      print_count(values[code].name, tally->by_value[code], values[code].meaning);
}

static void print_row(const qk_tally_row *row, const qk_tally *tally) {
  if (row->kind == QK_TALLY_BY_VALUE)
    print_values(row->label, row->values, row->value_count, tally);
  else if (row->kind != QK_TALLY_SIZES)
    print_count(row->label, tally->count, row->meaning);
  else if (tally->count > 0)
    (void)printf("  %s: median %.3g, worst %.3g\n", row->label, tally->median, tally->largest);
}

bool qk_print_summary(const qk_reader *reader, qk_error *error) {
  qk_instruments instruments;
  qk_mark_scale marks;
  if (!qk_reader_instruments(reader, &instruments) || !qk_reader_mark_scale(reader, &marks))
    return qk_reader_damaged(reader->path, error);
  enum { MOST_ROWS = ROW_COUNT + QK_MOST_MARKS + 5 * QK_MOST_INSTRUMENTS };
  qk_tally_row all[MOST_ROWS];
  char headings[MOST_ROWS][QK_INSTRUMENT_NAME_SIZE + 32];
  memcpy(all, rows, sizeof rows);
  size_t count = ROW_COUNT;
  for (size_t k = 0; k < marks.count; k++, count++) {
    (void)snprintf(headings[count], sizeof headings[count],
                   marks.in_hertz ? "Mark at %g Hz:" : "Mark at x = %g:", marks.values[k]);
    all[count] = (qk_tally_row){headings[count],      "inspiral/mark_status", QK_TALLY_BY_VALUE,
                                QK_PART_STATUS_COUNT, qk_part_statuses,       .index = k};
  }
  for (size_t k = 0; k < instruments.count; k++, count += 5) {
    (void)snprintf(headings[count], sizeof headings[count], "Detector %s:", instruments.names[k]);
    qk_make_printable(headings[count]);
    all[count] =
        (qk_tally_row){headings[count],           "detection/detection_status", QK_TALLY_BY_VALUE,
                       QK_DETECTION_STATUS_COUNT, qk_detection_statuses,        .index = k};
    all[count + 1] = (qk_tally_row){"starts_in_band", "detection/starts_in_band", QK_TALLY_FLAG,
                                    .meaning = STARTS_IN_BAND, .index = k};
    all[count + 2] = (qk_tally_row){"long_observation", "detection/long_observation", QK_TALLY_FLAG,
                                    .meaning = QK_LONG_OBSERVATION, .index = k};
    all[count + 3] =
        (qk_tally_row){"drifting", "detection/detector_drifting", QK_TALLY_FLAG,
                       .meaning = "lines would drift by more than a frequency bin", .index = k};
    (void)snprintf(headings[count + 4], sizeof headings[count],
                   "Detector %s, at the position:", instruments.names[k]);
    qk_make_printable(headings[count + 4]);
    all[count + 4] =
        (qk_tally_row){headings[count + 4],       "detection/optimal_status", QK_TALLY_BY_VALUE,
                       QK_DETECTION_STATUS_COUNT, qk_detection_statuses,      .index = k};
  }
  qk_tally points;
  qk_tally tallies[MOST_ROWS];
  if (!qk_tally_file(reader, all, count, &points, tallies, error))
    return false;
  const uint64_t damaged = points.by_value[QK_DAMAGED];
  const uint64_t done = reader->points - points.by_value[QK_NOT_COMPUTED] - damaged;
  (void)printf("%" PRIu64 " of %" PRIu64 " points are done%s\n", done, reader->points,
               done == reader->points ? "." : "; `qkep run --resume` continues.");
  print_values("Points by status:", qk_statuses, QK_STATUS_COUNT, &points);
  if (damaged > 0)
    print_count("damaged", damaged, "the status is unknown, or does not fit the point's data");
  for (size_t r = 0; r < count; r++)
    if (tallies[r].present)
      print_row(&all[r], &tallies[r]);
  return true;
}

void qk_print_notes(const char *notes) {
  while (*notes) {
    const size_t length = strcspn(notes, "\n");
    qk_print_plain(stderr, "qkep: note: %.*s\n", (int)length, notes);
    notes += length + (notes[length] == '\n');
  }
}
