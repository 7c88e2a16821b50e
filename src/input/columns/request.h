/* What a study asks of its table. */
#ifndef QK_TABLE_REQUEST_H
#define QK_TABLE_REQUEST_H

#include "columns/row_format.h"

enum { QK_HEADING_SIZE = 128 };

/* A column, by its heading or its number. All zeros if none is chosen. */
typedef struct {
  char heading[QK_HEADING_SIZE];
  size_t number; /* from 1 */
  char unit[QK_UNIT_SIZE];
} qk_choice;

static inline bool qk_is_chosen(const qk_choice *choice) {
  return choice->heading[0] || choice->number;
}

typedef struct {
  char file[256];   /* as the study spells it, for advice */
  char object[256]; /* the group or dataset of an HDF5 file; empty if the file is to tell */
  bool is_dataset;
  qk_parameter_set elsewhere; /* those that the study gives outside the table */
  qk_parameter_set chosen;    /* by `columns`; none if the headings are to tell */
  qk_choice parameters[QK_PARAMETER_COUNT];
  qk_choice name;
  size_t kept_count;
  qk_choice kept[QK_MOST_KEPT];
  char kept_names[QK_MOST_KEPT][QK_KEPT_NAME_SIZE];
  bool renames_kept; /* the study gave the names, as keys */
  bool skip_missing, skip_invalid;
} qk_table_request;

#endif
