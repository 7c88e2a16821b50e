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

static void try_noise_curve(const char *path) {
  qk_study study;
  if (!read_study(path, &study))
    return;
  const double *curve = study.noise_curve;
  for (size_t i = 0; i < 2 * study.plan.setup.detectors.of[0].noise.curve_rows; i += 2)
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
    write_text("headings.cfg",
               "table = { file = \"table.txt\"; missing = \"skip\"; keep = [\"w\"]; columns = { "
               "mass_1_source = \"m1\"; mass_2_source = \"m2\"; redshift = \"z\"; periastron = "
               "\"a\"; }; };");
    write_text("numbers.cfg",
               "table = { file = \"table.txt\"; keep = [1]; columns = { mass_1 = 2; mass_2 = 2; "
               "radial_period = { column = 3; unit = \"day\"; }; }; };");
    write_text("sky.cfg",
               "table = { file = \"table.txt\"; invalid = \"skip\"; columns = { mass_1 = 1; "
               "mass_2 = 1; gw_frequency = 2; redshift = 3; ra = \"ra\"; dec = \"dec\"; "
               "geocent_time = \"gps\"; a_1 = \"a_1\"; tilt_1 = \"tilt_1\"; phi_1 = \"phi_1\"; "
               "}; }; model = { precession = true; }; inspiral = {}; detectors = [\"H1\"];");
    write_text("column.cfg", "parameters = { mass_1 = 1; mass_2 = 1; x = 0.1; redshift = 1; };"
                             "detector = { noise = \"table.txt\"; density = \"power\"; column = "
                             "\"b\"; observing_time = 1; };");
    prepared = true;
  }
  write_bytes("table.txt", data, size);
  try_catalogue("catalogue.cfg");
  try_catalogue("headings.cfg");
  try_catalogue("numbers.cfg");
  try_catalogue("sky.cfg");
  try_noise_curve("noise.cfg");
  try_noise_curve("column.cfg");
  return 0;
}
