/* Parses a number into its digits and exponent, whatever the locale, and converts those to a double
 * or an integer. */
#include "text/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 120, MAX_EXPONENT = 100000, WORD_DIGITS = 19 };

/* The value is ±digits × 10^exponent, with no leading zeros. */
typedef struct {
  char digits[MAX_DIGITS + 16]; /* with room to spell the exponent */
  int count, exponent;
  uint64_t word; /* the digits as a number, while there are at most WORD_DIGITS */
  bool negative, groupable;
  char mark;
} decimal;

/* Removes a leading sign, and returns whether it was a minus. */
static bool take_sign(qk_span *text) {
  if (text->start == text->end || qk_is_digit(*text->start))
    return false;
  const qk_symbol symbol = qk_first_symbol(*text);
  if (symbol.plain == '-' || symbol.plain == '+')
    text->start += symbol.size;
  return symbol.plain == '-';
}

/* Returns how many digits it took. It stops short at MAX_DIGITS, which leaves the text refused. */
static int take_digits(qk_span *text, decimal *number) {
  const char *at = text->start;
  int count = number->count;
  uint64_t word = number->word;
  while (!count && at < text->end && *at == '0' && at - text->start < MAX_EXPONENT)
    at++;
  for (; at < text->end && qk_is_digit(*at) && count < MAX_DIGITS; at++) {
    number->digits[count++] = *at;
    word = 10 * word + (uint64_t)(*at - '0');
  }
  const int taken = (int)(at - text->start);
  number->count = count;
  number->word = word;
  text->start = at;
  return taken;
}

/* Reads the rest of the text as an exponent. It may begin with e or, as in Fortran, with d. */
static bool take_exponent(qk_span text, decimal *number) {
  const int letter = *text.start++ | 0x20;
  const bool negative = take_sign(&text);
  if ((letter != 'e' && letter != 'd') || text.start == text.end)
    return false;
  int exponent = 0;
  for (; text.start < text.end && qk_is_digit(*text.start); text.start++)
    if (exponent < 10 * MAX_EXPONENT)
      exponent = 10 * exponent + (*text.start - '0');
  number->exponent += negative ? -exponent : exponent;
  return text.start == text.end;
}

static bool parse(qk_span text, decimal *number) {
  number->count = 0;
  number->word = 0;
  number->mark = 0;
  number->negative = take_sign(&text);
  const int before = take_digits(&text, number);
  const bool leads_a_group = before >= 1 && before <= 3 && number->count == before;
  int after = 0;
  if (text.start < text.end && (*text.start == '.' || *text.start == ',')) {
    number->mark = *text.start++;
    after = take_digits(&text, number);
  }
  number->exponent = -after;
  number->groupable = leads_a_group && after == 3 && text.start == text.end;
  if (before + after == 0 || (number->mark == ',' && !(before && after)))
    return false;
  return text.start == text.end || take_exponent(text, number);
}

/* Converts most numbers several times as fast as strtod, and returns false for the others. Both
 * operands are exact in a long double, so the result is correctly rounded unless the first rounding
 * lands halfway between two doubles. */
static bool convert_quickly(const decimal *number, double *value) {
  static const long double powers[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                       1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                       1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                       1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
  const size_t power = (size_t)abs(number->exponent);
  if (LDBL_MANT_DIG != 64 || number->count > WORD_DIGITS || power >= sizeof powers / sizeof *powers)
    return false;
  const long double word = (long double)number->word;
  const long double wide = number->exponent < 0 ? word / powers[power] : word * powers[power];
  *value = (double)wide;
  const long double mirrored = wide + (wide - *value);
  return wide == *value || (double)mirrored != mirrored;
}

bool qk_number_scan(qk_span text, qk_number *number) {
  decimal parsed;
  if (!parse(text, &parsed))
    return false;
  double value = 0;
  if (parsed.count && !convert_quickly(&parsed, &value)) {
    (void)snprintf(parsed.digits + parsed.count, 16, "e%d", parsed.exponent);
    value = strtod(parsed.digits, NULL);
    if (value == 0 || isinf(value))
      return false;
  }
  *number =
      (qk_number){parsed.negative && parsed.count ? -value : value, parsed.mark, parsed.groupable};
  return true;
}

bool qk_infinity_scan(qk_span text, double *value) {
  const bool negative = take_sign(&text);
  if (!qk_span_is_any(text, "inf|infinity|∞"))
    return false;
  *value = negative ? -INFINITY : INFINITY;
  return true;
}

void qk_number_explain(qk_span text, qk_error *error) {
  const qk_excerpt shown = qk_excerpt_of(text);
  decimal parsed;
  if (text.start == text.end)
    qk_error_set(error, "the value is missing");
  else if (parse(text, &parsed))
    qk_error_set(error, "%s is too large or too small for double precision", shown.text);
  else if (qk_is_digit(*text.start) && strchr(shown.text, ','))
    qk_error_set(error, "'%s' is not a number: write it without separators of thousands",
                 shown.text);
  else
    qk_error_set(error, "'%s' is not a number", shown.text);
}

bool qk_read_real(qk_span text, double *value, qk_error *error) {
  qk_number number;
  if (!qk_number_scan(text, &number)) {
    qk_number_explain(text, error);
    return false;
  }
  *value = number.value;
  return number.mark != ',' || QK_FAIL(error,
                                       "'%s' has a comma: write one number, with a decimal "
                                       "point",
                                       qk_excerpt_of(text).text);
}

bool qk_read_whole(qk_span text, uint64_t *value, qk_error *error) {
  double real;
  decimal number;
  if (!qk_read_real(text, &real, error) || !parse(text, &number))
    return false;
  if (real < 0)
    return QK_FAIL(error, "%s is negative", qk_excerpt_of(text).text);
  if (number.groupable && number.word % 1000 == 0)
    return QK_FAIL(error, "%s is ambiguous: write %llu or %llu", qk_excerpt_of(text).text,
                   (unsigned long long)number.word / 1000, (unsigned long long)number.word);
  const int places = number.count ? number.count + number.exponent : 0;
  for (int i = places > 0 ? places : 0; i < number.count; i++)
    if (number.digits[i] != '0')
      return QK_FAIL(error, "%s is not a whole number", qk_excerpt_of(text).text);
  *value = 0;
  for (int i = 0; i < places; i++)
    if (__builtin_mul_overflow(*value, 10, value) ||
        __builtin_add_overflow(*value, i < number.count ? number.digits[i] - '0' : 0, value))
      return QK_FAIL(error, "%s is too large for 64 bits", qk_excerpt_of(text).text);
  return true;
}

qk_digits qk_digits_of(double value) {
  qk_digits digits;
  for (int precision = DBL_DIG; precision <= DBL_DECIMAL_DIG; precision++) {
    (void)snprintf(digits.text, sizeof digits.text, "%.*g", precision, value);
    if (strtod(digits.text, NULL) == value)
      break;
  }
  return digits;
}
