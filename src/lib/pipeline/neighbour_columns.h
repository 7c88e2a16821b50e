/* The columns of a template and of a Fisher matrix, whose names depend on what is varied. */
#ifndef QK_NEIGHBOUR_COLUMNS_H
#define QK_NEIGHBOUR_COLUMNS_H

#include "pipeline/driver.h"

/* Writes at most QK_MOST_NEIGHBOUR_COLUMNS, and returns their number. */
size_t qk_neighbour_columns(const qk_neighbour_requests *requests, qk_column *columns);

#endif
