/* Reads a section's rows, and accumulates their digests and findings. */
#include "catalogue/section.h"

#include "text/fingerprint.h"

#include <math.h>

qk_findings qk_no_findings(void) {
  qk_findings findings = {0};
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++)
    findings.extremes.least[p] = findings.extremes.most[p] = NAN;
  return findings;
}

static void widen(qk_extremes *extremes, qk_parameter p, double least, double most) {
  if (least < extremes->least[p] || isnan(extremes->least[p]))
    extremes->least[p] = least;
  if (most > extremes->most[p] || isnan(extremes->most[p]))
    extremes->most[p] = most;
}

void qk_findings_add(qk_findings *findings, const qk_findings *later, size_t kept_count) {
  findings->gapped_rows += later->gapped_rows;
  if (!findings->invalid_rows)
    findings->first_fault = later->first_fault;
  findings->invalid_rows += later->invalid_rows;
  if (later->name_width > findings->name_width)
    findings->name_width = later->name_width;
  for (qk_parameter p = 0; p < QK_PARAMETER_COUNT; p++)
    widen(&findings->extremes, p, later->extremes.least[p], later->extremes.most[p]);
  for (size_t k = 0; k < kept_count; k++)
    qk_kept_survey_join(&findings->kept[k], &later->kept[k]);
}

static void add_row(const qk_catalogue *catalogue, qk_findings *findings) {
  const double *value = catalogue->values;
  for (qk_parameter_set left = catalogue->selection.parameters; left; left &= left - 1, value++)
    widen(&findings->extremes, qk_first_parameter(left), *value, *value);
  findings->gapped_rows += catalogue->gapped;
  if (catalogue->invalid && findings->invalid_rows++ == 0)
    findings->first_fault = catalogue->fault;
  if (catalogue->name.size > findings->name_width)
    findings->name_width = catalogue->name.size;
  for (size_t k = 0; k < catalogue->selection.request->kept_count; k++)
    qk_kept_survey_add(&findings->kept[k], &catalogue->kept[k]);
}

bool qk_section_read(qk_catalogue *catalogue, uint64_t boundary, qk_section *section,
                     qk_error *error) {
  *section = (qk_section){.end = qk_catalogue_place(catalogue), .findings = qk_no_findings()};
  for (size_t count = 0; count < (size_t)QK_MOST_PARTS * QK_PART_ROWS; count++) {
    if (!qk_catalogue_next(catalogue, error))
      return false;
    if (catalogue->ended)
      break;
    if (count % QK_PART_ROWS == 0)
      section->parts[section->part_count++].start = section->end;
    qk_part *part = &section->parts[count / QK_PART_ROWS];
    part->digest = qk_digest_join(part->digest, qk_catalogue_row_digest(catalogue), 1);
    add_row(catalogue, &section->findings);
    section->end = qk_catalogue_place(catalogue);
    section->last_row_start = qk_catalogue_row_start(catalogue);
    if (section->last_row_start >= boundary)
      break;
  }
  section->conventions = qk_catalogue_conventions(catalogue);
  return true;
}

void qk_section_guess(qk_catalogue *catalogue, const qk_division *division, int k,
                      qk_section *section) {
  const uint64_t boundary = division->origin + (uint64_t)k * division->step;
  qk_error ignored; /* whoever reads these rows in order will meet the fault, and know its line */
  qk_catalogue_adopt(catalogue, &division->conventions);
  if (!qk_catalogue_pass_row_at(catalogue, boundary) ||
      !qk_section_read(catalogue, boundary + division->step, section, &ignored))
    *section = (qk_section){0};
}
