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

/* The number of letters that must be added, dropped, changed or swapped to turn one word into the
 * other. */
int qk_edit_distance(const qk_word *word, const char *name);

/* Finds the name that is nearest to a misspelt word. Initialise it to {qk_word_of(text)}, and offer
 * it each known name. */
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
