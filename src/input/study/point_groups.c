#include "study/point_groups.h"

#include "detector/detector.h"
#include "pipeline/neighbour_settings.h"
#include "pipeline/site_settings.h"
#include "study/keys.h"
#include "text/units.h"

#include <string.h>
#include <strings.h>

/* The groups of a study that `qkep point` takes through the study's own readers. */
#define GROUPS "detector|detectors|detection|energy_spectrum|networks|reach|template|fisher"

enum { DEEPEST_PATH = 4 };

static qk_span first_part(const char *path) {
  return (qk_span){path, path + strcspn(path, ".")};
}

/* The key that a bare name such as noise or reach_snr means, or QK_KEY_COUNT. */
static qk_key bare_key(qk_span name) {
  const qk_word word = qk_word_of(name);
  for (qk_key key = 0; key < QK_KEY_COUNT; key++) {
    const qk_key_info *info = &qk_keys[key];
    if (qk_span_is_any(qk_span_of(info->group), GROUPS) && qk_key_is_called(info, word.text))
      return key;
  }
  return QK_KEY_COUNT;
}

bool qk_is_point_group_key(qk_span key) {
  key = qk_span_trim(key);
  const char *dot = memchr(key.start, '.', qk_span_size(key));
  return qk_span_is_any((qk_span){key.start, dot ? dot : key.end},
                        GROUPS "|fit|prior|at_frequency|network") ||
         bare_key(key) != QK_KEY_COUNT;
}

static const qk_key_info *info_of(const char *name) {
  for (qk_key key = 0; key < QK_KEY_COUNT; key++)
    if (qk_span_is_any(qk_span_of(qk_keys[key].group), GROUPS) &&
        qk_span_is(qk_span_of(name), qk_keys[key].name))
      return &qk_keys[key];
  return NULL;
}

/* Writes one item in quotes. A whole number stays bare, since a column's number is not its
 * heading. */
static void write_item(qk_span item, qk_buffer *text) {
  qk_buffer copy = {0};
  item = qk_span_trim(item);
  qk_buffer_add(&copy, item.start, qk_span_size(item));
  text->failed |= copy.failed;
  if (!copy.failed && copy.size && strspn(copy.data, "0123456789") == copy.size)
    qk_buffer_print(text, "%s", copy.data);
  else if (!copy.failed)
    qk_buffer_add_quoted(text, copy.data);
  qk_buffer_free(&copy);
}

/* Writes a word of the command line as a study's value: "4yr" has a unit, and "a,b" is a list,
 * unless the key takes a file's name. */
static void write_value(const qk_key_info *info, bool has_parameter, qk_span value,
                        qk_buffer *text) {
  const char *unit =
      (info ? info->unit != NULL : has_parameter) ? qk_unit_after_number(value) : value.end;
  const bool is_text = info == &qk_keys[QK_KEY_NOISE] || info == &qk_keys[QK_KEY_NOISE_COLUMN];
  const bool has_brackets = qk_span_size(value) > 1 && *value.start == '[' && value.end[-1] == ']';
  if (unit < value.end) {
    qk_buffer_print(text, "{ value = ");
    write_item((qk_span){value.start, unit}, text);
    qk_buffer_print(text, "; unit = ");
    write_item((qk_span){unit, value.end}, text);
    qk_buffer_print(text, "; }");
  } else if (is_text || !(has_brackets || memchr(value.start, ',', qk_span_size(value)))) {
    write_item(value, text);
  } else {
    value = (qk_span){value.start + has_brackets, value.end - has_brackets};
    for (const char *at = value.start, *end = at; end < value.end; at = end + 1) {
      end = memchr(at, ',', (size_t)(value.end - at));
      end = end ? end : value.end;
      qk_buffer_print(text, at == value.start ? "[" : ", ");
      write_item((qk_span){at, end}, text);
    }
    qk_buffer_print(text, qk_span_size(value) ? "]" : "[]");
  }
}

static void add_line(qk_buffer *lines, const char *path, qk_span value) {
  const char *dot = strrchr(path, '.');
  qk_buffer_add(lines, path, strlen(path) + 1);
  write_value(dot ? info_of(dot + 1) : NULL,
              dot && (qk_parameter_named(dot + 1) != QK_PARAMETER_COUNT ||
                      strcmp(dot + 1, "at_frequency") == 0),
              value, lines);
  qk_buffer_add(lines, "", 1);
}

static const char *next_line(const char *line) {
  const char *value = line + strlen(line) + 1;
  return value + strlen(value) + 1;
}

