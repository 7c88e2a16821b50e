#include "fixture.h"
#include "study/read.h"

static void words_give_a_point_and_a_model(void **state) {
  (void)state;
  char *words[] = {"Mass_1=30",
                   "mass_2 = 1e1;",
                   "chi_1=−0.5",
                   "x=.01",
                   "pn_order=1",
                   "model.spin_orbit=False",
                   "amplitude_terms=\"Paper\""};
  qk_point point;
  qk_study study;
  qk_error error;
  assert_true(qk_study_read_point(COUNT(words), words, &point, &study, &error));
  const qk_model model = study.plan.setup.model;
  qk_study_free(&study);
  assert_int_equal(point.given,
                   QK_BIT(QK_MASS_1) | QK_BIT(QK_MASS_2) | QK_BIT(QK_CHI_1) | QK_BIT(QK_X));
  assert_true(point.value[QK_MASS_2] == 10 && point.value[QK_CHI_1] == -0.5 &&
              point.value[QK_KAPPA_1] == 1);
  assert_true(model.pn_order == 1 && model.amplitude_order == 2);
  assert_true(!model.spin_orbit && model.spin_squared && !model.complete_amplitude);
}

static void faults_are_refused(void **state) {
  (void)state;
  static const fault faults[] = {
      {"mass_2", "'mass_2' is not KEY=VALUE"},
      {"mass_2=", "mass_2: the value is missing"},
      {"mass_2=1,4", "has a comma"},
      {"mass_2=2e30", "kilograms"},
      {"X=0.1", "X: given twice"},
      {"mas_2=1", "did you mean mass_2?"},
      {"pnorder=1", "did you mean pn_order?"},
      {"store=track", "only a study takes this key, in its output group"},
      {"orbits=4", "only a study takes this key, in its time group"},
      {"pn_order=7", "out of range"},
      {"chi_1=0", "too few masses"},
      {"total_mass=1", "no binary has these masses"},
  };
  for (size_t i = 0; i < COUNT(faults); i++) {
    char *words[] = {"mass_1=2", "x=0.01", (char *)faults[i].text};
    qk_point point;
    qk_study study;
    qk_error error;
    assert_false(qk_study_read_point(COUNT(words), words, &point, &study, &error));
    assert_contains(error.message, faults[i].message);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(words_give_a_point_and_a_model),
      cmocka_unit_test(faults_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
