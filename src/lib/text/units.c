/* The tables of units' spellings, and the rules for rates, densities and factors that are built
 * from them. */
#include "text/units.h"

#include "physics/constants.h"
#include "text/number.h"

#include <math.h>
#include <string.h>

#define PARSEC (QK_MEGAPARSEC / 1e9)        /* km */
#define KILOGRAM (6.6743e-11 / QK_SOLAR_GM) /* Msun, with G of CODATA 2018 */
#define DAY 86400.0

typedef struct {
  const char *spellings;
  qk_unit unit;
} named_unit;

/* Where letter case tells two units apart. */
static const named_unit cased[] = {
    {"M", {QK_GEOMETRIC_UNIT, 1}},          {"m", {QK_LENGTH_UNIT, 1e-3}},
    {"mHz", {QK_FREQUENCY_UNIT, 1e-3}},     {"mhz", {QK_FREQUENCY_UNIT, 1e-3}},
    {"MHz", {QK_FREQUENCY_UNIT, 1e6}},      {"ms", {QK_TIME_UNIT, 1e-3}},
    {"g", {QK_MASS_UNIT, KILOGRAM / 1000}}, {"h", {QK_TIME_UNIT, 3600}},
};

/* Spelt without spaces, underscores and TeX's marks. Sizes are those of IAU 2012 B2 and 2015 B3. */
static const named_unit uncased[] = {
    {"1|none|dimensionless|unitless", {QK_PURE_NUMBER, 1}},
    {"gm/c2|rg", {QK_GEOMETRIC_UNIT, 1}},
    {"msun|msuns|msol|msols|msolar|solmass|solarmass|solarmasses|modot|mo|m☉|m⊙",
     {QK_MASS_UNIT, 1}},
    {"kg|kilogram|kilograms", {QK_MASS_UNIT, KILOGRAM}},
    {"gram|grams", {QK_MASS_UNIT, KILOGRAM / 1000}},
    {"mjup|mjupiter|jupitermass|jupmass", {QK_MASS_UNIT, 1.2668653e17 / QK_SOLAR_GM}},
    {"mearth|earthmass|m⊕", {QK_MASS_UNIT, 3.986004e14 / QK_SOLAR_GM}},
    {"s|sec|secs|second|seconds", {QK_TIME_UNIT, 1}},
    {"msec|millisecond|milliseconds", {QK_TIME_UNIT, 1e-3}},
    {"us|µs|μs|microsecond|microseconds", {QK_TIME_UNIT, 1e-6}},
    {"ks", {QK_TIME_UNIT, 1e3}},
    {"min|mins|minute|minutes", {QK_TIME_UNIT, 60}},
    {"hr|hrs|hour|hours", {QK_TIME_UNIT, 3600}},
    {"d|day|days", {QK_TIME_UNIT, DAY}},
    {"wk|week|weeks", {QK_TIME_UNIT, 7 * DAY}},
    {"yr|yrs|year|years", {QK_TIME_UNIT, QK_YEAR}},
    {"kyr|kyrs", {QK_TIME_UNIT, 1e3 * QK_YEAR}},
    {"myr|myrs", {QK_TIME_UNIT, 1e6 * QK_YEAR}},
    {"gyr|gyrs", {QK_TIME_UNIT, 1e9 * QK_YEAR}},
    {"hz|hertz", {QK_FREQUENCY_UNIT, 1}},
    {"khz|kilohertz", {QK_FREQUENCY_UNIT, 1e3}},
    {"megahertz", {QK_FREQUENCY_UNIT, 1e6}},
    {"millihertz", {QK_FREQUENCY_UNIT, 1e-3}},
    {"uhz|µhz|μhz|muhz|microhz|microhertz", {QK_FREQUENCY_UNIT, 1e-6}},
    {"nhz|nanohertz", {QK_FREQUENCY_UNIT, 1e-9}},
    {"cm", {QK_LENGTH_UNIT, 1e-5}},
    {"meter|meters|metre|metres", {QK_LENGTH_UNIT, 1e-3}},
    {"km|kilometer|kilometers|kilometre|kilometres", {QK_LENGTH_UNIT, 1}},
    {"rsun|rsuns|rsol|rsolar|solrad|solarradius|solarradii|rodot|ro|r☉|r⊙",
     {QK_LENGTH_UNIT, 695700}},
    {"au|astronomicalunit|astronomicalunits", {QK_LENGTH_UNIT, 149597870.7}},
    {"ls|lts|lt-s|lsec|lt-sec|lightsecond|lightseconds", {QK_LENGTH_UNIT, QK_LIGHT_SPEED / 1000}},
    {"ly|lyr|lightyear|lightyears", {QK_LENGTH_UNIT, QK_LIGHT_SPEED / 1000 * QK_YEAR}},
    {"pc|parsec|parsecs", {QK_LENGTH_UNIT, PARSEC}},
    {"kpc|kpcs|kiloparsec|kiloparsecs", {QK_LENGTH_UNIT, 1e3 * PARSEC}},
    {"mpc|mpcs|megaparsec|megaparsecs", {QK_LENGTH_UNIT, 1e6 * PARSEC}},
    {"gpc|gpcs|gigaparsec|gigaparsecs", {QK_LENGTH_UNIT, 1e9 * PARSEC}},
    {"rad|rads|radian|radians", {QK_ANGLE_UNIT, 1}},
    {"deg|degs|degree|degrees|°", {QK_ANGLE_UNIT, QK_PI / 180}},
    {"arcmin", {QK_ANGLE_UNIT, QK_PI / 180 / 60}},
    {"arcsec", {QK_ANGLE_UNIT, QK_PI / 180 / 3600}},
    {"mas", {QK_ANGLE_UNIT, QK_PI / 180 / 3600e3}},
};

