/* Any bytes as a study: refused with a message, or read the same from its stored texts. */
#include "harness.h"

#include "text/span.h"

/* Whether a string might lead out of the working directory, whatever its quotes. */
static bool may_name_other_files(const uint8_t *data, size_t size) {
  uint8_t before = 0;
  for (size_t i = 0; i < size; i++) {
    const bool after_quote = before == '"' || before == '\'' || before >= 0x80;
    if (data[i] == '/' && (before == '.' || after_quote))
      return true;
    before = data[i] ? data[i] : before;
  }
  return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static bool prepared;
  if (!prepared) {
    write_text("model.cfg", "model = { pn_order = 1; };");
    write_text("rows.csv", "name,mass_1,mass_2\na,2,1\n");
    write_text("own.csv", "id,m1,m2,P,z,w\n-,Msun,kg,d,-,-\na,2,1e30,1,0.1,3\nb,2,1e30,,0.1,x\n");
    write_text("wide.txt", "# f a b\n0 0 0\n1 1e-40 2e-40\n2 1e-41 2e-41\n");
    write_text("noise.txt", "1 1e-40\n2 1e-41\n");
    prepared = true;
  }
  if (may_name_other_files(data, size))
    return 0;
  qk_study study;
  write_bytes("study.cfg", data, size);
  if (!read_study("study.cfg", &study))
    return 0;
  require(qk_is_utf8(qk_span_of(study.text)) && qk_is_utf8(qk_span_of(study.identity)),
          "stored text is UTF-8");
  require_same_study(&study, study.resolved);
  require_same_study(&study, study.text);
  require_valid_points(&study);
  qk_study_free(&study);
  return 0;
}
