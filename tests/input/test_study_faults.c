/* Each fault in a study is refused with its file, line, key and cause. */
#include "fixture.h"

#define WITH(keys) "parameters = { mass_ratio = 1; x = 0.01;\n" keys " };"

static void assert_all_refused(const fault *faults, size_t count) {
  for (size_t i = 0; i < count; i++)
    assert_refused(faults[i].text, faults[i].message);
}

static void keys(void **state) {
  (void)state;
  static const fault faults[] = {
      {"", "study.cfg:1: the study has neither parameters nor a table"},
      {WITH("eccentricty = 0;"),
       "study.cfg:2: parameters.eccentricty: unknown key; did you mean eccentricity?"},
      {WITH("q = 1;"), "did you mean mass_ratio?"},
      {BINARY "modle = { };", "study.cfg:2: modle: unknown key; did you mean model?"},
      {BINARY "pn_order = 2;", "it belongs in model"},
      {BINARY "time = { zzz = 1; };", "the keys here are orbits, samples_per_orbit"},
      {WITH("chi_1 = { min = 0; mx = 1; };"),
       "parameters.chi_1.mx: unknown key; did you mean max?"},
      {WITH("X = 0.02;"), "study.cfg:2: parameters.X: given twice: first at study.cfg:1"},
      {BINARY BINARY, "study.cfg:2: parameters: given twice"},
      {BINARY "model = 3;", "model: expected a group"},
      {BINARY "output = { file = a#1.h5\n};", "output.file: expected text in quotes"},
  };
  assert_all_refused(faults, COUNT(faults));
}

static void parameters(void **state) {
  (void)state;
  static const fault faults[] = {
      {WITH("eccentricity = [0,\n 1];"),
       "study.cfg:3: parameters.eccentricity: 1 is out of range [0, 1)"},
      {WITH("total_mass = 2e30;"), "kilograms"},
      {WITH("inclination = 45;"), "degrees"},
      {WITH("inclination = pi/2;"), "'pi/2' is not a number"},
      {WITH("mass_1 = 1; mass_2 = 1;"), "too many masses"},
      {WITH("periastron = 9;"), "study.cfg:2: parameters.periastron: too many sizes"},
      {WITH("luminosity_distance = 1;"), "needs a mass"},
      {"parameters = { mass_1 = 1; x = 0.1; };", "too few masses"},
      {"parameters = { mass_1 = [3, 4]; total_mass = [2, 3]; x = 0.1; };", "no binary has"},
      {"parameters = { chirp_mass = 1; total_mass = 2; x = 0.1; };", "no binary has"},
      {WITH("chi_1 = [];"), "the list is empty"},
      {WITH("chi_1 = [[0]];"), "a list holds only numbers"},
      {WITH("chi_1 = { min = 0; max = 1; };"), "count is missing"},
      {WITH("chi_1 = { max = 1; count = 2; };"), "min is missing"},
      {WITH("chi_1 = { min = 0; max = 2; count = 2; };"), "chi_1.max: 2 is out of range"},
      {WITH("chi_1 = { min = 0; max = 1; count = 2.7; };"), "2.7 is not a whole number"},
      {WITH("chi_1 = { min = 0; max = 1; count = 1; };"), "cannot include both"},
      {WITH("chi_1 = { min = 1; max = 1; count = 2; };"), "min equals max"},
      {WITH("chi_1 = { min = 1; max = 0; count = 2; };"), "is above max"},
      {WITH("chi_1 = { min = 0; max = 1; count = 2; scale = \"log\"; };"), "must be positive"},
  };
  assert_all_refused(faults, COUNT(faults));
  qk_study study = read_text("parameters = { mass_1 = [3, 4]; total_mass = [2, 3.5]; x = 0.1; };");
  assert_int_equal(study.plan.space.point_count, 4);
  qk_study_free(&study);
}

