/* What a column may hold, to judge by its heading. */
#include "advice/advice.h"

#include "text/units.h"

#include <ctype.h>
#include <regex.h>
#include <string.h>

#define ANGLE_WORD "(cos|sin|deg|degrees|rad|orb|orbit|bin|0|°)"
#define SPINS (QK_BIT(QK_CHI_1) | QK_BIT(QK_CHI_2))

/* Patterns for headings that must not be ignored while their parameter takes its default. They are
 * matched against the output of split_words. A capital E before a word is an energy, not an
 * eccentricity. */
static const struct {
  qk_parameter_set parameters;
  const char *pattern, *unless;
} kinds[] = {
    {SPINS, " chi(eff|p|z|x|y|a|s|f|bh|ns|perp|par)? ",
     " (sqr?|squared?|red|reduced|r|dof|ndf|nu) "},
    {SPINS, " (s|a|sx|sy|sz|az|abh) (1|2|bh|eff|star) ($|(x|y|z|1|2|mag|par|perp) )", NULL},
    {SPINS, "spin|tilt| xeff |χ", "χ²"},
    {QK_BIT(QK_ECCENTRICITY), " e |^ E $| E [0-9]", " (mass|m|dist|snr|ra|dec) "},
    {QK_BIT(QK_ECCENTRICITY),
     " ecc|eccen| eps [12] | (e(t|ref|orb|init|gw|cosw?|sinw?)|loge|logecc) ", NULL},
    {QK_BIT(QK_INCLINATION), "^ i $| i (.* )?" ANGLE_WORD " | " ANGLE_WORD " (.* )?i ", NULL},
    {QK_BIT(QK_INCLINATION),
     "incl[^u]|iota|ι| ((cos|sin)?inc|cosi|sini|iorb|viewing) | (cos)?theta(jn| "
     "(jn|ln|obs|v|view)) ",
     NULL},
    /* A redshift has no default, but it raises the question of which frame the masses are in. */
    {QK_BIT(QK_REDSHIFT), " redshift | z ?(merg[a-z]*|mrg|coal|obs|cosmo?|gw|src|source) ", NULL},
};

typedef struct {
  char text[2 * QK_HEADING_SIZE + 2];
} words;

static int class_of(unsigned char c) {
  return c >= 0x80 ? '?' : islower(c) ? 'a' : isupper(c) ? 'A' : isdigit(c) ? '0' : 0;
}

/* Splits a heading into lower-case words between spaces, so that "relaxedChi1z" becomes " relaxed
 * chi 1 z ". Only a lone E stays a capital. */
static words split_words(const char *heading) {
  words found = {""};
  char *out = found.text;
  int before = 0;
  for (const unsigned char *at = (const void *)heading; *at; before = class_of(*at++)) {
    const int now = class_of(*at);
    const bool starts = now != before && !(before == 'A' && now == 'a');
    if (now && starts)
      *out++ = ' ';
    if (now)
      *out++ = (char)(*at == 'E' && starts && !isalpha(at[1]) ? 'E' : tolower(*at));
  }
  *out = ' ';
  return found;
}

static void match_kind(qk_selection *selection, qk_parameter_set parameters, const regex_t *pattern,
                       const regex_t *unless) {
  for (qk_file_column *c = selection->columns; c < selection->columns + selection->count; c++) {
    const words name = split_words(c->heading);
    const bool first = strstr(name.text, " 1 ") || strstr(name.text, " primary ");
    const bool second = strstr(name.text, " 2 ") || strstr(name.text, " secondary ");
    if (regexec(pattern, name.text, 0, NULL, 0) == 0 && regexec(unless, name.text, 0, NULL, 0) != 0)
      c->may_hold |=
          parameters == SPINS && first != second ? QK_BIT(QK_OF_BODY(CHI, second)) : parameters;
  }
}

static bool has_column(const qk_selection *selection, const char *squeezed_names) {
  for (size_t c = 0; c < selection->count; c++) {
    const qk_heading heading = qk_selection_heading(selection, c);
    if (qk_span_is_any(qk_span_of(qk_word_squeezed(&heading.word).text), squeezed_names))
      return true;
  }
  return false;
}

