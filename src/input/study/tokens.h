/* A study's text as tokens, each with its file and line. */
#ifndef QK_TOKENS_H
#define QK_TOKENS_H

#include "text/buffer.h"
#include "text/span.h"

#include <stdint.h>

/* Punctuation is its own ASCII character. */
enum { QK_TOKEN_KEY = 'k', QK_TOKEN_WORD = 'w', QK_TOKEN_STRING = 's' };

typedef struct {
  char kind;
  bool spaced;         /* white space comes before it */
  uint32_t text, file; /* offsets into `strings` */
  uint32_t line;
} qk_token;

typedef struct {
  qk_buffer list;    /* of qk_token */
  qk_buffer strings; /* each ending in a zero */
  qk_buffer text;    /* the study as written, with its includes */
  qk_buffer paths;   /* of the files read, each ended by a zero byte */
} qk_tokens;

static inline void qk_tokens_free(qk_tokens *tokens) {
  qk_buffer_free(&tokens->list);
  qk_buffer_free(&tokens->strings);
  qk_buffer_free(&tokens->text);
  qk_buffer_free(&tokens->paths);
}

static inline size_t qk_token_count(const qk_tokens *tokens) {
  return tokens->list.size / sizeof(qk_token);
}

static inline qk_token *qk_token_at(const qk_tokens *tokens, size_t index) {
  return (qk_token *)(void *)tokens->list.data + index;
}

static inline const char *qk_token_text(const qk_tokens *tokens, const qk_token *token) {
  return tokens->strings.data + token->text;
}

/* Sets the message, with the token's file and line, and is false. */
#define QK_REFUSE_TOKEN(tokens, token, error, ...)                                                 \
  (qk_error_set(error, __VA_ARGS__),                                                               \
   QK_FAIL_WITHIN(error, "%s:%u: ", (tokens)->strings.data + (token)->file, (token)->line))

#endif
