/* One binary from the command line. */
#include "study/builder.h"

#include "source/completion.h"
#include "study/point_groups.h"
#include "study/read.h"

#include <string.h>

typedef struct {
  qk_point point;
  qk_settings *settings;
  qk_point_groups groups;
} request;

/* The value without the semicolon and quotes that come along when a line is pasted from a
 * study. */
static qk_span bare(qk_span text) {
  text = qk_span_trim(text);
  if (text.start < text.end && (text.end[-1] == ';' || text.end[-1] == ','))
    text = qk_span_trim((qk_span){text.start, text.end - 1});
  if (text.start == text.end)
    return text;
  const qk_symbol quote = qk_first_symbol(text);
  if ((quote.plain == '"' || quote.plain == '\'') && qk_span_size(text) >= 2 * quote.size &&
      qk_first_symbol((qk_span){text.end - quote.size, text.end}).plain == quote.plain)
    return (qk_span){text.start + quote.size, text.end - quote.size};
  return text;
}

static char *find_unit(char *text) {
  return text + (qk_unit_after_number(qk_span_of(text)) - text);
}

/* Moves the unit from the end of the text to `unit`, if the key takes one. */
static void split_unit(qk_key key, char *text, qk_excerpt *unit) {
  char *start = qk_keys[key].unit ? find_unit(text) : text + strlen(text);
  *unit = qk_excerpt_of(qk_span_trim(qk_span_of(start)));
  *start = '\0';
}

static bool parse(qk_key key, char *text, qk_value *value, qk_error *error) {
  qk_excerpt unit;
  split_unit(key, text, &unit);
  return qk_value_parse(key, text, value, error) &&
         qk_value_convert(key, qk_span_of(unit.text), value, error);
}

static bool set_parameter(request *wanted, qk_parameter parameter, char *text, qk_error *error) {
  char *unit = find_unit(text);
  qk_conversion conversion;
  if (!qk_conversion_of(parameter, qk_span_trim(qk_span_of(unit)), &conversion, error))
    return false;
  *unit = '\0';
  if (wanted->point.given & QK_BIT(conversion.parameter))
    return QK_FAIL(error, "given twice");
  wanted->point.given |= QK_BIT(conversion.parameter);
  return qk_parameter_parse(conversion, text, &wanted->point.value[conversion.parameter], error);
}

/* Sets a key that takes a list, from text such as "10,20" or "[10, 20]". */
static bool set_list(request *wanted, const char *name, qk_key key, char *text, qk_error *error) {
  double values[QK_MOST_MARKS];
  size_t count = 0;
  size_t with_unit = 0;
  char *rest = NULL;
  for (char *item = strtok_r(text, "[], ", &rest); item; item = strtok_r(NULL, "[], ", &rest)) {
    qk_value value = {0};
    with_unit += qk_unit_after_number(qk_span_of(item)) < item + strlen(item);
    if (!parse(key, item, &value, error))
      return false;
    values[count++ % QK_MOST_MARKS] = value.real;
  }
  if (with_unit && with_unit < count)
    return QK_FAIL(error, "give each value its unit, as in 1mHz,10Hz, or none");
  return qk_settings_set(wanted->settings, name,
                         &(qk_given){QK_GIVEN_LIST, .count = count, .values = values}, error);
}

static bool set(request *wanted, const qk_word *name, char *text, qk_error *error) {
  const char *model = qk_keys[QK_KEY_PN_ORDER].group;
  const qk_parameter parameter = qk_parameter_named(name->text);
  if (parameter != QK_PARAMETER_COUNT)
    return set_parameter(wanted, parameter, text, error);
  const qk_key key = qk_key_for(QK_IN_POINT, name->text);
  if (key == QK_KEY_COUNT) {
    qk_explain_unknown_key(qk_keys[QK_KEY_PARAMETERS].name, model, name, error);
    return false;
  }
  if (wanted->settings->keys.given[key])
    return QK_FAIL(error, "given twice");
  if (qk_keys[key].type == QK_TYPE_REALS)
    return set_list(wanted, name->text, key, text, error);
  qk_value value = {0};
  return parse(key, text, &value, error) &&
         qk_settings_set(wanted->settings, name->text,
                         &(qk_given){.number = qk_value_number(key, &value)}, error);
}

