#include "detector/stated_units.h"

#include "text/heading.h"
#include "text/units.h"

#include <string.h>

static bool has(qk_span text, const char *part) {
  for (; text.start < text.end; text.start++)
    if (qk_span_starts(text, part))
      return true;
  return false;
}

static bool is_one_of(char c, const char *set) {
  return c && strchr(set, c);
}

/* Whether the text has Hz as a unit, and not as the end of a value such as 10Hz or 2 kHz. */
static bool has_hertz(qk_span text) {
  for (const char *at = text.start; at < text.end; at++) {
    if (!qk_span_starts((qk_span){at, text.end}, "hz"))
      continue;
    const char *before = at;
    while (before > text.start && is_one_of(before[-1], " km"))
      before--;
    if (before == text.start || !qk_is_digit(before[-1]) ||
        (at + 2 < text.end && is_one_of(at[2], "^-(*")))
      return true;
  }
  return has(text, "hertz");
}

static bool has_scale(qk_span text) {
  for (const char *at = text.start + 1; at + 2 < text.end; at++)
    if (qk_is_digit(at[-1]) && is_one_of(*at, "eE") && (at[1] == '-' || qk_is_digit(at[1])))
      return true;
  return has(text, "^") || has(text, "**");
}

static bool is_frequency_unit(qk_span text, double *size) {
  qk_unit unit;
  if (!qk_unit_named(text, &unit) || unit.kind != QK_FREQUENCY_UNIT)
    return false;
  *size = unit.size;
  return true;
}

/* Whether the text after the word "frequency" could be a unit. A remark such as "(GW)" or "in
 * band" is not one. */
static bool looks_like_unit(qk_span text) {
  qk_unit unit;
  return has_hertz(text) || has_scale(text) || has(text, "rad/") || has(text, "cycles") ||
         (qk_unit_named(text, &unit) && unit.kind != QK_PURE_NUMBER);
}

static bool is_frequency_word(qk_span text) {
  return qk_span_is_any(text, "f|nu|f_gw|fgw|freq|freqs|frequency|frequencies");
}

/* The unit in a heading such as "f [kHz]", "f/kHz" or "freq_kHz"; empty if there is none.
 * `title` is set to what comes before it. */
static qk_span unit_in_heading(qk_span text, qk_span *title) {
  const qk_heading heading = qk_heading_of(text);
  const qk_span suffix = qk_heading_suffix(&heading);
  *title = heading.title;
  if (qk_span_size(heading.unit) || !qk_span_size(suffix))
    return heading.unit;
  *title = qk_span_trim((qk_span){title->start, suffix.start - 1});
  return suffix;
}

/* Whether the text is just a unit of frequency, such as "kHz", and not a value, such as "10
 * Hz". `size` is set to the unit in Hz. */
static bool is_only_frequency_unit(qk_span text, double *size) {
  return is_frequency_unit(text, size) && (!qk_is_digit(*text.start) || qk_span_starts(text, "1/"));
}

bool qk_heads_frequency(qk_span text) {
  qk_span first = {text.start, text.start};
  while (first.end < text.end && !is_one_of(*first.end, " _/(["))
    first.end++;
  return is_frequency_word(first) || is_only_frequency_unit(text, &(double){0});
}

/* Whether the text is a sentence and not a heading. A sentence with a comma in it splits just
 * as two headings do. */
static bool is_prose(qk_span text) {
  const qk_span title = qk_heading_of(text).title;
  int spaces = 0;
  for (const char *at = title.start; at < title.end; at++)
    spaces += *at == ' ';
  return spaces > 1;
}

static bool tie(qk_column_unit *column, double size, const qk_sheet *sheet, qk_span text,
                qk_error *error) {
  if (column->line && column->size != size)
    return QK_REFUSE_LINE(sheet, error, "the unit '%s' is not the one that line %" PRIu64 " gives",
                          qk_excerpt_of(text).text, column->line);
  column->size = size;
  column->line = sheet->lines.number;
  return true;
}

static void doubt(qk_column_unit *column, const qk_sheet *sheet, qk_span text) {
  if (column->doubt_line)
    return;
  column->doubt = qk_excerpt_of(text);
  column->doubt_line = sheet->lines.number;
}

static bool refuse_frequency(const qk_sheet *sheet, qk_span text, qk_error *error) {
  return QK_REFUSE_LINE(
      sheet, error, "the frequency is given as '%s', but its unit must be such as Hz, mHz or kHz",
      qk_excerpt_of(text).text);
}

static bool read_frequency_heading(qk_stated_units *units, const qk_sheet *sheet, qk_span text,
                                   qk_error *error) {
  qk_span title;
  const qk_span unit = unit_in_heading(text, &title);
  double size;
  if (is_prose(text) && !qk_span_size(qk_heading_of(text).unit))
    return true;
  const qk_word word = qk_word_of(title);
  if (qk_span_is_any(qk_span_of(qk_word_squeezed(&word).text),
                     "log|log10|ln|logf|log10f|lnf|logfreq|log10freq|logfrequency|log10frequency|"
                     "omega|angularfrequency|period"))
    return refuse_frequency(sheet, text, error);
  if (is_only_frequency_unit(text, &size) ||
      (is_frequency_unit(unit, &size) && !qk_number_scan(title, &(qk_number){0})))
    return tie(&units->frequency, size, sheet, text, error);
  return !(looks_like_unit(unit) || has(text, "mhz") || has(text, "khz")) ||
         refuse_frequency(sheet, text, error);
}

