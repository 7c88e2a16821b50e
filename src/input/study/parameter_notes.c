/* Notes for the user on parameters that may not mean what was intended. */
#include "study/study.h"

void qk_add_parameter_notes(qk_parameter_set given, bool precession, qk_buffer *notes) {
  const qk_parameter_set magnitudes = given & (QK_BIT(QK_A_1) | QK_BIT(QK_A_2) | QK_IN_PLANE_SPINS);
  const qk_parameter_set timed = given & QK_TIMED_SIZES;
  if (magnitudes && !precession)
    qk_buffer_print(notes,
                    "%s: only the aligned part, chi = a cos(tilt), is kept; the rest of the spin "
                    "is dropped, unless the model has precession = true\n",
                    qk_parameter_names(magnitudes, ", ").text);
  if (timed && (given & QK_SOURCE_MASSES))
    qk_buffer_print(notes,
                    "%s is the detector's, though the masses are the source's: a period at the "
                    "source is shorter by 1 + z\n",
                    qk_parameter_names(timed, ", ").text);
}