static bool read_word(request *wanted, const char *word, qk_error *error) {
  const char *sign = strchr(word, '=');
  if (!sign || sign == word)
    return QK_FAIL(error, "'%s' is not KEY=VALUE, with no spaces around the =",
                   qk_excerpt_of(qk_span_of(word)).text);
  const qk_span key = {word, sign};
  const qk_word name = qk_word_of(key);
  const qk_span value = bare(qk_span_of(sign + 1));
  if (qk_is_point_group_key(key))
    return qk_point_groups_add(&wanted->groups, key, value, error) ||
           QK_FAIL_WITHIN(error, "%s: ", qk_excerpt_of(key).text);
  qk_buffer text = {0};
  qk_buffer_add(&text, value.start, qk_span_size(value));
  const bool valid = text.failed ? QK_OUT_OF_MEMORY(error) : set(wanted, &name, text.data, error);
  qk_buffer_free(&text);
  return valid || QK_FAIL_WITHIN(error, "%s: ", qk_excerpt_of(key).text);
}

static bool check_binary(const request *wanted, qk_error *error) {
  qk_point point = wanted->point;
  qk_parameter culprit;
  if (!qk_parameter_set_check(point.given, &culprit, error))
    return false;
  if (!qk_redshift_check(point.given, point.value[QK_REDSHIFT], error))
    return QK_FAIL_WITHIN(error, "redshift: ");
  const qk_model model = qk_model_of(&wanted->settings->keys);
  const qk_status status = qk_complete_point(&model, &point);
  if (status == QK_SPIN_TOO_LARGE)
    return QK_FAIL(error, "%s", qk_statuses[status].meaning);
  return status == QK_OK ||
         QK_FAIL(error, "no binary has these masses: one is too large for the other");
}

/* Reads the words of groups by a study's own steps, and checks all the settings. Files are found
 * from the working directory. */
static bool read_groups(const request *wanted, qk_builder *builder, qk_error *error) {
  qk_study *study = builder->study;
  qk_buffer text = {0};
  study->plan.space.given = wanted->point.given;
  qk_add_parameter_notes(wanted->point.given, qk_model_of(&wanted->settings->keys).precession,
                         &builder->notes);
  qk_point_groups_write(&wanted->groups, &text);
  qk_document *document = text.failed ? NULL : qk_document_of(text.data, error);
  if (document)
    builder->root = qk_document_root(document);
  const bool valid = text.failed
                         ? QK_OUT_OF_MEMORY(error)
                         : document && qk_builder_read_keys(builder, error) &&
                               qk_builder_read_settings(builder, wanted->point.given, error);
  study->notes = qk_buffer_take(&builder->notes);
  qk_document_free(document);
  qk_buffer_free(&text);
  return valid && (study->notes || QK_OUT_OF_MEMORY(error));
}

bool qk_study_read_point(int count, char *const words[], qk_point *point, qk_study *study,
                         qk_error *error) {
  qk_builder builder = {.path = "", .study = study, .settings.taker = QK_IN_STUDY | QK_IN_POINT};
  request wanted = {.point = qk_default_point(), .settings = &builder.settings};
  memset(study, 0, sizeof *study);
  bool valid = true;
  for (int i = 0; valid && i < count; i++)
    valid = read_word(&wanted, words[i], error);
  valid = valid && check_binary(&wanted, error) && read_groups(&wanted, &builder, error);
  *point = wanted.point;
  qk_buffer_free(&wanted.groups.lines);
  qk_builder_release(&builder);
  qk_make_printable(valid ? study->notes : error->message);
  if (!valid)
    qk_study_free(study);
  return valid;
}
