/* The words of `qkep point` that belong to a study's groups, such as
 * detectors.lisa.confusion=false, as the text of a study. Its own readers then take them. */
#ifndef QK_POINT_GROUPS_H
#define QK_POINT_GROUPS_H

#include "text/buffer.h"
#include "text/span.h"

/* Starts as zeros. Free `lines`. */
typedef struct {
  qk_buffer lines; /* for each word: its whole path and its value in a study's syntax, each ended by
                      a zero */
} qk_point_groups;

/* Whether the key is a path into one of those groups, or the bare name of a key of theirs. */
bool qk_is_point_group_key(qk_span key);

/* Adds such a key and its value. The message does not name the key. */
bool qk_point_groups_add(qk_point_groups *groups, qk_span key, qk_span value, qk_error *error);

void qk_point_groups_write(const qk_point_groups *groups, qk_buffer *text);

#endif
