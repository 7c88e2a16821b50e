/* Any bytes as a catalogue and as a noise curve: refused with a message, or valid throughout. */
#include "harness.h"

#include <math.h>

static void try_catalogue(const char *path) {
  qk_study study;
  if (!read_study(path, &study))
    return;
  require(study.plan.space.table_rows > 0, "a catalogue has rows");
  require_valid_points(&study);
  qk_study_free(&study);
}

static void try_noise_curve(void) {
  qk_study study;
  if (!read_study("noise.cfg", &study))
    return;
  const double *curve = study.noise_curve;
  for (size_t i = 0; i < 2 * study.plan.detector.curve_rows; i += 2)
    require(curve[i] > (i ? curve[i - 2] : 0) && curve[i + 1] > 0 && isfinite(curve[i + 1]),
            "a noise curve is positive, at rising frequencies");
  qk_study_free(&study);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static bool prepared;
  if (!prepared) {
    write_text("catalogue.cfg", "table = \"table.txt\"; parameters = { periastron = 50; };");
    write_text(
        "noise.cfg",
        "parameters = { mass_1 = 1; mass_2 = 1; x = 0.1; luminosity_distance = 1; };"
        "detector = { noise = \"table.txt\"; density = \"amplitude\"; observing_time = 1; };");
    prepared = true;
  }
  write_bytes("table.txt", data, size);
  try_catalogue("catalogue.cfg");
  try_noise_curve();
  return 0;
}
