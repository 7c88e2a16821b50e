/* The columns that one call asks for: found by name, computed, and copied to the caller. */
#ifndef QK_REQUEST_H
#define QK_REQUEST_H

#include "api/frequencies.h"
#include "api/handle.h"

enum { QK_MOST_OUTPUTS = QK_MAX_COLUMNS + QK_MODE_COUNT + 2 };

/* Beside the QK_NEEDS_ of columns.h: the length of the grid, which costs less than its series. */
enum { QK_NEEDS_SAMPLE_COUNT = 1 << 20 };

/* Every column of a binary with what is set now. Returns their number. */
size_t qk_list_columns(const qkep_binary *binary, qk_column columns[QK_MOST_OUTPUTS]);

/* The values in a column of this shape. */
size_t qk_length_along(const qkep_binary *binary, qk_shape shape, size_t series_length);

typedef struct {
  qk_column column;
  double *values;
  size_t width; /* doubles for each binary */
} qk_output;

typedef struct {
  qk_output outputs[QK_MOST_OUTPUTS]; /* plain doubles, one a binary, come first */
  size_t count, plain_count;
  unsigned needs, shapes; /* of all of them; a bit for each qk_shape */
  size_t length;          /* of a series */
  const double *axis;     /* its times or frequencies; NULL for the grid */
  double earliest, latest;
  qk_room times; /* in M, of an axis in seconds */
  qk_wanted wanted;
  qk_frequencies frequencies;
} qk_request;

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
} qk_asked;

/* For checked inputs. Close the request whatever this returns. */
int qk_request_open(qkep_binary *binary, const qk_asked *asked, qk_request *request);
void qk_request_close(qk_request *request);

/* The size of the time that is farthest from 0 or, with decay, the latest; in M. */
double qk_request_last_time(const qkep_binary *binary, const qk_request *request);

/* Whether it needs more than the elements and the inspiral, and so qk_tools_ready. */
bool qk_request_needs_tools(const qk_request *request);

/* Completes the binary's result, which can lose its orbit on the way, and stores it as number
 * `slot`. GSL must be guarded. */
int qk_request_answer(qkep_binary *binary, qk_request *request, size_t slot);

#endif
