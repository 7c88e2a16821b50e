/* A study as a tree of groups, lists and values, each of which knows its file, line and key. */
#ifndef QK_DOCUMENT_H
#define QK_DOCUMENT_H

#include "text/buffer.h"
#include "text/spelling.h"

typedef struct qk_document qk_document;

/* {0} stands for a key that was not given. */
typedef struct {
  const qk_document *document;
  const struct config_setting_t *setting;
} qk_node;

typedef enum { QK_NODE_VALUE, QK_NODE_LIST, QK_NODE_GROUP } qk_node_kind;

/* Parses a study's file, or one line of text. Both return NULL on failure. */
qk_document *qk_document_read(const char *path, qk_buffer *notes, qk_error *error);
qk_document *qk_document_of(const char *line, qk_error *error); /* its nodes have only keys */
void qk_document_free(qk_document *document);

qk_node qk_document_root(const qk_document *document);

/* The study as written, with its includes. */
const char *qk_document_text(const qk_document *document);

/* The paths of the study and its includes, each ended by a zero byte. */
qk_span qk_document_paths(const qk_document *document);

qk_node_kind qk_node_kind_of(qk_node node);

/* The members of a group or the items of a list. A value counts as a list of one: itself. */
int qk_node_count(qk_node node);
qk_node qk_node_child(qk_node node, int index);

/* The key of a group's member: as it was written, and in the form in which keys are
 * compared. */
const char *qk_node_spelling(qk_node node);
qk_word qk_node_key(qk_node node);

/* A value's text, which lasts as long as the document, and whether it stood in quotes. */
const char *qk_node_text(qk_node node);
bool qk_node_is_quoted(qk_node node);

/* Puts "file:line: group.key: " before the message. */
void qk_node_locate(qk_node node, qk_error *error);

/* Adds a line to the notes, which begins with the node's file, line and key. */
void qk_node_note(qk_node node, qk_buffer *notes, const char *note);

/* Fails unless the node is a group in which no key comes twice. */
bool qk_node_check_group(qk_node node, qk_error *error);

/* Both are false: one for a message that is already set, and one that sets it. */
#define QK_FAIL_AT(node, error) (qk_node_locate(node, error), false)
#define QK_REFUSE(node, error, ...) (qk_error_set(error, __VA_ARGS__), QK_FAIL_AT(node, error))

#endif
