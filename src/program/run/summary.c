#include "run/summary.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void print_counts(const char *heading, const qk_status_info *statuses,
                         const uint64_t *counts, int count) {
  (void)printf("%s\n", heading);
  for (int code = 0; code < count; code++)
    if (counts[code] > 0 && statuses[code].name)
      (void)printf("  %-24s %12" PRIu64 "  %s\n", statuses[code].name, counts[code],
                   statuses[code].meaning);
}

bool qk_print_summary(const qk_reader *reader, qk_error *error) {
  qk_tally tally;
  if (!qk_reader_tally(reader, &tally, error))
    return false;
  const uint64_t done = reader->points - tally.points[QK_NOT_COMPUTED];
  (void)printf("%" PRIu64 " of %" PRIu64 " points are done%s\n", done, reader->points,
               done == reader->points ? "." : "; `qkep run --resume` continues.");
  print_counts("Points by status:", qk_statuses, tally.points, QK_STATUS_COUNT);
  if (tally.has_reference)
    print_counts("Exact orbits:", qk_part_statuses, tally.references, QK_PART_STATUS_COUNT);
  if (tally.references[QK_PART_OK] > 0)
    (void)printf("  |advance_error|: median %.3g, worst %.3g\n", tally.median_error,
                 tally.worst_error);
  if (tally.has_spectrum)
    print_counts("Spectra:", qk_part_statuses, tally.spectra, QK_PART_STATUS_COUNT);
  if (tally.has_detector)
    (void)printf("  %-24s %12" PRIu64 "  lines would drift by more than a frequency bin\n",
                 "drifting", tally.drifting);
  return true;
}

void qk_print_notes(const char *notes) {
  while (*notes) {
    const size_t length = strcspn(notes, "\n");
    (void)fprintf(stderr, "qkep: note: %.*s\n", (int)length, notes);
    notes += length + (notes[length] == '\n');
  }
}
