#include "study/includes.h"

#include "study/paths.h"
#include "study/scanner.h"
#include "text/lines.h"

#include <stdlib.h>
#include <string.h>

enum { LARGEST_STUDY = 32 << 20, DEEPEST_INCLUDE = 8, MOST_INCLUDES = 100 };

typedef struct {
  qk_text_lines lines;
  qk_scanner scanner;
  bool in_line; /* an @include has interrupted its line */
} open_file;

typedef struct {
  qk_tokens *tokens;
  const char *study_path;
  qk_buffer *notes;
  open_file files[DEEPEST_INCLUDE + 1];
  int depth, includes;
} reader;

static const char *path_of(const reader *in, const open_file *file) {
  return in->tokens->strings.data + file->scanner.file;
}

/* Opens a file on top of the stack of those that are being read. */
static bool push(reader *in, const char *path, qk_error *error) {
  qk_buffer *strings = &in->tokens->strings;
  open_file *file = &in->files[in->depth];
  *file = (open_file){.scanner = {.tokens = in->tokens, .file = (uint32_t)strings->size}};
  qk_buffer_add(strings, path, strlen(path) + 1);
  qk_buffer_add(&in->tokens->paths, path, strlen(path) + 1);
  if (strings->failed || in->tokens->paths.failed)
    return QK_OUT_OF_MEMORY(error);
  if (!qk_text_lines_open(&file->lines, path, in->depth == 0, LARGEST_STUDY, error)) {
    qk_text_lines_close(&file->lines);
    return QK_FAIL_WITHIN(error, "%s: ", path);
  }
  in->depth++;
  return true;
}

static bool include_named(reader *in, const char *name, qk_error *error) {
  if (in->depth > DEEPEST_INCLUDE)
    return QK_FAIL(error, "nested past the limit of %d files: does a file include itself?",
                   DEEPEST_INCLUDE);
  if (++in->includes > MOST_INCLUDES)
    return QK_FAIL(error, "past the limit of %d included files", MOST_INCLUDES);
  char *path = qk_path_beside(in->study_path, name);
  const bool opened = path ? push(in, path, error) : QK_OUT_OF_MEMORY(error);
  free(path);
  return opened;
}

static bool include(reader *in, open_file *file, qk_error *error) {
  qk_buffer name = {0};
  const bool opened = qk_scan_include(&file->scanner, &name, error) &&
                      (include_named(in, name.data, error) || QK_FAIL_WITHIN(error, "@include: "));
  qk_buffer_free(&name);
  return opened;
}

/* Scans the rest of the file's line into tokens. If it stops at an @include, that file is
 * opened, and the line is taken up again once the file has ended. */
static bool scan_line(reader *in, open_file *file, qk_error *error) {
  qk_scanner *scanner = &file->scanner;
  qk_buffer *text = &in->tokens->text;
  const char *start = scanner->rest.start;
  if (text->size + qk_span_size(scanner->rest) >= LARGEST_STUDY)
    return QK_FAIL(error, "the study is larger than the limit of %d MiB", LARGEST_STUDY >> 20);
  scanner->foreign_string = false;
  if (!qk_scan_tokens(scanner, error))
    return false;
  if (scanner->foreign_string && file->lines.recoded)
    qk_buffer_print(in->notes, "%s:%u: a string that is not UTF-8 is read as Windows-1252\n",
                    path_of(in, file), scanner->line);
  const bool empty_rest = file->in_line && start == scanner->rest.end;
  qk_buffer_add(text, start, (size_t)(scanner->rest.start - start));
  file->in_line = scanner->rest.start < scanner->rest.end;
  if (!file->in_line && !empty_rest)
    qk_buffer_add(text, "\n", 1);
  if (text->failed)
    return QK_OUT_OF_MEMORY(error);
  return !file->in_line || include(in, file, error);
}

/* Scans one more line of the file, or closes the file at its end. */
static bool advance(reader *in, open_file *file, qk_error *error) {
  qk_scanner *scanner = &file->scanner;
  if (file->in_line)
    return scan_line(in, file, error);
  scanner->line++;
  if (!qk_text_lines_next(&file->lines, error))
    return false;
  scanner->rest = file->lines.line;
  if (!file->lines.ended)
    return scan_line(in, file, error);
  if (scanner->comment_line) {
    scanner->line = scanner->comment_line;
    return QK_FAIL(error, "unclosed comment: this /* has no */");
  }
  qk_text_lines_close(&file->lines);
  in->depth--;
  return true;
}

bool qk_tokens_read(qk_tokens *tokens, const char *path, qk_buffer *notes, qk_error *error) {
  *tokens = (qk_tokens){0};
  reader in = {.tokens = tokens, .study_path = path, .notes = notes};
  bool valid = push(&in, path, error);
  while (valid && in.depth) {
    open_file *file = &in.files[in.depth - 1];
    valid = advance(&in, file, error) ||
            QK_FAIL_WITHIN(error, "%s:%u: ", path_of(&in, file), file->scanner.line);
  }
  while (in.depth)
    qk_text_lines_close(&in.files[--in.depth].lines);
  return valid;
}

bool qk_tokens_of(qk_tokens *tokens, const char *line, qk_error *error) {
  *tokens = (qk_tokens){0};
  qk_buffer_add(&tokens->strings, "", 1);
  return tokens->strings.failed
             ? QK_OUT_OF_MEMORY(error)
             : qk_scan_tokens(&(qk_scanner){.tokens = tokens, .rest = qk_span_of(line)}, error);
}
