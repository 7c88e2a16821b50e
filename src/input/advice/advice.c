/* Composes the refusal of a table, and the notes on one that is accepted. */
#include "advice/advice.h"

#include <string.h>

enum { LONGEST_IGNORED_LIST = 600, LONGEST_UNREAD_LIST = 200 };

/* Lists the columns that are not used, in about `longest` bytes. If the set `like` is not empty, it
 * lists only those that may hold one of its parameters. */
static void list_unused(const qk_selection *selection, qk_parameter_set like, size_t longest,
                        qk_buffer *list) {
  size_t left_out = 0;
  for (size_t c = selection->border; c < selection->count; c++) {
    const qk_span heading = qk_span_of(selection->columns[c].heading);
    if (qk_selection_uses(selection, c) || (like && !(selection->columns[c].may_hold & like)))
      continue;
    if (list->size > longest)
      left_out++;
    else if (qk_span_size(heading))
      qk_buffer_print(list, "%s%s", list->size ? ", " : "", qk_excerpt_of(heading).text);
    else
      qk_buffer_print(list, "%scolumn %zu (unnamed)", list->size ? ", " : "",
                      c + 1 - selection->border);
  }
  if (left_out)
    qk_buffer_print(list, " and %zu more", left_out);
}

/* Appends as many whole lines of faults as fit in `longest` bytes, and at least one. */
static void add_faults(const char *lines, size_t longest, qk_buffer *message) {
  size_t left_out = 0;
  for (const char *line = lines; *line; line += strcspn(line, "\n") + 1) {
    const size_t size = strcspn(line, "\n");
    if (line == lines || message->size + size < longest)
      qk_buffer_print(message, "%s%.*s", line == lines ? "" : "\n  ", (int)size, line);
    else
      left_out++;
  }
  if (left_out)
    qk_buffer_print(message, "\n  and %zu more", left_out);
}

bool qk_selection_conclude(const qk_selection *selection, const char *place, qk_error *error) {
  if (selection->faults.failed)
    return QK_OUT_OF_MEMORY(error);
  if (!selection->faults.size)
    return true;
  qk_buffer unread = {0};
  qk_buffer ending = {0};
  qk_buffer message = {0};
  if (!selection->headless)
    list_unused(selection, 0, LONGEST_UNREAD_LIST, &unread);
  if (unread.size)
    qk_buffer_print(&ending, "\n  these columns are not read: %s", unread.data);
  if (!selection->request->chosen)
    qk_propose_table(selection, &ending);
  const size_t reserved = ending.size + sizeof "\n  and 4096 more";
  qk_buffer_print(&message, "%s: ", place);
  add_faults(selection->faults.data,
             reserved < sizeof error->message ? sizeof error->message - reserved : 0, &message);
  if (unread.failed || ending.failed || message.failed)
    (void)QK_OUT_OF_MEMORY(error);
  else
    qk_error_set(error, "%s%s", message.data, ending.size ? ending.data : "");
  qk_buffer_free(&unread);
  qk_buffer_free(&ending);
  qk_buffer_free(&message);
  return false;
}

/* Adds a note with such a list, after the words `lead`. Returns whether there was anything to
 * list. */
static bool note_unused(const qk_selection *selection, qk_parameter_set like, const char *path,
                        const char *lead, qk_buffer *notes) {
  qk_buffer list = {0};
  list_unused(selection, like, LONGEST_IGNORED_LIST, &list);
  const bool any = list.size > 0;
  if (any)
    qk_buffer_print(notes, "%s: %s: %s\n", path, lead, list.data);
  notes->failed |= list.failed;
  qk_buffer_free(&list);
  return any;
}

static void note_defaults(qk_parameter_set defaults, const char *path, qk_buffer *notes) {
  qk_buffer_print(notes, "%s: these take their defaults: ", path);
  for (qk_parameter_set left = defaults; left; left &= left - 1) {
    const qk_parameter_info *info = &qk_parameters[qk_first_parameter(left)];
    qk_buffer_print(notes, "%s = %g%s", info->name, info->fallback,
                    left & (left - 1) ? ", " : "\n");
  }
}

/* Adds a note for each ignored column whose parameter is read only if `columns` names it. */
static void note_how_to_read(const qk_selection *selection, const char *path, qk_buffer *notes) {
  const qk_parameter_set unread = QK_ONLY_THROUGH_COLUMNS & ~qk_selection_given(selection);
  for (size_t c = 0; c < selection->count; c++) {
    const qk_file_column *column = &selection->columns[c];
    if (!(QK_BIT(column->holds) & unread) || qk_selection_uses(selection, c))
      continue;
    const char *name = qk_parameters[column->holds].name;
    qk_buffer_print(notes,
                    "%s: %s is read only through columns: to use it, list it with the others, as "
                    "in table = { file = ...; columns = { %s = ",
                    path, name, name);
    qk_buffer_add_quoted(notes, column->heading);
    qk_buffer_print(notes, "; ... }; }\n");
  }
}

void qk_selection_add_notes(const qk_selection *selection, const char *path, qk_buffer *notes) {
  const qk_parameter_set given = qk_selection_given(selection);
  const qk_parameter_set defaults = qk_parameter_defaults(given);
  if (note_unused(selection, 0, path, "ignored columns", notes) && defaults) {
    note_defaults(defaults, path, notes);
    note_unused(selection, defaults, path, "ignored, though they may hold one of those", notes);
  }
  note_how_to_read(selection, path, notes);
  if (selection->checked)
    qk_buffer_print(notes, "%s: not read, but checked against the other masses: %s\n", path,
                    qk_parameter_names(selection->checked, ", ").text);
  for (qk_parameter_set left = selection->assumed; left; left &= left - 1) {
    const qk_parameter_info *info = &qk_parameters[qk_first_parameter(left)];
    qk_buffer_print(notes, "%s: no unit is stated for %s, so it is read in %s\n", path, info->name,
                    info->unit);
  }
  if ((selection->parameters & QK_DETECTOR_MASSES) && !(given & QK_SOURCE_MASSES) &&
      qk_selection_has_redshift(selection))
    qk_buffer_print(notes,
                    "%s: the masses are read as redshifted already; if they are the source's, give "
                    "them in columns as mass_1_source and the like\n",
                    path);
}
