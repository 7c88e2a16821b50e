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

qk_parameter qk_parameter_also_called(const qk_word *word) {
  static const char *const aliases[QK_PARAMETER_COUNT] = {
      [QK_MASS_1] = "m1|m_1",
      [QK_MASS_2] = "m2|m_2",
      [QK_TOTAL_MASS] = "m|mass|mtot|m_tot|mtotal|m_total",
      [QK_CHIRP_MASS] = "mc|m_c|mchirp|m_chirp",
      [QK_MASS_RATIO] = "q",
      [QK_SYMMETRIC_MASS_RATIO] = "eta|nu",
      [QK_CHI_1] = "s1z|spin1|spin_1|spin1z|spin_1z|chi1z|a1|a_1",
      [QK_CHI_2] = "s2z|spin2|spin_2|spin2z|spin_2z|chi2z|a2|a_2",
      [QK_ECCENTRICITY] = "e|e0|e_0|et|e_t|ecc|eccen",
      [QK_SEMI_MAJOR_AXIS] = "a|a_r|sma",
      [QK_SEMILATUS_RECTUM] = "p",
      [QK_ORBITAL_FREQUENCY] = "f_orb|forb|frequency",
      [QK_RADIAL_PERIOD] = "period|porb|p_orb|pb",
      [QK_INCLINATION] = "inc|incl|iota|theta_jn",
      [QK_MEAN_ANOMALY] = "mean_per_ano|meanperano",
      [QK_LUMINOSITY_DISTANCE] = "distance|dist|dl|d_l",
  };
  qk_parameter p = 0;
  while (p < QK_PARAMETER_COUNT &&
         !(aliases[p] && qk_span_is_any(qk_span_of(word->text), aliases[p])))
    p++;
  return p;
}