/* Whether a heading that looks like a parameter is known to mean something else. In pulsar timing,
 * A1 is the projected semi-major axis, and VizieR heads the error of X with e_X. */
static bool is_something_else(const qk_selection *selection, const qk_heading *heading) {
  const qk_word squeezed = qk_word_squeezed(&heading->word);
  if (qk_span_is(heading->title, "a1"))
    return !has_column(selection, "a2|tilt1|costilt1") &&
           (*heading->title.start == 'A' || has_column(selection, "pb"));
  return strncmp(heading->word.text, "e_", 2) == 0 && strlen(squeezed.text) > 1 &&
         !qk_is_digit(squeezed.text[1]) && has_column(selection, squeezed.text + 1);
}

/* The parameter that other codes call by this heading, which may end in a unit that fits it. */
static qk_parameter known_as(const qk_heading *heading, bool *certain) {
  const qk_span suffix = qk_heading_suffix(heading);
  const qk_word stem =
      qk_word_of((qk_span){heading->title.start, suffix.start - !!qk_span_size(suffix)});
  const qk_parameter p = qk_parameter_known_as(&stem, certain);
  qk_conversion conversion;
  qk_error ignored;
  return p != QK_PARAMETER_COUNT && qk_conversion_of(p, suffix, &conversion, &ignored)
             ? p
             : qk_parameter_known_as(&heading->word, certain);
}

/* The parameter whose name a word is a likely misspelling of, or QK_PARAMETER_COUNT. A different
 * first letter makes a different word, as in phi_1 and declination, and a different digit means the
 * other body. One letter more makes a different spin component, as in chi_1x. */
static qk_parameter misspelt(const qk_word *word) {
  const char *text = word->text;
  for (qk_parameter p = 0; p < QK_GW_FREQUENCY; p++) {
    const char *name = qk_parameters[p].name;
    const char *digits = text + strcspn(text, "0123456789");
    if (*text == *name && *digits == name[strcspn(name, "12")] && !qk_is_digit(digits[!!*digits]) &&
        !((QK_BIT(p) & SPINS) && strncmp(text, "chi", 3) == 0) &&
        qk_edit_distance(word, name) <= (strlen(name) > 7 ? 2 : strlen(name) > 1))
      return p;
  }
  return QK_PARAMETER_COUNT;
}

static void recognise(const qk_selection *selection, qk_file_column *column) {
  const qk_heading heading = qk_heading_of(qk_span_of(column->heading));
  bool certain;
  const qk_parameter known = known_as(&heading, &certain);
  column->holds = column->slip_for = QK_PARAMETER_COUNT;
  if (strstr(column->heading, QK_MASK_SUFFIX) || is_something_else(selection, &heading)) {
    column->may_hold = 0;
    return;
  }
  column->holds = heading.parameter != QK_PARAMETER_COUNT || !certain ? heading.parameter : known;
  column->slip_for = misspelt(&heading.word);
  column->may_hold |= qk_parameters_implied(QK_BIT(known)) & qk_parameter_defaults(0);
  column->may_hold |= (QK_BIT(known) | QK_BIT(column->slip_for)) & ~QK_BIT(QK_PARAMETER_COUNT);
  for (qk_parameter_set left = qk_parameter_defaults(0); left; left &= left - 1)
    if (strstr(heading.word.text, qk_parameters[qk_first_parameter(left)].name))
      column->may_hold |= QK_BIT(qk_first_parameter(left));
}

bool qk_recognise_columns(qk_selection *selection, qk_error *error) {
  for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
    regex_t pattern, unless;
    if (regcomp(&pattern, kinds[k].pattern, REG_EXTENDED | REG_NOSUB) != 0)
      return QK_OUT_OF_MEMORY(error);
    const int failed =
        regcomp(&unless, kinds[k].unless ? kinds[k].unless : "^$", REG_EXTENDED | REG_NOSUB);
    if (!failed) {
      match_kind(selection, kinds[k].parameters, &pattern, &unless);
      regfree(&unless);
    }
    regfree(&pattern);
    if (failed)
      return QK_OUT_OF_MEMORY(error);
  }
  for (size_t c = 0; c < selection->count; c++)
    recognise(selection, &selection->columns[c]);
  return true;
}
