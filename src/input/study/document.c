#include "study/document.h"

#include "study/includes.h"
#include "study/libconfig_text.h"

#include <libconfig.h>
#include <stdlib.h>
#include <string.h>

struct qk_document {
  qk_tokens tokens;
  config_t config;
};

/* libconfig does not check its allocations, so as much as it will take is tried first: a setting
 * with its share of a list for each token that is no comma, and two copies of the text. */
static bool has_memory(const qk_tokens *tokens, size_t text_size, qk_error *error) {
  size_t bytes = 2 * text_size + (1 << 20);
  for (size_t index = 0; index < qk_token_count(tokens); index++)
    bytes += qk_token_at(tokens, index)->kind == ',' ? 0 : sizeof(config_setting_t) + 48;
  void *volatile trial = malloc(bytes);
  const bool enough = trial != NULL;
  free(trial);
  return enough ||
         QK_FAIL(
             error,
             "%s: out of memory: reading this study takes %zu MB more; put long lists in a table",
             tokens->strings.data, bytes / 1000000);
}

static bool parse(qk_document *document, qk_error *error) {
  qk_buffer structure = {0};
  bool valid = qk_libconfig_text_write(&document->tokens, &structure, error) &&
               has_memory(&document->tokens, structure.size, error);
  if (valid && config_read_string(&document->config, structure.data) != CONFIG_TRUE) {
    const int line = config_error_line(&document->config);
    if (line > 0 && qk_token_count(&document->tokens))
      qk_libconfig_text_explain(&document->tokens, (size_t)line - 1, error);
    else
      qk_error_set(error, "libconfig failed: %s", config_error_text(&document->config));
    valid = false;
  }
  qk_buffer_free(&structure);
  return valid;
}

static qk_document *new_document(const char *path, const char *line, qk_buffer *notes,
                                 qk_error *error) {
  qk_document *document = calloc(1, sizeof *document);
  if (!document) {
    (void)QK_OUT_OF_MEMORY(error);
    return NULL;
  }
  config_init(&document->config);
  if ((path ? qk_tokens_read(&document->tokens, path, notes, error)
            : qk_tokens_of(&document->tokens, line, error)) &&
      parse(document, error))
    return document;
  qk_document_free(document);
  return NULL;
}

qk_document *qk_document_read(const char *path, qk_buffer *notes, qk_error *error) {
  return new_document(path, NULL, notes, error);
}

qk_document *qk_document_of(const char *line, qk_error *error) {
  return new_document(NULL, line, NULL, error);
}

void qk_document_free(qk_document *document) {
  if (!document)
    return;
  config_destroy(&document->config);
  qk_tokens_free(&document->tokens);
  free(document);
}

qk_node qk_document_root(const qk_document *document) {
  return (qk_node){document, config_root_setting(&document->config)};
}

const char *qk_document_text(const qk_document *document) {
  return document->tokens.text.data ? document->tokens.text.data : "";
}

qk_span qk_document_paths(const qk_document *document) {
  const qk_buffer *paths = &document->tokens.paths;
  return (qk_span){paths->data, paths->data + paths->size};
}

qk_node_kind qk_node_kind_of(qk_node node) {
  if (config_setting_is_group(node.setting))
    return QK_NODE_GROUP;
  return config_setting_is_list(node.setting) ? QK_NODE_LIST : QK_NODE_VALUE;
}

int qk_node_count(qk_node node) {
  return qk_node_kind_of(node) == QK_NODE_VALUE ? 1 : config_setting_length(node.setting);
}

qk_node qk_node_child(qk_node node, int index) {
  if (qk_node_kind_of(node) != QK_NODE_VALUE)
    node.setting = config_setting_get_elem(node.setting, (unsigned)index);
  return node;
}

/* NULL for the root and for the items of a list. */
static const qk_token *key_token(qk_node node) {
  const char *name = config_setting_name(node.setting);
  return name ? qk_token_at(&node.document->tokens, strtoul(name + 1, NULL, 10)) : NULL;
}

static const qk_token *value_token(qk_node node) {
  return qk_token_at(&node.document->tokens, (size_t)config_setting_get_int(node.setting));
}

const char *qk_node_spelling(qk_node node) {
  const qk_token *token = key_token(node);
  return token ? qk_token_text(&node.document->tokens, token) : "";
}

qk_word qk_node_key(qk_node node) {
  return qk_word_of(qk_span_of(qk_node_spelling(node)));
}

const char *qk_node_text(qk_node node) {
  return qk_token_text(&node.document->tokens, value_token(node));
}

bool qk_node_is_quoted(qk_node node) {
  return value_token(node)->kind == QK_TOKEN_STRING;
}

void qk_node_locate(qk_node node, qk_error *error) {
  const qk_token *token = qk_node_kind_of(node) == QK_NODE_VALUE ? value_token(node) : NULL;
  const char *separator = ": ";
  for (; node.setting; node.setting = config_setting_parent(node.setting)) {
    const qk_token *key = key_token(node);
    if (!key)
      continue;
    qk_error_prefix(error, "%s%s", qk_excerpt_of(qk_span_of(qk_node_spelling(node))).text,
                    separator);
    separator = ".";
    token = token ? token : key;
  }
  const char *strings = node.document->tokens.strings.data; /* the study's own path is first */
  if (*strings)
    qk_error_prefix(error, "%s:%u: ", token ? strings + token->file : strings,
                    token ? token->line : 1);
}

void qk_node_note(qk_node node, qk_buffer *notes, const char *note) {
  qk_error line;
  qk_error_set(&line, "%s", note);
  qk_node_locate(node, &line);
  qk_buffer_print(notes, "%s\n", line.message);
}

bool qk_node_check_group(qk_node node, qk_error *error) {
  if (qk_node_kind_of(node) != QK_NODE_GROUP)
    return QK_REFUSE(node, error, "expected a group: { key = value; ... }");
  for (int i = 1; i < qk_node_count(node); i++) {
    const qk_word key = qk_node_key(qk_node_child(node, i));
    for (int j = 0; j < i; j++) {
      const qk_node earlier = qk_node_child(node, j);
      const qk_token *first = key_token(earlier);
      if (first && strcmp(key.text, qk_node_key(earlier).text) == 0)
        return QK_REFUSE(qk_node_child(node, i), error,
                         first->line ? "given twice: first at %s:%u" : "given twice",
                         node.document->tokens.strings.data + first->file, first->line);
    }
  }
  return true;
}
