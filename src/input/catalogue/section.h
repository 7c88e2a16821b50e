/* A section is a run of a catalogue's rows that one rank checks, with a summary of what it found.
 * It holds no pointers, so it can be sent to the root. */
#ifndef QK_SECTION_H
#define QK_SECTION_H

#include "catalogue/catalogue.h"
#include "catalogue/table_readers.h"

enum { QK_MOST_PARTS = 32 };

/* The number of rows to aim at. It is half of what a section can hold, as sections are sized in
 * bytes, and later rows may be shorter. */
enum { QK_SECTION_ROWS = QK_MOST_PARTS * QK_PART_ROWS / 2 };

typedef struct {
  double least[QK_PARAMETER_COUNT], most[QK_PARAMETER_COUNT];
} qk_extremes;

typedef struct {
  uint64_t gapped_rows, invalid_rows;
  qk_error first_fault; /* of the invalid rows */
  size_t name_width;
  qk_extremes extremes; /* gaps have no part in them; NaN where there is nothing else */
  qk_kept_survey kept[QK_MOST_KEPT];
} qk_findings;

struct qk_section {
  size_t part_count; /* 0 if it has no rows, or they could not be read */
  qk_part parts[QK_MOST_PARTS];
  qk_place end;            /* right after the last row */
  uint64_t last_row_start; /* as a position */
  qk_text_conventions conventions;
  qk_findings findings;
};

/* The findings before any row is read. */
qk_findings qk_no_findings(void);
void qk_findings_add(qk_findings *findings, const qk_findings *later, size_t kept_count);

/* Reads on through the first row that starts at or past the position `boundary`, or until the
 * section is full or the catalogue has ended. */
bool qk_section_read(qk_catalogue *catalogue, uint64_t boundary, qk_section *section,
                     qk_error *error);

/* Reads section k of a division without reading the rows above it. Its start is a guess, as it may
 * fall within a quoted cell, so it is valid only if it starts where the one before it ends. Its
 * line and row numbers are known only up to a constant, unless the file numbers its rows. A fault
 * leaves it empty. */
void qk_section_guess(qk_catalogue *catalogue, const qk_division *division, int k,
                      qk_section *section);

#endif
