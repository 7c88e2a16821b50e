#include "study/libconfig_text.h"

#include <string.h>

enum { DEEPEST_NESTING = 16, MOST_KEYS = 1000 };

typedef struct {
  const qk_token *opening;
  const qk_token *tight_comma; /* one between digits, as in 1,5 */
  bool spaced_comma, decimal_point;
} bracket;

typedef struct {
  const qk_tokens *tokens;
  bracket open[DEEPEST_NESTING];
  int depth, keys;
} nesting;

/* The kind of the token at `index`. It is 0 outside the study, so that callers may look to
 * either side. */
static char kind_at(const qk_tokens *tokens, size_t index) {
  return (char)(index < qk_token_count(tokens) ? qk_token_at(tokens, index)->kind : 0);
}

static const char *text_at(const qk_tokens *tokens, size_t index) {
  return qk_token_text(tokens, qk_token_at(tokens, index));
}

static qk_excerpt shown(const qk_tokens *tokens, size_t index) {
  return qk_excerpt_of(qk_span_of(text_at(tokens, index)));
}

static bool is_kind(char kind, const char *kinds) {
  return kind && strchr(kinds, kind);
}

static bool is_integer(const qk_tokens *tokens, size_t index, const char *signs) {
  if (kind_at(tokens, index) != QK_TOKEN_WORD)
    return false;
  const char *text = text_at(tokens, index);
  return !text[strspn(text, signs) + strspn(text + strspn(text, signs), "0123456789")];
}

static bool is_tight_comma(const qk_tokens *tokens, size_t index) {
  return kind_at(tokens, index) == ',' && is_integer(tokens, index - 1, "+-") &&
         kind_at(tokens, index + 1) == QK_TOKEN_WORD && qk_is_digit(*text_at(tokens, index + 1)) &&
         !qk_token_at(tokens, index)->spaced && !qk_token_at(tokens, index + 1)->spaced;
}

static bool refuse_comma(const qk_tokens *tokens, const qk_token *comma, qk_error *error) {
  const size_t index = (size_t)(comma - qk_token_at(tokens, 0));
  return QK_REFUSE_TOKEN(tokens, comma, error,
                         "'%s,%s' could be one number or two: write a decimal point and no "
                         "separators of thousands, or a space after the comma",
                         shown(tokens, index - 1).text, shown(tokens, index + 1).text);
}

/* Refuses commas that may be decimal or thousands marks. [1,5, 2,5] and [1,000] are lists to
 * libconfig, but not the ones that their writers meant. */
static bool watch_commas(const qk_tokens *tokens, size_t index, bracket *list, qk_error *error) {
  const qk_token *token = qk_token_at(tokens, index);
  if (token->kind == QK_TOKEN_WORD && strchr(text_at(tokens, index), '.'))
    list->decimal_point = true;
  if (token->kind != ',' || kind_at(tokens, index + 1) != QK_TOKEN_WORD)
    return true;
  if (!is_tight_comma(tokens, index)) {
    list->spaced_comma |= token[1].spaced && token[1].line == token->line;
    return true;
  }
  const char *after = text_at(tokens, index + 1);
  if (!list->tight_comma)
    list->tight_comma = token;
  return after[0] != '0' || !qk_is_digit(after[1]) || refuse_comma(tokens, token, error);
}

static bool close_bracket(nesting *state, const qk_token *token, qk_error *error) {
  if (!state->depth)
    return QK_REFUSE_TOKEN(state->tokens, token, error, "'%c' closes nothing", token->kind);
  const bracket *closed = &state->open[--state->depth];
  if (strchr("{}[]()", closed->opening->kind)[1] != token->kind)
    return QK_REFUSE_TOKEN(state->tokens, token, error, "'%c' does not close the '%c' from line %u",
                           token->kind, closed->opening->kind, closed->opening->line);
  return !closed->tight_comma || !closed->spaced_comma || closed->decimal_point ||
         refuse_comma(state->tokens, closed->tight_comma, error);
}

static bool follow(nesting *state, size_t index, qk_error *error) {
  const qk_tokens *tokens = state->tokens;
  const qk_token *token = qk_token_at(tokens, index);
  if (token->kind == QK_TOKEN_KEY && ++state->keys > MOST_KEYS)
    return QK_REFUSE_TOKEN(tokens, token, error, "more keys than the limit of %d", MOST_KEYS);
  if (token->kind == ',' &&
      is_kind(kind_at(tokens, index - 1), ",[(")) { /* libconfig 1.7 lets it by */
    qk_libconfig_text_explain(tokens, index, error);
    return false;
  }
  if (is_kind(token->kind, "}])"))
    return close_bracket(state, token, error);
  if (is_kind(token->kind, "{[(")) {
    if (state->depth == DEEPEST_NESTING)
      return QK_REFUSE_TOKEN(tokens, token, error, "nested past the limit of %d brackets",
                             DEEPEST_NESTING);
    state->open[state->depth++] = (bracket){.opening = token};
    return true;
  }
  bracket *inside = state->depth ? &state->open[state->depth - 1] : NULL;
  return !inside || inside->opening->kind == '{' || watch_commas(tokens, index, inside, error);
}