static bool is_density_unit(qk_span text, qk_unit *unit) {
  return qk_unit_named(text, unit) &&
         (unit->kind == QK_TIME_UNIT || unit->kind == QK_AMPLITUDE_DENSITY_UNIT);
}

/* Whether the heading ends in a density's unit. It takes the longest such ending that is
 * outside any bracket. */
static bool ends_in_density_unit(qk_span text, qk_unit *unit) {
  int depth = 0;
  for (const char *at = text.start; at < text.end; at++) {
    const bool opens = is_one_of(*at, "([");
    if (depth == 0 && *at != '/' && (at == text.start || opens || is_one_of(at[-1], " _")) &&
        is_density_unit((qk_span){at, text.end}, unit))
      return true;
    depth += opens - is_one_of(*at, ")]");
  }
  return false;
}

static bool is_other_quantity(qk_span text) {
  const qk_heading heading = qk_heading_of(text);
  qk_unit unit;
  if (has_hertz(heading.unit) ||
      (!is_prose(text) && (has_hertz(text) || has(text, "characteristic"))))
    return true;
  return qk_span_is_any(heading.title, "hc|h_c|h_char|h_n") || has_scale(heading.unit) ||
         qk_span_is(heading.unit, "dB") ||
         (qk_unit_named(heading.unit, &unit) && unit.kind == QK_LENGTH_UNIT);
}

static bool read_density_heading(qk_stated_units *units, const qk_sheet *sheet, qk_span text,
                                 qk_error *error) {
  qk_unit unit = {0};
  const bool has_unit = has_hertz(text) && ends_in_density_unit(text, &unit);
  if (!has_unit && is_other_quantity(text))
    return QK_REFUSE_LINE(sheet, error,
                          "the density is headed '%s', but it must be one of strain, in a unit "
                          "such as 1/Hz or 1/sqrt(Hz)",
                          qk_excerpt_of(text).text);
  const bool named_root = has(text, "asd") || has(text, "sqrt");
  const bool says_root = named_root || (has_unit && unit.kind == QK_AMPLITUDE_DENSITY_UNIT);
  const bool says_power = has_unit ? unit.kind == QK_TIME_UNIT : !named_root && has(text, "psd");
  if (units->amplitude ? says_power : says_root)
    return QK_REFUSE_LINE(sheet, error, "the column is headed '%s', but density is '%s'",
                          qk_excerpt_of(text).text, units->amplitude ? "amplitude" : "power");
  return !has_unit || tie(&units->density, unit.size, sheet, text, error);
}

bool qk_stated_units_read_headings(qk_stated_units *units, const qk_sheet *sheet, qk_span frequency,
                                   qk_span density, qk_error *error) {
  if (qk_span_starts(density, "freq") && !has(frequency, "freq") && !qk_heads_frequency(frequency))
    return QK_REFUSE_LINE(sheet, error, "the frequency must be the first column");
  return read_frequency_heading(units, sheet, frequency, error) &&
         read_density_heading(units, sheet, density, error);
}

/* Takes the next word off the text, without a full stop or colon at its end. */
static qk_span take_word(qk_span *text) {
  static const char parting[] = " \t,;|=\"'";
  while (text->start < text->end && is_one_of(*text->start, parting))
    text->start++;
  qk_span word = {text->start, text->start};
  while (word.end < text->end && !is_one_of(*word.end, parting))
    word.end++;
  text->start = word.end;
  while (word.end > word.start + 1 && is_one_of(word.end[-1], ".:"))
    word.end--;
  return word;
}

/* The word without any brackets that are opened or closed in another word. */
static qk_span balanced(qk_span word) {
  int depth = 0;
  for (const char *at = word.start; at < word.end; at++)
    depth += is_one_of(*at, "([{") - is_one_of(*at, ")]}");
  for (; depth > 0 && is_one_of(*word.start, "([{"); depth--)
    word.start++;
  for (; depth < 0 && is_one_of(word.end[-1], ")]}"); depth++)
    word.end--;
  return word;
}

/* A word of prose, and those around it. Any may be empty. */
typedef struct {
  qk_span before, word, after;
  bool follows_frequency; /* with only such words as "is given in" between */
  bool follows_unit;      /* likewise, after the word "unit" or "units" */
} phrase;

static bool opens_bracket(qk_span word) {
  return qk_span_size(word) && is_one_of(*word.start, "([");
}

static bool is_number(qk_span word) {
  return qk_number_scan(balanced(word), &(qk_number){0});
}

