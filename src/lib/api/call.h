/* The columns that one call asks for: found by name, computed, and copied to the caller. */
#ifndef QK_CALL_H
#define QK_CALL_H

#include "api/handle.h"

enum { QK_MOST_OUTPUTS = QK_MAX_COLUMNS + QK_SIGNED_MODE_COUNT + 2 };

/* Lists every column that a caller can ask for, and returns their number. */
size_t qk_list_columns(const qk_setup *setup, qk_parameter_set given,
                       qk_column columns[QK_MOST_OUTPUTS]);

typedef struct {
  qk_column column;
  double *values;
  size_t width; /* doubles for each binary */
} qk_target;

typedef struct {
  qk_target outputs[QK_MOST_OUTPUTS]; /* plain doubles, one a binary, come first */
  size_t count, plain_count;
  size_t slots; /* binaries that the outputs hold, if more than one */
  qk_request request;
  unsigned shapes;    /* a bit for each qk_shape */
  size_t length;      /* of a series */
  const double *axis; /* its times or frequencies; NULL for the grid */
  double earliest, latest;
  size_t *order;       /* of frequencies by size; NULL if they are in it already */
  qk_scratch own_axis; /* times in M, or frequencies in that order */
  qk_scratch spare;    /* for series that cannot go straight to the caller */
} qk_call;

#define QK_SHAPE_BIT(shape) (1U << (shape))
#define QK_ANY_SHAPE (QK_SHAPE_BIT(QK_SHAPE_COUNT) - 1)

/* What the caller has passed. Only columns of these `shapes` are looked for. */
typedef struct {
  unsigned shapes;
  size_t count;
  const char *const *names;
  double *const *arrays;
  size_t length;
  const double *axis;
  const bool *modes; /* those that h₊ and h× are to have, by qk_mode_index; NULL for all */
} qk_asked;

/* Finds the columns that are asked for, and checks their times or frequencies. The binary's
 * inputs must have been checked. Close the call whatever this returns. */
int qk_call_open(qkep_binary *binary, const qk_asked *asked, qk_call *call);
void qk_call_close(qk_call *call);

/* The latest of the call's times, in M. For a fixed orbit it is the largest |t|. */
double qk_call_last_time(const qkep_binary *binary, const qk_call *call);

/* Completes the binary's result, which can lose its orbit on the way, and stores it as number
 * `slot`. GSL must be guarded. */
int qk_call_fill(qkep_binary *binary, qk_call *call, size_t slot);

#endif