static void write_token(const qk_tokens *tokens, size_t index, qk_buffer *structure) {
  const char kind = kind_at(tokens, index);
  const char before = kind_at(tokens, index - 1);
  const bool trailing_comma =
      kind == ',' && is_kind(kind_at(tokens, index + 1), "])") && !is_kind(before, "[(");
  /* At the start of a line it may be meant to comment the line out, so there it stays an error. */
  const qk_token *token = qk_token_at(tokens, index);
  const bool spare_semicolon =
      kind == ';' && is_kind(before, ";{") && token[-1].line == token->line;
  if (kind == QK_TOKEN_KEY)
    qk_buffer_print(structure, "k%zu =", index);
  else if (kind == QK_TOKEN_WORD || kind == QK_TOKEN_STRING)
    qk_buffer_print(structure, "%zu", index);
  else if (is_kind(kind, "[]")) /* libconfig's arrays cannot nest, but its lists can */
    qk_buffer_add(structure, kind == '[' ? "(" : ")", 1);
  else if (!trailing_comma && !spare_semicolon)
    qk_buffer_add(structure, &kind, 1);
  qk_buffer_add(structure, "\n", 1);
}

bool qk_libconfig_text_write(const qk_tokens *tokens, qk_buffer *structure, qk_error *error) {
  nesting state = {.tokens = tokens};
  for (size_t index = 0; index < qk_token_count(tokens); index++) {
    if (!follow(&state, index, error))
      return false;
    write_token(tokens, index, structure);
  }
  if (state.depth) {
    const qk_token *opening = state.open[state.depth - 1].opening;
    return QK_REFUSE_TOKEN(tokens, opening, error, "this '%c' is never closed", opening->kind);
  }
  return qk_buffer_reserve(structure, 0) || QK_OUT_OF_MEMORY(error);
}

static void explain_cause(const qk_tokens *tokens, size_t index, qk_error *error) {
  const char kind = kind_at(tokens, index);
  const char before = kind_at(tokens, index - 1);
  if (before == QK_TOKEN_KEY)
    qk_error_set(error, "the value is missing");
  else if (!kind)
    qk_error_set(error, "the study ends too early");
  else if (is_tight_comma(tokens, index - 1))
    qk_error_set(error,
                 "'%s,%s' has a comma: write a decimal point, and no separators of thousands",
                 shown(tokens, index - 2).text, shown(tokens, index).text);
  else if (is_kind(kind, "ws") && is_kind(before, "ws") &&
           !is_kind(kind_at(tokens, index + 1), "{[("))
    qk_error_set(error,
                 "'%s' follows '%s' with nothing between: a comma or = is missing, or there "
                 "is a unit, a sum or a space in a value",
                 shown(tokens, index).text, shown(tokens, index - 1).text);
  else if (kind == ';' && !is_kind(before, "ws[("))
    qk_error_set(error, "unexpected ';': a comment begins with #");
  else if (kind == QK_TOKEN_WORD)
    qk_error_set(error, "unexpected '%s': write key = value, and lists in [ ] with commas",
                 shown(tokens, index).text);
  else if (kind == QK_TOKEN_KEY)
    qk_error_set(error, "the key '%s' is inside a list: keys belong in { }",
                 shown(tokens, index).text);
  else
    qk_error_set(error, "unexpected '%s'", shown(tokens, index).text);
}

void qk_libconfig_text_explain(const qk_tokens *tokens, size_t index, qk_error *error) {
  const size_t count = qk_token_count(tokens);
  index = index < count ? index : count;
  explain_cause(tokens, index, error);
  const bool blame_previous = index == count || kind_at(tokens, index - 1) == QK_TOKEN_KEY;
  const qk_token *token = qk_token_at(tokens, blame_previous ? index - 1 : index);
  size_t key = index - 1;
  while (is_kind(kind_at(tokens, key), "ws,[("))
    key--;
  if (kind_at(tokens, key) == QK_TOKEN_KEY)
    qk_error_prefix(error, "%s: ", shown(tokens, key).text);
  qk_error_prefix(error, "%s:%u: ", tokens->strings.data + token->file, token->line);
}
