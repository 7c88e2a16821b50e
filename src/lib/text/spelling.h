/* Which known name a word was meant to be. */
#ifndef QK_SPELLING_H
#define QK_SPELLING_H

#include "source/parameters.h"
#include "text/span.h"

/* A word in lower case, with one underscore for each run of spaces and hyphens. */
typedef struct {
  char text[64];
} qk_word;
qk_word qk_word_of(qk_span text);

/* Without its underscores. */
qk_word qk_word_squeezed(const qk_word *word);

/* Letters to add, drop, change or swap to turn one into the other. */
int qk_edit_distance(const qk_word *word, const char *name);

/* The nearest of the names offered so far. Starts as {qk_word_of(text)}. */
typedef struct {
  qk_word word;
  const char *name; /* NULL while none is near */
  int distance;
} qk_suggestion;
void qk_suggestion_offer(qk_suggestion *suggestion, const char *name);

/* The parameter that other codes and papers call by this word, or QK_PARAMETER_COUNT.
 * It is `certain` if the word has no other meaning. */
qk_parameter qk_parameter_known_as(const qk_word *word, bool *certain);
qk_parameter qk_parameter_also_called(const qk_word *word);

#endif
