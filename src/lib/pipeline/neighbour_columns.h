/* A template's and a Fisher matrix's part in the table of columns. */
#ifndef QK_NEIGHBOUR_COLUMNS_H
#define QK_NEIGHBOUR_COLUMNS_H

#include "pipeline/columns.h"

unsigned qk_needs_met_by_requests(const qk_neighbour_requests *requests);

/* Their columns, which follow those of qk_columns_for. Returns their number. */
size_t qk_neighbour_columns(const qk_neighbour_requests *requests, qk_column *columns);

#endif