static void read_density_word(qk_stated_units *units, const qk_sheet *sheet, const phrase *at) {
  const qk_span word = balanced(at->word);
  qk_unit unit;
  if (qk_span_is(at->word, "characteristic") && qk_span_starts(at->after, "strain"))
    doubt(&units->density, sheet, (qk_span){at->word.start, at->after.end});
  if (!has_hertz(word) || !(has(word, "/") || has(word, "-")) ||
      is_frequency_unit(word, &(double){0}))
    return;
  if (ends_in_density_unit(word, &unit) && unit.size == 1 &&
      units->amplitude == (unit.kind == QK_AMPLITUDE_DENSITY_UNIT))
    units->density_is_mentioned = true;
  else if (has(word, "/") && !qk_heads_frequency(word) &&
           (has(word, "[") || opens_bracket(at->word) || at->follows_unit ||
            qk_span_is(at->before, "in")))
    doubt(&units->density, sheet, word);
}

/* Whether a word that is no unit of frequency stands where one should, after "frequency in" or
 * "frequency in units of". */
static bool is_unusable_unit(const phrase *at, qk_span word, bool is_marked) {
  if (at->follows_unit && (is_number(word) || has_scale(word)))
    return true;
  return (is_marked || at->follows_unit || qk_span_is(at->before, "in")) &&
         qk_span_size(word) > 1 && !qk_is_digit(*word.start) && looks_like_unit(word);
}

/* Whether the word ends a value, as "kHz" does in "a line at 1 kHz", or a density's unit, as in
 * "strain per root kHz". */
static bool ends_value_or_density(const phrase *at) {
  return qk_span_is_any(at->before, "/|1/|per|root|sqrt") ||
         (qk_span_size(at->before) && qk_is_digit(at->before.end[-1]) && *at->before.end != ':');
}

static bool read_frequency_word(qk_stated_units *units, const qk_sheet *sheet, const phrase *at,
                                qk_error *error) {
  qk_span title;
  const qk_span own = unit_in_heading(at->word, &title);
  const bool is_heading = is_frequency_word(title) && qk_span_size(own);
  const qk_span unit = is_heading ? own : balanced(at->word);
  const bool is_tied = is_heading || at->follows_frequency;
  const bool is_marked = is_heading || opens_bracket(at->word);
  if (qk_span_is_any(at->after, "band|bands|range|regime|region|detector|detectors"))
    return true;
  double size = 1;
  const bool is_known = is_frequency_unit(unit, &size) || is_frequency_unit(own, &size);
  if (is_tied && !is_known && is_unusable_unit(at, unit, is_marked))
    return refuse_frequency(sheet, unit, error);
  /* Before a number, as in "lowest frequency (kHz) = 0.01", it may be the unit of that alone. */
  if (is_tied && is_known && !is_number(at->after))
    return tie(&units->frequency, size, sheet, unit, error);
  const bool hides_unit = !is_known && has_hertz(unit) && (has(unit, "khz") || has(unit, "mhz")) &&
                          !ends_in_density_unit(unit, &(qk_unit){0});
  if ((size != 1 || hides_unit) && (is_marked || !ends_value_or_density(at)))
    doubt(&units->frequency, sheet, unit);
  return true;
}

bool qk_stated_units_read_prose(qk_stated_units *units, const qk_sheet *sheet, qk_span text,
                                qk_error *error) {
  text = qk_sheet_prose(sheet, text);
  phrase at = {.before = {text.start, text.start}, .word = take_word(&text)};
  for (; qk_span_size(at.word); at.before = at.word, at.word = at.after) {
    at.after = take_word(&text);
    read_density_word(units, sheet, &at);
    if (!read_frequency_word(units, sheet, &at, error))
      return false;
    const qk_span word = balanced(at.word);
    const bool is_unit = qk_span_is_any(word, "unit|units");
    const bool is_link = is_unit || qk_span_is_any(word, "in|is|are|given|column|values|/") ||
                         (at.follows_unit && qk_span_is(word, "of"));
    at.follows_frequency = is_frequency_word(word) || (is_link && at.follows_frequency);
    at.follows_unit = is_unit || (is_link && at.follows_unit);
  }
  return true;
}

static bool settle(qk_column_unit *column, const char *name, const char *heading, const char *path,
                   qk_error *error) {
  column->size = column->line ? column->size : 1;
  return column->line || !column->doubt_line ||
         QK_FAIL(error,
                 "%s:%" PRIu64 ": '%s' may or may not be said of the %s: give that column its "
                 "unit in a header just above the rows, as in %s",
                 path, column->doubt_line, column->doubt.text, name, heading);
}

bool qk_stated_units_conclude(qk_stated_units *units, bool has_one_density, const char *path,
                              qk_error *error) {
  if (units->density_is_mentioned || !has_one_density)
    units->density.doubt_line = 0;
  return settle(&units->frequency, "frequency", "f [Hz] or f [kHz]", path, error) &&
         settle(&units->density, "density", units->amplitude ? "ASD [1/sqrt(Hz)]" : "PSD [1/Hz]",
                path, error);
}
