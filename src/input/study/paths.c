#include "study/paths.h"

#include "text/buffer.h"
#include "text/span.h"

#include <string.h>

static const char *file_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

char *qk_path_beside(const char *study_path, const char *name) {
  qk_buffer path = {0};
  if (*name != '/')
    qk_buffer_add(&path, study_path, (size_t)(file_name(study_path) - study_path));
  qk_buffer_print(&path, "%s", name);
  return qk_buffer_take(&path);
}

char *qk_path_stem(const char *study_path, const char *suffix) {
  qk_span stem = qk_span_of(file_name(study_path));
  const char *dot = strrchr(stem.start, '.');
  if (dot && dot > stem.start)
    stem.end = dot;
  qk_buffer name = {0};
  const bool utf8 = qk_is_utf8(stem);
  for (const char *at = stem.start; at < stem.end; at++) {
    const bool control = qk_starts_with_control((qk_span){at, stem.end});
    const bool printable = !control && (utf8 || !(*at & 0x80));
    at += control && (*at & 0x80);
    qk_buffer_add(&name, printable ? at : "_", 1);
  }
  qk_buffer_print(&name, "%s", suffix);
  return qk_buffer_take(&name);
}