static const struct {
  const char *name, *examples;
} kinds[] = {
    [QK_PURE_NUMBER] = {"a pure number", "1"},
    [QK_MASS_UNIT] = {"a mass", "Msun, kg"},
    [QK_TIME_UNIT] = {"a time", "s, hour, day, yr"},
    [QK_FREQUENCY_UNIT] = {"a frequency", "Hz, mHz, 1/day"},
    [QK_LENGTH_UNIT] = {"a length", "km, pc, kpc, Mpc, Gpc"},
    [QK_ANGLE_UNIT] = {"an angle", "rad, deg"},
    [QK_GEOMETRIC_UNIT] = {"in units of the total mass", "M, km, Rsun, AU"},
    [QK_AMPLITUDE_DENSITY_UNIT] = {"an amplitude density", "1/sqrt(Hz)"},
};

static qk_span without_brackets(qk_span text) {
  text = qk_span_trim(text);
  if (qk_span_size(text) >= 2 &&
      ((*text.start == '(' && text.end[-1] == ')') || (*text.start == '[' && text.end[-1] == ']')))
    return qk_span_trim((qk_span){text.start + 1, text.end - 1});
  return text;
}

bool qk_is_blank_unit(qk_span text) {
  return qk_span_is_any(without_brackets(text), "|-|--|---|''|–|—");
}

static bool look_up(qk_span word, qk_unit *unit) {
  for (size_t i = 0; i < sizeof cased / sizeof *cased; i++)
    if (qk_span_is(word, cased[i].spellings) &&
        !memcmp(word.start, cased[i].spellings, qk_span_size(word))) {
      *unit = cased[i].unit;
      return true;
    }
  for (size_t i = 0; i < sizeof uncased / sizeof *uncased; i++)
    if (qk_span_is_any(word, uncased[i].spellings)) {
      *unit = uncased[i].unit;
      return true;
    }
  return false;
}

/* Reads a frequency that is written as the inverse of a time, such as 1/day or day-1. */
static bool look_up_rate(qk_span word, qk_unit *unit) {
  if (qk_span_starts(word, "1/"))
    word.start += 2;
  else if (qk_span_size(word) > 2 && !memcmp(word.end - 2, "-1", 2))
    word.end -= 2;
  if (!look_up(word, unit) || unit->kind != QK_TIME_UNIT)
    return false;
  *unit = (qk_unit){QK_FREQUENCY_UNIT, 1 / unit->size};
  return true;
}

/* These two take off the longest of the words, between bars, that the text begins or ends with. */
static bool take_start(qk_span *text, const char *words) {
  for (size_t size = qk_span_size(*text); size > 0; size--)
    if (qk_span_is_any((qk_span){text->start, text->start + size}, words)) {
      text->start += size;
      return true;
    }
  return false;
}

static bool take_end(qk_span *text, const char *words) {
  for (const char *at = text->start; at < text->end; at++)
    if (qk_span_is_any((qk_span){at, text->end}, words)) {
      text->end = at;
      return true;
    }
  return false;
}

/* Reads the unit of a spectral density, such as 1/Hz, strain/rtHz, 1/sqrt(mHz) or Hz(-1/2), from
 * which the brackets have been removed. */
static bool look_up_density(qk_span word, qk_unit *unit) {
  if (!qk_span_starts(word, "hz") && !qk_span_starts(word, "hertz"))
    (void)take_start(&word, "1|h|strain|strain2|strain²|asd|psd|noise");
  const bool is_over = take_start(&word, "/|per");
  const bool is_root = is_over ? take_start(&word, "sqrt|root|rt|√") || take_end(&word, "1/2|0.5|½")
                               : take_end(&word, "-1/2|-0.5|−1/2|-½");
  if (!(is_over || is_root || take_end(&word, "-1|−1|⁻¹")) || !look_up(word, unit) ||
      unit->kind != QK_FREQUENCY_UNIT)
    return false;
  *unit = is_root ? (qk_unit){QK_AMPLITUDE_DENSITY_UNIT, 1 / sqrt(unit->size)}
                  : (qk_unit){QK_TIME_UNIT, 1 / unit->size};
  return true;
}

