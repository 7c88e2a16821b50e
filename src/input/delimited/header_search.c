/* A title can name parameters too, so the header is the line that names the most of them and has
 * the shape of the first row. A wrong choice cannot lose a row: the reader refuses any line below
 * the header that is not a row, and any line above it that is. */
#include "delimited/header_search.h"

#include "columns/file_column.h"

enum { MOST_CANDIDATES = 256, LARGEST_PREAMBLE = 4 << 20 };

/* A line that names a parameter, split in one way. */
typedef struct {
  qk_header_place place;
  size_t count, filled;
  size_t parameter_column; /* the first */
  int known;               /* headings that mean something */
  qk_parameter order[QK_PARAMETER_COUNT];
  bool indented, fits;
} candidate;

typedef struct {
  candidate items[MOST_CANDIDATES];
  int count;
  const qk_table_request *request;
  uint64_t overlong_line; /* the first with too many cells, or 0 */
} candidates;

/* Records which parameters a split line names. Returns whether it names any. */
static bool describe(const qk_cells *cells, const qk_table_request *request, candidate *found) {
  int parameters = 0;
  for (size_t c = 0; c < cells->filled && parameters < QK_PARAMETER_COUNT; c++) {
    const qk_parameter parameter = qk_heading_serves(cells->cell[c].text, request);
    found->known += qk_heading_of(cells->cell[c].text).is_name;
    if (parameter == QK_PARAMETER_COUNT)
      continue;
    if (!parameters)
      found->parameter_column = c;
    found->order[parameters++] = parameter;
  }
  found->known += parameters;
  found->count = cells->count;
  found->filled = cells->filled;
  return parameters > 0;
}

/* When the list is full, the weakest makes way. */
static void keep(candidates *all, const candidate *found) {
  if (all->count == MOST_CANDIDATES) {
    int weakest = 0;
    for (int i = 1; i < all->count; i++)
      if (all->items[i].known < all->items[weakest].known)
        weakest = i;
    for (int i = weakest + 1; i < all->count; i++)
      all->items[i - 1] = all->items[i];
    all->count--;
  }
  all->items[all->count++] = *found;
}

static void add_candidates(qk_sheet *sheet, qk_span line, bool commented, candidates *all) {
  for (const char *delimiter = QK_DELIMITERS; *delimiter; delimiter++) {
    candidate found = {
        .place = {sheet->lines.number, *delimiter, *delimiter, .commented = commented},
        .indented = !commented && *line.start == ' '};
    const qk_split outcome = qk_cells_split(&sheet->cells, line, *delimiter);
    if (outcome == QK_SPLIT_TOO_MANY && !all->overlong_line)
      all->overlong_line = sheet->lines.number;
    if (outcome == QK_SPLIT_DONE && (sheet->cells.count > 1 || *delimiter == '\n') &&
        describe(&sheet->cells, all->request, &found))
      keep(all, &found);
  }
}

static bool has_shape(const qk_cells *row, const candidate *header, size_t offset) {
  qk_number number;
  return row->count >= header->filled + offset && row->filled <= header->filled + offset &&
         qk_number_scan(row->cell[header->parameter_column + offset].text, &number);
}

/* Marks a candidate as fitting if a line, split at this delimiter, could be a row under it. */
static void try_fit(const qk_cells *row, char delimiter, candidate *header) {
  /* numpy.savetxt writes its header as it was typed, whatever the delimiter of the rows. */
  const bool own = delimiter == header->place.header_delimiter;
  if (!own && (header->fits || !header->place.commented || header->filled == 1))
    return;
  /* pandas, parting cells with spaces, leaves only an indent above its index. */
  const bool counted = header->indented && delimiter == ' ' && row->count == header->count + 1 &&
                       qk_span_is(row->cell[0].text, "0");
  if (!has_shape(row, header, counted))
    return;
  header->fits = true;
  header->place.row_delimiter = delimiter;
  header->place.counted_rows = counted;
}

static bool is_first_row(qk_sheet *sheet, candidates *all) {
  bool fits = false;
  for (const char *delimiter = QK_DELIMITERS; *delimiter && all->count; delimiter++) {
    if (qk_cells_split(&sheet->cells, sheet->lines.line, *delimiter) != QK_SPLIT_DONE)
      continue;
    for (int i = 0; i < all->count; i++) {
      try_fit(&sheet->cells, *delimiter, &all->items[i]);
      fits |= all->items[i].fits;
    }
  }
  return fits;
}

static bool collect(qk_sheet *sheet, candidates *all, qk_error *error) {
  for (size_t bytes = 0; bytes < LARGEST_PREAMBLE && sheet->lines.number < QK_LONGEST_PREAMBLE;) {
    if (!qk_sheet_next(sheet, error))
      return false;
    qk_span line = sheet->lines.line;
    const bool commented = qk_uncomment(&line);
    if (sheet->lines.ended || (!commented && is_first_row(sheet, all)))
      break;
    add_candidates(sheet, line, commented, all);
    bytes += qk_span_size(line);
  }
  return true;
}

/* Whether `later` is a better header than `best`. It lies below `best`, or is the same line split
 * by a delimiter that is tried later. */
static bool beats(const candidate *later, const candidate *best) {
  if (later->fits != best->fits)
    return later->fits;
  if (later->place.header_line == best->place.header_line && best->fits)
    return false;
  if (later->known != best->known)
    return later->known > best->known;
  return best->place.commented && !later->place.commented;
}

/* Whether another line is as good a header as a commented `best`, but would read the columns
 * differently. */
static bool is_rival(const candidate *other, const candidate *best) {
  if (!best->place.commented || !other->fits || other->known != best->known ||
      other->place.header_line == best->place.header_line)
    return false;
  for (int i = 0; i < QK_PARAMETER_COUNT; i++)
    if (other->order[i] != best->order[i])
      return true;
  return other->parameter_column != best->parameter_column;
}

/* Chooses a header when no line both names a parameter and fits a row. `best` may be NULL. */
static bool fall_back(qk_sheet *sheet, const candidates *all, const candidate *best,
                      qk_header_place *place, qk_error *error) {
  if (all->overlong_line)
    return QK_FAIL(error, "%s:%" PRIu64 ": more columns than the limit of %d", sheet->path,
                   all->overlong_line, QK_MOST_CELLS);
  if (!qk_header_guess(sheet, all->request, place, error))
    return false;
  if (best && (!place->header_line || (place->absent && !best->place.commented)))
    *place = best->place;
  return place->header_line ||
         QK_FAIL(error, "%s:1: no header and no row of numbers was found", sheet->path);
}

bool qk_header_search(qk_sheet *sheet, const qk_table_request *request, qk_header_place *place,
                      qk_error *error) {
  candidates all = {.request = request};
  if (!collect(sheet, &all, error))
    return false;
  const candidate *best = all.count ? all.items : NULL;
  for (int i = 1; i < all.count; i++)
    if (beats(&all.items[i], best))
      best = &all.items[i];
  if (!best || !best->fits)
    return fall_back(sheet, &all, best, place, error);
  for (int i = 0; i < all.count; i++)
    if (is_rival(&all.items[i], best))
      return QK_FAIL(error,
                     "%s:%" PRIu64 ": either this comment or that on line %" PRIu64
                     " could be the header: take the # off the right one",
                     sheet->path, all.items[i].place.header_line, best->place.header_line);
  *place = best->place;
  return true;
}
