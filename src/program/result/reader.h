/* Reads a result file on one process, without MPI. A job may be writing it meanwhile. */
#ifndef QK_READER_H
#define QK_READER_H

#include "base/error.h"
#include "forecast/detection.h"

#include <stddef.h>
#include <stdint.h>

typedef struct {
  int64_t file; /* an HDF5 identifier */
  const char *path;
  uint64_t points;
} qk_reader;

/* Opens the file. It refuses one that is not a result, or has another format version. The path
 * must outlive the reader. */
bool qk_reader_open(const char *path, qk_reader *reader, qk_error *error);
void qk_reader_close(qk_reader *reader);

/* Sets a message that the file is damaged, with HDF5's reason and what can be done, and returns
 * false. */
bool qk_reader_damaged(const char *path, qk_error *error);

/* Whether the file has this dataset or group, or this root attribute. Both are also true if HDF5
 * fails, so that the read which follows reports the damage. */
bool qk_reader_has(const qk_reader *reader, const char *path);
bool qk_reader_has_attribute(const qk_reader *reader, const char *name);

/* A root attribute, as text to be freed. A number is written to six digits. NULL on failure. */
char *qk_reader_attribute(const qk_reader *reader, const char *name, qk_error *error);

/* The same for an attribute that older files lack: the text is then empty. */
char *qk_reader_attribute_or_empty(const qk_reader *reader, const char *name, qk_error *error);

/* Columns are read in pieces of this many points; the last may be shorter. */
enum { QK_READER_PIECE = 1 << 16 };

static inline size_t qk_reader_piece(const qk_reader *reader, uint64_t first) {
  return reader->points - first < QK_READER_PIECE ? reader->points - first : QK_READER_PIECE;
}

/* Reads qk_reader_piece values of a per-point column, from point `first` on. On failure, call
 * qk_reader_damaged. */
bool qk_reader_bytes(const qk_reader *reader, const char *path, uint64_t first, uint8_t *values);
bool qk_reader_numbers(const qk_reader *reader, const char *path, uint64_t first, double *values);

/* The same for entry `index` of the second dimension. */
bool qk_reader_bytes_at(const qk_reader *reader, const char *path, uint64_t first, uint64_t index,
                        uint8_t *values);
bool qk_reader_numbers_at(const qk_reader *reader, const char *path, uint64_t first, uint64_t index,
                          double *values);

/* The names along /instrument, of which there may be none. */
typedef struct {
  size_t count;
  char names[QK_MOST_INSTRUMENTS][QK_INSTRUMENT_NAME_SIZE];
} qk_instruments;
bool qk_reader_instruments(const qk_reader *reader, qk_instruments *instruments);

/* The values along /mark: the frequencies at which the study asked for the eccentricity and the
 * time. There may be none. */
typedef struct {
  size_t count;
  bool in_hertz; /* or else they are values of x */
  double values[QK_MOST_MARKS];
} qk_mark_scale;
bool qk_reader_mark_scale(const qk_reader *reader, qk_mark_scale *marks);

/* Fails unless the dataset exists, is contiguous, and has this size. A resume needs that, since
 * it writes raw bytes at fixed addresses. */
bool qk_reader_holds(const qk_reader *reader, const char *path, uint64_t bytes, qk_error *error);

typedef struct {
  const char *path;
  const char *unit;
  uint64_t length, width;  /* width is 0 in one dimension */
  uint64_t address, bytes; /* of its values; the address is all ones unless they are contiguous */
} qk_dataset_info;

/* Calls `visit` for each dataset, in order of their paths. */
bool qk_reader_list(const qk_reader *reader, void (*visit)(const qk_dataset_info *, void *),
                    void *context, qk_error *error);

#endif
