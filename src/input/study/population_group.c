/* The `population` group, which gives each draw the mergers per year that it stands for. */
#include "study/builder.h"

#include <string.h>

#define STAR_FORMATION "madau_dickinson"
/* So that the rate stays finite at any redshift. */
#define STEEPEST_EVOLUTION 50

/* It is left as text in the one spelling that the resolved study uses. */
static bool read_evolution(qk_builder *builder, qk_population *population, qk_error *error) {
  qk_value *evolution = &builder->values[QK_KEY_EVOLUTION];
  if (qk_is_given(evolution)) {
    const bool is_one = qk_node_kind_of(evolution->node) == QK_NODE_VALUE;
    const char *text = is_one ? qk_node_text(evolution->node) : "";
    qk_value power = {0};
    population->follows_star_formation = qk_span_is(qk_span_of(text), STAR_FORMATION);
    if (!population->follows_star_formation &&
        !(qk_value_parse(QK_KEY_INDEX, text, &power, error) &&
          fabs(power.real) <= STEEPEST_EVOLUTION))
      return QK_REFUSE(evolution->node, error,
                       "expected \"" STAR_FORMATION "\", or a power of 1 + z from -%d to %d",
                       STEEPEST_EVOLUTION, STEEPEST_EVOLUTION);
    population->power = power.real;
  }
  builder->evolution = qk_digits_of(population->power);
  evolution->text = population->follows_star_formation ? STAR_FORMATION : builder->evolution.text;
  evolution->active = true;
  return true;
}

bool qk_builder_read_population(qk_builder *builder, qk_error *error) {
  qk_plan *plan = &builder->study->plan;
  qk_space *space = &plan->space;
  const qk_cosmology cosmology = plan->setup.model.cosmology;
  bool draws_redshift = false;
  for (qk_axis *axis = space->axes; axis < space->axes + space->axis_count; axis++) {
    axis->distribution.cosmology = cosmology;
    space->stores_densities |= axis->has_distribution;
    draws_redshift |= axis->parameter == QK_REDSHIFT && qk_is_drawn(axis);
  }
  const qk_node group = builder->groups[QK_KEY_RATE];
  if (!group.setting)
    return true;
  if (qk_is_given(&builder->values[QK_KEY_TABLE]))
    return QK_REFUSE(group, error,
                     "cannot go with a table, which brings its own weights: keep their column, and "
                     "name it in the analysis");
  if (!draws_redshift)
    return QK_REFUSE(group, error,
                     "needs a sampled redshift, as in redshift = { min = 0; max = 10; distribution "
                     "= \"comoving\"; }; among the parameters");
  space->stores_densities = true;
  space->population.rate = builder->values[QK_KEY_RATE].real;
  space->population.cosmology = cosmology;
  return read_evolution(builder, &space->population, error);
}

bool qk_builder_check_kept_names(const qk_builder *builder, qk_error *error) {
  const qk_space *space = &builder->study->plan.space;
  for (size_t k = 0; space->stores_densities && k < (size_t)space->row.kept_count; k++)
    if (strcmp(space->row.kept[k].name, "sampling_pdf") == 0)
      return QK_REFUSE(builder->values[QK_KEY_TABLE].node, error,
                       "keep: sampling_pdf is also the density of this study's own draws, as a "
                       "parameter has a distribution: keep the column under another name");
  return true;
}