/* So that detectors=et,lisa can go with detectors.lisa.observing_time, each becomes a group. */
static void add_detectors(qk_buffer *lines, qk_span names) {
  for (const char *at = names.start; at < names.end; at++) {
    const char *start = at;
    while (at < names.end && !strchr("[], \"", *at))
      at++;
    if (at > start) {
      const qk_word word = qk_word_of((qk_span){start, at});
      const char *known = qk_known_detector_name(word.text);
      qk_buffer_print(lines, "detectors.%s", known ? known : word.text);
      qk_buffer_add(lines, "\0", 2); /* with no value */
    }
  }
}

/* Refuses a detector that is named twice. The two groups would be merged, so the study's reader
 * would not see the second. */
static bool check_is_new(const qk_buffer *lines, const char *path, qk_error *error) {
  for (const char *other = lines->data; other < path; other = next_line(other))
    if (!path[strlen(path) + 1] && strcmp(other, path) == 0) {
      const char *name = strchr(path, '.') + 1;
      return QK_FAIL(error,
                     "\"%s\" is named twice. Give each its own name, as in detectors.H1.noise=%s "
                     "detectors.L1.noise=%s",
                     name, name, name);
    }
  return true;
}

static bool check_paths(const qk_buffer *lines, size_t from, qk_error *error) {
  for (const char *path = lines->data + from; path < lines->data + lines->size;
       path = next_line(path)) {
    if (!check_is_new(lines, path, error))
      return false;
    int depth = 0;
    for (qk_span part = first_part(path);; part = first_part(part.end + 1)) {
      if (++depth > DEEPEST_PATH || !qk_detector_name_check(part.start, qk_span_size(part), error))
        return QK_FAIL(error, "'%s' is not a name, which has letters, digits and underscores",
                       qk_excerpt_of(part).text);
      if (!*part.end)
        break;
    }
  }
  return true;
}

bool qk_point_groups_add(qk_point_groups *groups, qk_span key, qk_span value, qk_error *error) {
  const qk_key bare = bare_key(key = qk_span_trim(key));
  const size_t before = groups->lines.size;
  qk_buffer path = {0};
  if (qk_span_is(key, "at_frequency"))
    return QK_FAIL(error, QK_WHOSE_AT_FREQUENCY);
  if (bare != QK_KEY_COUNT)
    qk_buffer_print(&path, "%s.%s", qk_keys[bare].group, qk_keys[bare].name);
  else if (qk_span_is(key, "fisher"))
    qk_buffer_print(&path, "fisher.parameters");
  else
    qk_buffer_print(&path, "%s%.*s",
                    qk_span_is(key, "fit")                                       ? "template."
                    : qk_span_starts(key, "prior") || qk_span_is(key, "network") ? "fisher."
                                                                                 : "",
                    (int)qk_span_size(key), key.start);
  if (qk_span_is(key, qk_keys[QK_KEY_DETECTORS].name))
    add_detectors(&groups->lines, value);
  else if (!path.failed && qk_span_size(value))
    add_line(&groups->lines, path.data, value);
  const bool failed = path.failed || groups->lines.failed;
  qk_buffer_free(&path);
  if (failed)
    return QK_OUT_OF_MEMORY(error);
  return groups->lines.size > before ? check_paths(&groups->lines, before, error)
                                     : QK_FAIL(error, "the value is missing");
}

/* Whether the path is in the group whose own path is the first `size` bytes of `group`. */
static bool is_within(const char *path, const char *group, size_t size) {
  return size == 0 || (strncasecmp(path, group, size) == 0 &&
                       (path[size] == '.' || (!path[size] && !path[size + 1])));
}

/* The members of a group, each where it is first named. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as DEEPEST_PATH
static void write_members(const qk_buffer *lines, const char *group, size_t size, qk_buffer *text) {
  for (const char *path = lines->data; path < lines->data + lines->size; path = next_line(path)) {
    if (!is_within(path, group, size) || !path[size])
      continue;
    const qk_span name = first_part(path + size + (size > 0));
    const size_t own = (size_t)(name.end - path);
    const char *first = lines->data;
    while (first < path && !is_within(first, path, own))
      first = next_line(first);
    if (!*name.end && name.end[1]) {
      qk_buffer_print(text, "%s = %s; ", name.start, name.end + 1);
    } else if (first == path) {
      qk_buffer_print(text, "%.*s = { ", (int)qk_span_size(name), name.start);
      write_members(lines, path, own, text);
      qk_buffer_print(text, "}; ");
    }
  }
}

void qk_point_groups_write(const qk_point_groups *groups, qk_buffer *text) {
  qk_buffer_print(text, " ");
  if (groups->lines.size)
    write_members(&groups->lines, "", 0, text);
}
