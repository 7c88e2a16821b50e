/* The modes that a study lists, kept as a bit each. */
#ifndef QK_MODE_LIST_H
#define QK_MODE_LIST_H

#include "pipeline/keys.h"
#include "study/document.h"

enum { QK_LOWEST_LISTED_L = 2, QK_HIGHEST_LISTED_L = 6 };

static inline uint64_t qk_mode_list_bit(int l, int m) {
  return (uint64_t)1 << (8 * l + m);
}

/* A negative m sets the bit of −m, and this one. With precession, a mode is stored with both signs.
 */
#define QK_LISTS_NEGATIVE_M ((uint64_t)1)

/* Adds "2_2", "h_2_2", "22" or "all" to the modes. The message names no file or key. */
bool qk_mode_parse(const char *text, uint64_t *modes, qk_error *error);

bool qk_mode_list_read(qk_node node, uint64_t *modes, qk_error *error);
void qk_mode_list_write(uint64_t modes, qk_buffer *text);

#endif
