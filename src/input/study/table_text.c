/* The `table` key as the resolved study has it: on one line. */
#include "study/builder.h"

void qk_choice_write(const qk_choice *choice, qk_buffer *text) {
  if (choice->number)
    qk_buffer_print(text, "%zu", choice->number);
  else
    qk_buffer_add_quoted(text, choice->heading);
}

static void write_column(const char *key, const qk_choice *choice, qk_buffer *text) {
  qk_buffer_print(text, " %s = %s", key, *choice->unit ? "{ column = " : "");
  qk_choice_write(choice, text);
  if (*choice->unit) {
    qk_buffer_print(text, "; unit = ");
    qk_buffer_add_quoted(text, choice->unit);
    qk_buffer_print(text, "; }");
  }
  qk_buffer_print(text, ";");
}

/* Writes the value of `keep`. It is a group if the study had one, and otherwise a list, since a
 * heading need not be a valid key. */
static void write_kept(const qk_table_request *request, qk_buffer *text) {
  const bool with_name = !request->chosen && qk_is_chosen(&request->name);
  if (!request->kept_count && !with_name)
    return;
  qk_buffer_print(text, " keep = %s", request->renames_kept ? "{" : "[");
  for (size_t k = 0; k < request->kept_count + with_name; k++) {
    const qk_choice *choice = k < request->kept_count ? &request->kept[k] : &request->name;
    if (request->renames_kept) {
      write_column(k < request->kept_count ? request->kept_names[k] : "name", choice, text);
    } else {
      qk_buffer_print(text, "%s", k ? ", " : "");
      qk_choice_write(choice, text);
    }
  }
  qk_buffer_print(text, "%s;", request->renames_kept ? " }" : "]");
}

void qk_table_write(const qk_table *table, qk_buffer *text) {
  const qk_table_request *request = &table->request;
  const bool plain = !*request->object && !request->chosen && !request->kept_count &&
                     !qk_is_chosen(&request->name) && !request->skip_missing &&
                     !request->skip_invalid;
  qk_buffer_print(text, "%s", plain ? "" : "{ file = ");
  qk_buffer_add_quoted(text, table->path);
  if (plain)
    return;
  if (*request->object) {
    qk_buffer_print(text, "; %s = ", request->is_dataset ? "dataset" : "group");
    qk_buffer_add_quoted(text, request->object);
  }
  qk_buffer_print(text, ";");
  if (request->chosen) {
    qk_buffer_print(text, " columns = {");
    for (qk_parameter_set left = request->chosen; left; left &= left - 1)
      write_column(qk_parameters[qk_first_parameter(left)].name,
                   &request->parameters[qk_first_parameter(left)], text);
    if (qk_is_chosen(&request->name))
      write_column("name", &request->name, text);
    qk_buffer_print(text, " };");
  }
  write_kept(request, text);
  qk_buffer_print(text, " missing = \"%s\";%s }",
                  qk_keys[QK_KEY_MISSING].choices[request->skip_missing],
                  request->skip_invalid ? " invalid = \"skip\";" : "");
}