/* Reads any of those forms, ignoring spaces, underscores and TeX's marks. */
static bool look_up_spelt(qk_span text, qk_unit *unit) {
  char word[32] = "";
  size_t size = 0;
  for (; text.start < text.end && size < sizeof word; text.start++)
    if (qk_span_starts(text, "\\rm"))
      text.start += 2;
    else if (qk_span_starts(text, "\\mathrm"))
      text.start += 6;
    else if (!strchr(" _${}\\^*", *text.start))
      word[size++] = *text.start;
  if (look_up((qk_span){word, word + size}, unit) ||
      look_up_rate((qk_span){word, word + size}, unit))
    return true;
  char *end = word;
  for (size_t k = 0; k < size; k++)
    if (word[k] != '(' && word[k] != ')')
      *end++ = word[k];
  return look_up_density((qk_span){word, end}, unit);
}

bool qk_unit_named(qk_span text, qk_unit *unit) {
  text = without_brackets(text);
  if (look_up_spelt(text, unit))
    return true;
  const char *space = memchr(text.start, ' ', qk_span_size(text));
  qk_number factor;
  if (!space || !qk_number_scan((qk_span){text.start, space}, &factor) || factor.mark == ',' ||
      factor.value <= 0 || !look_up_spelt((qk_span){space, text.end}, unit))
    return false;
  unit->size *= factor.value;
  return true;
}

qk_unit qk_unit_of(qk_parameter parameter) {
  qk_unit unit = {QK_PURE_NUMBER, 1};
  (void)look_up(qk_span_of(qk_parameters[parameter].unit), &unit);
  return unit;
}

const char *qk_unit_examples(qk_parameter parameter) {
  return parameter == QK_ANGULAR_MOMENTUM ? "M" : kinds[qk_unit_of(parameter).kind].examples;
}

bool qk_unit_factor(qk_span unit, const char *own, double *factor, qk_error *error) {
  qk_unit wanted = {QK_PURE_NUMBER, 1};
  (void)look_up(qk_span_of(own), &wanted);
  qk_unit given = wanted;
  if (!qk_is_blank_unit(unit) && !qk_unit_named(unit, &given))
    return QK_FAIL(error, "'%s' is not a known unit: it takes such as %s", qk_excerpt_of(unit).text,
                   kinds[wanted.kind].examples);
  *factor = given.size / wanted.size;
  return given.kind == wanted.kind ||
         QK_FAIL(error, "'%s' is %s, but this is %s (%s)", qk_excerpt_of(unit).text,
                 kinds[given.kind].name, kinds[wanted.kind].name, kinds[wanted.kind].examples);
}

const char *qk_unit_after_number(qk_span text) {
  qk_number number;
  for (const char *at = text.end; at > text.start; at--)
    if (qk_number_scan((qk_span){text.start, at}, &number)) {
      const qk_span rest = qk_span_trim((qk_span){at, text.end});
      const bool is_word = qk_span_size(rest) && !strchr("_/*+-.,^", *rest.start) &&
                           !qk_span_is_any(rest, "L|LL") && !qk_span_starts(text, "0x");
      return is_word ? at : text.end;
    }
  return text.end;
}

bool qk_conversion_of(qk_parameter parameter, qk_span unit, qk_conversion *conversion,
                      qk_error *error) {
  const char *name = qk_parameters[parameter].name;
  *conversion = (qk_conversion){parameter, 1};
  qk_unit given;
  if (qk_is_blank_unit(unit))
    return true;
  if (!qk_unit_named(unit, &given))
    return QK_FAIL(error, "%s is given in '%s', which is not a known unit: it takes such as %s",
                   name, qk_excerpt_of(unit).text, qk_unit_examples(parameter));
  for (qk_parameter_set left = QK_PHYSICAL_LENGTHS; left; left &= left - 1)
    if (given.kind == QK_LENGTH_UNIT &&
        qk_parameters[qk_first_parameter(left)].stands_for == parameter)
      conversion->parameter = qk_first_parameter(left);
  const qk_unit own = qk_unit_of(conversion->parameter);
  conversion->factor = given.size / own.size;
  return given.kind == own.kind ||
         QK_FAIL(error, "%s is given in '%s', which is %s, but it is %s (%s)", name,
                 qk_excerpt_of(unit).text, kinds[given.kind].name, kinds[own.kind].name,
                 qk_unit_examples(parameter));
}
