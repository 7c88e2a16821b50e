/* One column of an HDF5 file, read a block at a time. */
#ifndef QK_HDF5_COLUMN_H
#define QK_HDF5_COLUMN_H

#include "columns/kept.h"
#include "hdf5/hdf5_storage.h"

#include <hdf5.h>

enum { QK_HDF5_BLOCK = 4096 };

typedef enum {
  QK_HDF5_REAL,
  QK_HDF5_SIGNED,
  QK_HDF5_UNSIGNED,
  QK_HDF5_FIXED_TEXT,
  QK_HDF5_FREE_TEXT
} qk_hdf5_kind;

enum { QK_HDF5_MOST_MISSING = 16 };

/* What the stored numbers stand for, as netCDF's conventions say it. */
typedef struct {
  double missing[QK_HDF5_MOST_MISSING], least, most; /* stored values: these, or beyond, are gaps */
  int missing_count;
  double scale, offset;
} qk_hdf5_encoding;

/* Starts as {0}. */
typedef struct {
  hid_t dataset, type; /* the type is the block's */
  qk_hdf5_kind kind;
  uint64_t rows;
  size_t size;        /* of an element of the block */
  hsize_t held;       /* elements in the block */
  size_t chunk_bytes; /* 0 if the dataset is not chunked */
  char *block;
  bool of_member; /* of an attribute: it has a value for each member */
  bool single;    /* stored in single precision */
  qk_hdf5_encoding encoding;
} qk_hdf5_column;

/* Opens the dataset `name` in `parent` or, unless `member` is NULL, that member of it. Close it
 * even after a failure. No message here names the column. */
bool qk_hdf5_column_open(qk_hdf5_column *column, hid_t parent, const char *name, const char *member,
                         qk_error *error);
void qk_hdf5_column_close(qk_hdf5_column *column);

/* Reads all the values of an attribute as one block. Of a compound attribute it reads those of
 * `member`, if it has that. Close it even after a failure. */
bool qk_hdf5_attribute_read(qk_hdf5_column *values, hid_t object, const char *name,
                            const char *member);

/* Reads the encoding of an open column of numbers from its dataset's attributes and, unless it is a
 * `member`, from those of the table's group. */
bool qk_hdf5_encoding_read(qk_hdf5_column *column, hid_t file, const char *table,
                           const char *member, qk_error *error);

/* Reads the block that starts at this row. */
bool qk_hdf5_column_load(qk_hdf5_column *column, uint64_t first);

/* `index` is within the block. A number is decoded, and a gap is NaN. */
double qk_hdf5_column_number(const qk_hdf5_column *column, size_t index);
qk_span qk_hdf5_column_text(const qk_hdf5_column *column, size_t index);
bool qk_hdf5_column_cell(const qk_hdf5_column *column, size_t index, qk_kept_cell *cell);

#endif
