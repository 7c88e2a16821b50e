#include "fixture.h"

#include "text/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double real(const char *text) {
  double value = NAN;
  qk_error error;
  if (!qk_read_real(qk_span_of(text), &value, &error))
    fail_msg("%s", error.message);
  return value;
}

static void decimals_round_as_strtod_does(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int i = 0; i < 200000; i++) {
    char text[64];
    const uint64_t digits = pick(&seed, UINT64_MAX);
    const uint64_t shift = pick(&seed, 64);
    (void)snprintf(text, sizeof text, "%" PRIu64 "e%d", digits >> shift, (int)pick(&seed, 70) - 35);
    if (real(text) != strtod(text, NULL))
      fail_msg("%s", text);
  }
  assert_true(real("9007199254740993") == 9007199254740992.0);
  assert_true(real("9007199254740993.0000000000000001") == 9007199254740994.0);
}

static void written_digits_read_back(void **state) {
  (void)state;
  uint64_t seed = 2;
  for (int i = 0; i < 20000; i++) {
    const double mantissa = (double)pick(&seed, (uint64_t)1 << 53);
    const double value = ldexp(mantissa, (int)pick(&seed, 200) - 150);
    assert_true(real(qk_digits_of(value).text) == value);
  }
  assert_string_equal(qk_digits_of(0.1).text, "0.1");
}

static void other_spellings_are_read(void **state) {
  (void)state;
  assert_true(real("−1.5e−3") == -1.5e-3);
  assert_true(real("+.5") == 0.5);
  assert_true(real("010.") == 10);
  assert_true(real("1.0D+02") == 100);
  assert_false(signbit(real("-0.0")));
}

static void non_numbers_are_refused(void **state) {
  (void)state;
  static const char *const texts[] = {"",    ".",   "-",     "1e",  "1e+", "e5",  "1e999", "1e-999",
                                      "nan", "inf", "1.2.3", "1 2", "--1", "1,5", "5%"};
  for (size_t i = 0; i < COUNT(texts); i++) {
    double value;
    qk_error error;
    if (qk_read_real(qk_span_of(texts[i]), &value, &error))
      fail_msg("%s was read", texts[i]);
  }
}

static void whole_numbers_are_exact(void **state) {
  (void)state;
  static const struct {
    const char *text;
    uint64_t value;
  } good[] = {{"1e6", 1000000},
              {"60.0", 60},
              {"1.5e3", 1500},
              {"4294967297", 4294967297},
              {"0e9", 0},
              {"18446744073709551615", UINT64_MAX},
              {"9007199254740993", 9007199254740993}};
  static const fault bad[] = {{"2.7", "not a whole"},  {"1e-3", "not a whole"},
                              {"-1", "negative"},      {"1.00000000000000000001", "not a whole"},
                              {"10.000", "ambiguous"}, {"18446744073709551616", "too large"}};
  uint64_t value;
  qk_error error;
  for (size_t i = 0; i < COUNT(good); i++) {
    assert_true(qk_read_whole(qk_span_of(good[i].text), &value, &error));
    assert_int_equal(value, good[i].value);
  }
  for (size_t i = 0; i < COUNT(bad); i++) {
    assert_false(qk_read_whole(qk_span_of(bad[i].text), &value, &error));
    assert_contains(error.message, bad[i].message);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(decimals_round_as_strtod_does), cmocka_unit_test(written_digits_read_back),
      cmocka_unit_test(other_spellings_are_read),      cmocka_unit_test(non_numbers_are_refused),
      cmocka_unit_test(whole_numbers_are_exact),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
