#include "detector/detector.h"

#include <string.h>

bool qk_detector_name_check(const char *name, size_t size, qk_error *error) {
  static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  bool valid = size > 0 && size < QK_INSTRUMENT_NAME_SIZE;
  for (size_t k = 0; valid && k < size; k++)
    valid = strchr(letters, name[k]) || (k > 0 && strchr("0123456789_", name[k]));
  return valid ||
         QK_FAIL(error,
                 "a detector's name is a letter, then up to %d letters, digits or underscores",
                 QK_INSTRUMENT_NAME_SIZE - 2);
}

void qk_detectors_link_curves(qk_detector_list *list, const double *curves) {
  for (qk_detector *detector = list->of; detector < list->of + list->count; detector++)
    if (detector->noise.curve_rows) {
      detector->noise.curve = curves;
      curves += 2 * detector->noise.curve_rows;
    }
}
