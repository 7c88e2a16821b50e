/* Readers that share the check of a long table. The outcome is the same with any, or none. */
#ifndef QK_TABLE_READERS_H
#define QK_TABLE_READERS_H

#include "catalogue/table.h"

typedef struct qk_section qk_section;

/* How the next rows are divided among the readers. Section k lies between the positions
 * origin + k × step and origin + (k + 1) × step. */
typedef struct {
  uint64_t origin, step;
  qk_text_conventions conventions; /* as far as the origin */
} qk_division;

typedef struct {
  void *context;
  uint64_t section_rows; /* to aim at */
  /* Has each reader open the table, and returns how many they are; 0 if any of them cannot. */
  int (*open)(void *context, const qk_table *table);
  /* Has each reader k call qk_section_guess for section k, and returns all the sections. They are
   * valid until the next call. */
  const qk_section *(*read)(void *context, const qk_division *division);
} qk_table_readers;

#endif
