/* Reads a result file on one process, without MPI. A job may be writing it meanwhile. */
#ifndef QK_READER_H
#define QK_READER_H

#include "base/error.h"
#include "physics/status.h"

#include <stdint.h>

typedef struct {
  int64_t file; /* an HDF5 identifier */
  const char *path;
  uint64_t points;
} qk_reader;

/* Refuses what is not a result, or is one of a later format. */
bool qk_reader_open(const char *path, qk_reader *reader, qk_error *error);
void qk_reader_close(qk_reader *reader);

/* A root attribute of any type, as text to be freed. NULL on failure. */
char *qk_reader_attribute(const qk_reader *reader, const char *name, qk_error *error);

/* The number of points before the first that is not computed. */
bool qk_reader_done_prefix(const qk_reader *reader, uint64_t *count, qk_error *error);

typedef struct {
  const char *path;
  const char *unit;
  uint64_t length, width; /* width is 0 in one dimension */
} qk_dataset_info;

/* Calls `visit` for each dataset, in order of their paths. */
bool qk_reader_list(const qk_reader *reader, void (*visit)(const qk_dataset_info *, void *),
                    void *context, qk_error *error);

typedef struct {
  uint64_t points[QK_STATUS_COUNT];
  /* These count finished points only. */
  bool has_reference, has_spectrum, has_detector;
  uint64_t references[QK_PART_STATUS_COUNT], spectra[QK_PART_STATUS_COUNT];
  uint64_t drifting;
  double median_error, worst_error; /* of |advance_error|; the median to 1 part in 4000 */
} qk_tally;

bool qk_reader_tally(const qk_reader *reader, qk_tally *tally, qk_error *error);

#endif
