/* The units that an ECSV file declares in the comments above its header. */
#ifndef QK_ECSV_H
#define QK_ECSV_H

#include "text/spelling.h"

/* Starts as {0}. */
typedef struct {
  bool in_columns; /* below `datatype:` */
  qk_word column;  /* the one being described */
} qk_ecsv;

/* Takes each comment in turn, without its #. Fails at a parameter that has a wrong unit. */
bool qk_ecsv_check(qk_ecsv *ecsv, qk_span comment, qk_error *error);

#endif
