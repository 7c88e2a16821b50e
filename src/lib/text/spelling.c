/* Normalises words, measures the distance between them, and lists other codes' names for the
 * parameters. */
#include "text/spelling.h"

#include <string.h>

qk_word qk_word_of(qk_span text) {
  qk_word word = {""};
  size_t used = 0;
  bool in_gap = false;
  text = qk_span_trim(text);
  while (text.start < text.end && used + 1 < sizeof word.text) {
    const qk_symbol symbol = qk_first_symbol(text);
    const bool gap = symbol.plain == ' ' || symbol.plain == '-';
    if (symbol.plain >= 'A' && symbol.plain <= 'Z')
      word.text[used++] = (char)(symbol.plain - 'A' + 'a');
    else if (!gap)
      word.text[used++] = (char)(symbol.plain ? symbol.plain : '?');
    else if (!in_gap)
      word.text[used++] = '_';
    in_gap = gap;
    text.start += symbol.size;
  }
  return word;
}

static int smaller(int a, int b) {
  return a < b ? a : b;
}

int qk_edit_distance(const qk_word *word, const char *name) {
  const char *text = word->text;
  const int rows = (int)strlen(name);
  const int columns = (int)strlen(text);
  int cost[3][sizeof word->text] = {{0}}; /* the last three rows */
  for (int i = 0; i <= rows; i++) {
    int *row = cost[i % 3];
    const int *above = cost[(i + 2) % 3];
    for (int j = 0; j <= columns; j++) {
      row[j] = i + j;
      if (i && j)
        row[j] =
            smaller(smaller(above[j], row[j - 1]) + 1, above[j - 1] + (name[i - 1] != text[j - 1]));
      if (i > 1 && j > 1 && name[i - 1] == text[j - 2] && name[i - 2] == text[j - 1])
        row[j] = smaller(row[j], cost[(i + 1) % 3][j - 2] + 1);
    }
  }
  return cost[rows % 3][columns];
}

void qk_suggestion_offer(qk_suggestion *suggestion, const char *name) {
  const char *text = suggestion->word.text;
  const int distance = qk_edit_distance(&suggestion->word, name);
  const bool near =
      2 * (size_t)distance <= strlen(name) || (strlen(text) > 2 && strstr(name, text));
  if (near && (!suggestion->name || distance < suggestion->distance)) {
    suggestion->name = name;
    suggestion->distance = distance;
  }
}

qk_word qk_word_squeezed(const qk_word *word) {
  qk_word squeezed = {""};
  size_t used = 0;
  for (const char *at = word->text; *at; at++)
    if (*at != '_')
      squeezed.text[used++] = *at;
  return squeezed;
}

/* What bilby, PyCBC, LALSuite, COMPAS, COSMIC and pulsar timing call each parameter, without
 * underscores. A doubtful name also means something else: q is m1/m2 in PyCBC, chi1 is often a
 * magnitude, MC a pulsar's companion, Z a metallicity, f_gw the loudest harmonic's, and f_peak a
 * merger's. */
static const struct {
  const char *certain, *doubtful;
} known_names[QK_PARAMETER_COUNT] = {
    [QK_MASS_1] = {"m1|m1det|mass1det|mass1detector", NULL},
    [QK_MASS_2] = {"m2|m2det|mass2det|mass2detector", NULL},
    [QK_TOTAL_MASS] = {"mtot|mtotal", "m|mass"},
    [QK_CHIRP_MASS] = {"mchirp", "mc"},
    [QK_MASS_RATIO] = {NULL, "q"},
    [QK_SYMMETRIC_MASS_RATIO] = {"eta", "nu"},
    [QK_CHI_1] = {"s1z|spin1z|chi1z|chiz1", "chi1"},
    [QK_CHI_2] = {"s2z|spin2z|chi2z|chiz2", "chi2"},
    [QK_ECCENTRICITY] = {"ecc|eccen|eccentricity@dco",
                         "e|e0|et|ecc0|eref|eccref|e10|e20|ecc10|ecc20"},
    [QK_SEMI_MAJOR_AXIS] = {"sma|semimajoraxis@dco", "a|ar|sep|separation"},
    [QK_SEMILATUS_RECTUM] = {NULL, "p"},
    [QK_ORBITAL_FREQUENCY] = {"forb", NULL},
    [QK_RADIAL_PERIOD] = {"porb|pb|orbitalperiod", "period"},
    [QK_INCLINATION] = {"incl|iota", "i|inc|thetajn"},
    [QK_MEAN_ANOMALY] = {"meanperano", NULL},
    [QK_LUMINOSITY_DISTANCE] = {"distance|dl", "dist"},
    [QK_GW_FREQUENCY] = {"f22", "fgw"},
    [QK_MASS_1_SOURCE] = {"m1source|m1src|srcmass1", NULL},
    [QK_MASS_2_SOURCE] = {"m2source|m2src|srcmass2", NULL},
    [QK_TOTAL_MASS_SOURCE] = {"mtotsource|mtotalsource", NULL},
    [QK_CHIRP_MASS_SOURCE] = {"mcsource|mchirpsource|srcmchirp", NULL},
    [QK_REDSHIFT] = {NULL, "z"},
    [QK_COS_INCLINATION] = {"cosi|cosinc|cosincl|cosiota", "costhetajn"},
    [QK_WEN_FREQUENCY] = {"fwen", "peakfrequency|peakfrequencyhz|fpeak"},
};

qk_parameter qk_parameter_known_as(const qk_word *word, bool *certain) {
  const qk_word squeezed = qk_word_squeezed(word);
  const qk_span text = qk_span_of(squeezed.text);
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++) {
    const qk_word name = qk_word_of(qk_span_of(qk_parameters[p].name));
    *certain = !known_names[p].doubtful || !qk_span_is_any(text, known_names[p].doubtful);
    if (!*certain || qk_span_is(text, qk_word_squeezed(&name).text) ||
        (known_names[p].certain && qk_span_is_any(text, known_names[p].certain)))
      return p;
  }
  *certain = false;
  return QK_PARAMETER_COUNT;
}

qk_parameter qk_parameter_also_called(const qk_word *word) {
  bool certain;
  return qk_parameter_known_as(word, &certain);
}