static void other_groups(void **state) {
  (void)state;
  static const fault faults[] = {
      {BINARY "sampling = { method = \"sobel\"; };", "did you mean \"sobol\"?"},
      {BINARY "sampling = { method = \"sobol\"; };", "sampling: points is missing"},
      {BINARY "sampling = { points = 5; };", "sampling: method is missing"},
      {BINARY "sampling = { method = \"sobol\"; points = 5; };", "nothing to sample"},
      {BINARY "model = { pn_order = 3; };", "model.pn_order: 3 is out of range [0, 2.5]"},
      {BINARY "model = { pn_order = 1.2; };", "not a multiple of 0.5"},
      {BINARY "model = { spin_orbit = 2; };", "neither true nor false"},
      {BINARY "time = { orbits = 1; sample_rate = 8; };", "cannot be mixed"},
      {BINARY "time = { orbits = 1; };", "time.orbits: needs samples_per_orbit"},
      {BINARY "time = { orbits = 0; };", "must be positive"},
      {BINARY "time = { duration = 1; sample_rate = 8; };", "time.duration: is in seconds"},
      {BINARY "output = { store = [\"modes\"]; };", "\"modes\" needs a time group"},
      {BINARY "output = { modes = ([7, 2]); };", "(7, 2) is out of range"},
      {BINARY "output = { modes = [\"2_-2\"]; };", "negative m"},
      {BINARY "output = { modes = ([2, 2, 1]); };", "a mode is a pair"},
      {BINARY "output = { lines = 65537; };", "out of range [1, 65536]"},
      {BINARY "output = { hints = { striping_unit = \"1M\"; }; };", "striping_unit: '1M' is not"},
      {BINARY "detector = { noise = \"lisa\"; observing_time = 1; };", "needs a mass, and lumin"},
      {DISTANT_BINARY "detector = { noise = \"lisa\"; };", "observing_time is missing"},
      {DISTANT_BINARY
       "detector = { noise = \"lisa\"; observing_time = 1; response = \"right_angle\"; };",
       "applies to a noise file"},
      {DISTANT_BINARY
       "detector = { noise = \"lisa\"; observing_time = 1; }; output = { store = []; };",
       "needs \"spectrum\""},
      {"table = \"none.csv\";", "study.cfg:1: table: none.csv: cannot open"},
  };
  assert_all_refused(faults, COUNT(faults));
}

static void what_libconfig_would_misread(void **state) {
  (void)state;
  static const fault faults[] = {
      {BINARY "/* open\nmodel = { pn_order = 1; };", "study.cfg:2: unclosed comment"},
      {BINARY "/* open\nmodel = { pn_order = 1; }; /* shut */", "unclosed comment from line 2"},
      {BINARY "\"\nmodel = { pn_order = 1; };", "study.cfg:2: unclosed string"},
      {WITH("chi_1 = .;"), "'.' is not a number"},
      {WITH("kappa_1 = 1e999;"), "too large or too small"},
      {BINARY "output = { store = [\"reference\" \"spectrum\"]; };",
       "store: 'spectrum' follows 'reference'"},
      {WITH("kappa_1 = [1,5, 2,5];"), "'1,5' could be one number or two"},
      {WITH("kappa_1 = [1,000];"), "'1,000' could be one number or two"},
  };
  assert_all_refused(faults, COUNT(faults));
}

static void syntax(void **state) {
  (void)state;
  static const fault faults[] = {
      {WITH("chi_1 = 0,5;"), "study.cfg:2: chi_1: '0,5' has a comma"},
      {WITH("chi_1 = ;"), "study.cfg:2: chi_1: the value is missing"},
      {WITH("total_mass = 60 Msun;"), "total_mass: 'Msun' follows '60'"},
      {WITH("chi_1 = [0,, 1];"), "chi_1: unexpected ','"},
      {WITH("chi_1 = [0, 1;"), "study.cfg:2: '}' does not close the '[' from line 2"},
      {BINARY "model = {\n", "study.cfg:2: this '{' is never closed"},
      {BINARY "};", "'}' closes nothing"},
      {BINARY "model { };", "study.cfg:2: unexpected 'model'"},
      {BINARY "name =", "study.cfg:2: name: the value is missing"},
      {BINARY "; model = { pn_order = 1; };",
       "study.cfg:2: unexpected ';': a comment begins with #"},
      {BINARY "#include \"model.cfg\"", "write @include"},
      {BINARY "output = { hints = { a = b\1; }; };", "study.cfg:2: a control character (0x01)"},
      {"= 1;", "a key is missing"},
  };
  assert_all_refused(faults, COUNT(faults));
}

static void assert_repeat_refused(const char *start, const char *piece, int count,
                                  const char *message) {
  qk_buffer text = {0};
  qk_buffer_print(&text, "%s", start);
  for (int i = 0; i < count; i++)
    qk_buffer_print(&text, "%s", piece);
  assert_refused(text.data, message);
  qk_buffer_free(&text);
}

static void limits(void **state) {
  (void)state;
  assert_repeat_refused("a = ", "(", 100000, "limit of 16 brackets");
  assert_repeat_refused("", "a = 1;", 100000, "limit of 1000");
  assert_repeat_refused("a = [", "1,1,1,1,1,1,1,1,1,1,", 110000, "limit of a million values");
  assert_repeat_refused("", "# A comment of sixty-four bytes, if one counts its line end too.\n",
                        530000, "limit of 32 MiB");
  assert_refused(WITH("chi_1 = { min = 0; max = 1; count = 4294967296; };"
                      "chi_2 = { min = 0; max = 1; count = 4294967296; };"),
                 "points are past the limit");
  assert_refused(BINARY "time = { orbits = 1e300; samples_per_orbit = 1e12; };", "past the limit");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(keys),         cmocka_unit_test(parameters),
      cmocka_unit_test(other_groups), cmocka_unit_test(what_libconfig_would_misread),
      cmocka_unit_test(syntax),       cmocka_unit_test(limits),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
