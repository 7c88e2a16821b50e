#include "study/scanner.h"

#include <string.h>

/* Room for a million values with their commas. */
enum { MOST_TOKENS = 2100000 };

static bool is_one_of(char c, const char *set) {
  return c && strchr(set, c);
}

static qk_token *last_token(const qk_tokens *tokens) {
  return qk_token_count(tokens) ? qk_token_at(tokens, qk_token_count(tokens) - 1) : NULL;
}

/* Adds a token, whose text is what has been added to the strings since the offset `text`. */
static bool add_token(qk_scanner *scanner, char kind, size_t text, bool spaced, qk_error *error) {
  qk_tokens *tokens = scanner->tokens;
  if (qk_token_count(tokens) == MOST_TOKENS)
    return QK_FAIL(error, "the study is past the limit of a million values: use a table");
  const qk_token token = {kind, spaced, (uint32_t)text, scanner->file, scanner->line};
  qk_buffer_add(&tokens->strings, "", 1);
  qk_buffer_add(&tokens->list, &token, sizeof token);
  return !(tokens->strings.failed || tokens->list.failed) || QK_OUT_OF_MEMORY(error);
}

/* Skips a block comment. A second opening inside it is refused, since the first was then left
 * open and has hidden what follows. */
static bool skip_block_comment(qk_scanner *scanner, qk_error *error) {
  qk_span *rest = &scanner->rest;
  for (char before = ' '; rest->start < rest->end; before = *rest->start++) {
    if (qk_span_starts(*rest, "*/")) {
      rest->start += 2;
      scanner->comment_line = 0;
      return true;
    }
    if (qk_span_starts(*rest, "/*") && !qk_span_starts(*rest, "/*/") &&
        is_one_of(before, " \t;,{}"))
      return QK_FAIL(error, "a comment opens inside the unclosed comment from line %u",
                     scanner->comment_line);
  }
  return true;
}

/* Reads a quoted string. After a straight quote, curly ones are text, unless no straight one is
 * left to close it. */
static bool take_string(qk_scanner *scanner, qk_buffer *text, qk_error *error) {
  qk_span *rest = &scanner->rest;
  const qk_symbol opening = qk_first_symbol(*rest);
  rest->start += opening.size;
  const bool straight_only =
      opening.size == 1 && memchr(rest->start, opening.plain, qk_span_size(*rest));
  while (rest->start < rest->end) {
    qk_symbol symbol = qk_first_symbol(*rest);
    if (symbol.plain == opening.plain && (symbol.size == 1 || !straight_only)) {
      rest->start += symbol.size;
      return true;
    }
    if (*rest->start == '\\' && rest->start + 1 < rest->end && is_one_of(rest->start[1], "\\\"'"))
      rest->start++;
    if (qk_starts_with_control(*rest) && *rest->start != '\t')
      return QK_FAIL(error, "a string has a control character");
    scanner->foreign_string |= symbol.size > 1;
    qk_buffer_add(text, rest->start, symbol.size);
    rest->start += symbol.size;
  }
  return QK_FAIL(error, "unclosed string: a quote is missing, as a string must end on its line");
}

static bool at_line_comment(qk_span text) {
  return *text.start == '#' || qk_span_starts(text, "//");
}

static bool take_word(qk_span *rest, qk_buffer *text, qk_error *error) {
  while (rest->start < rest->end && !at_line_comment(*rest) && !qk_span_starts(*rest, "/*")) {
    const qk_symbol symbol = qk_first_symbol(*rest);
    if (is_one_of(symbol.plain, " =:;,{}[]()\""))
      break;
    if (qk_starts_with_control(*rest))
      return QK_FAIL(error, "a control character (0x%02x) is outside any comment",
                     (unsigned char)rest->start[symbol.size - 1]);
    if (symbol.plain)
      qk_buffer_add(text, &symbol.plain, 1);
    else
      qk_buffer_add(text, rest->start, symbol.size);
    rest->start += symbol.size;
  }
  return true;
}

static bool make_key(qk_scanner *scanner, char sign, qk_error *error) {
  qk_token *last = last_token(scanner->tokens);
  if (!last || (last->kind != QK_TOKEN_WORD && last->kind != QK_TOKEN_STRING))
    return QK_FAIL(error, "a key is missing before '%c'", sign);
  last->kind = QK_TOKEN_KEY;
  return true;
}

static bool take_token(qk_scanner *scanner, bool spaced, qk_error *error) {
  qk_buffer *strings = &scanner->tokens->strings;
  const size_t text = strings->size;
  const qk_symbol symbol = qk_first_symbol(scanner->rest);
  if (is_one_of(symbol.plain, "\"'"))
    return take_string(scanner, strings, error) &&
           add_token(scanner, QK_TOKEN_STRING, text, spaced, error);
  if (!is_one_of(symbol.plain, "=:;,{}[]()"))
    return take_word(&scanner->rest, strings, error) &&
           add_token(scanner, QK_TOKEN_WORD, text, spaced, error);
  scanner->rest.start += symbol.size;
  if (is_one_of(symbol.plain, "=:"))
    return make_key(scanner, symbol.plain, error);
  qk_buffer_add(strings, &symbol.plain, 1);
  return add_token(scanner, symbol.plain, text, spaced, error);
}

bool qk_scan_tokens(qk_scanner *scanner, qk_error *error) {
  qk_span *rest = &scanner->rest;
  for (bool spaced = true; rest->start < rest->end;) {
    const qk_symbol symbol = qk_first_symbol(*rest);
    if (scanner->comment_line) {
      if (!skip_block_comment(scanner, error))
        return false;
    } else if (symbol.plain == ' ') {
      rest->start += symbol.size;
      spaced = true;
    } else if (qk_span_starts(*rest, "#include \"")) {
      return QK_FAIL(error, "#include would be a comment: write @include");
    } else if (at_line_comment(*rest)) {
      rest->start = rest->end;
    } else if (qk_span_starts(*rest, "/*")) {
      rest->start += 2;
      scanner->comment_line = scanner->line;
    } else if (*rest->start == '@') {
      return true;
    } else {
      if (!take_token(scanner, spaced, error))
        return false;
      spaced = false;
    }
  }
  return true;
}

bool qk_scan_include(qk_scanner *scanner, qk_buffer *name, qk_error *error) {
  qk_span *rest = &scanner->rest;
  if (qk_span_starts(*rest, "@include")) {
    rest->start = qk_span_trim((qk_span){rest->start + strlen("@include"), rest->end}).start;
    if (rest->start < rest->end && is_one_of(qk_first_symbol(*rest).plain, "\"'"))
      return take_string(scanner, name, error) &&
             (qk_buffer_reserve(name, 0) || QK_OUT_OF_MEMORY(error));
  }
  return QK_FAIL(error, "expected @include \"file\"");
}
