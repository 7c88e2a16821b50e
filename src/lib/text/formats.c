/* Recognises binary and markup formats by their first bytes. */
#include "text/formats.h"

#include <string.h>

#define PANDAS(call) "pandas." call ".to_csv(\"table.csv\", index=False)"
/* Without a header, pandas would take the first row for one, and rename a second 30 as 30.1. */
#define SPREADSHEET                                                                                \
  "pandas.read_excel(FILE, header=None).to_csv(\"table.csv\", index=False, header=False)"
#define NETCDF "xarray.open_dataset(FILE).to_netcdf(\"table.nc\", engine=\"h5netcdf\")"
#define ASTROPY(arguments) "astropy.table.Table.read(" arguments ").write(\"table.ecsv\")"

/* `inside`, if any, must stand somewhere after the signature. */
static const struct {
  const char *signature, *inside, *name, *export;
} formats[] = {
    {"PK\3\4", ".npy", "a NumPy", PANDAS("DataFrame(dict(numpy.load(FILE)))")},
    {"PK\3\4", "", "a spreadsheet or zip", SPREADSHEET ", or unzip FILE"},
    {"\xd0\xcf\x11\xe0", "", "a spreadsheet", SPREADSHEET},
    {"\x1f\x8b", "", "a gzip", "gunzip FILE"},
    {"BZh", "1AY&SY", "a bzip2", "bunzip2 FILE"},
    {"\xfd\x37zXZ", "", "an xz", "unxz FILE"},
    {"\x28\xb5\x2f\xfd", "", "a Zstandard", "unzstd FILE"},
    {"\x89HDF", "", "an HDF5", "h5py and numpy.savetxt"},
    {"CDF\1", "", "a netCDF-3", NETCDF},
    {"CDF\2", "", "a netCDF-3", NETCDF},
    {"\x93NUMPY", "'descr': [", "a NumPy", PANDAS("DataFrame(numpy.load(FILE))")},
    {"\x93NUMPY", "", "a NumPy", PANDAS("DataFrame(numpy.load(FILE)).add_prefix(\"column_\")")},
    {"\x80\4", "", "a pickle", PANDAS("DataFrame(pandas.read_pickle(FILE))")},
    {"\x80\5", "", "a pickle", PANDAS("DataFrame(pandas.read_pickle(FILE))")},
    {"PAR1\x15", "", "a Parquet", PANDAS("read_parquet(FILE)")},
    {"ARROW1", "", "an Arrow or Feather", PANDAS("read_feather(FILE)")},
    {"SQLite format 3", "", "an SQLite",
     PANDAS("read_sql(\"select * from TABLE\", sqlite3.connect(FILE))")},
    {"SIMPLE  =", "", "a FITS", ASTROPY("FILE")},
    {"{\\rtf", "", "a rich-text", "the editor's Save As plain text"},
    {"<", "<LIGO_LW", "a LIGO_LW XML",
     "gwpy.table.Table.read(FILE, format=\"ligolw\", "
     "tablename=\"sim_inspiral\").write(\"table.ecsv\")"},
    {"<", "<VOTABLE", "a VOTable XML", ASTROPY("FILE")},
    {"<", "<html", "an HTML", PANDAS("read_html(FILE)[0]")},
    {"<?xml", "", "an XML", PANDAS("read_xml(FILE)")},
};

static qk_span after_blanks(const char *at, const char *end) {
  while (at < end && *at && strchr(" \t\r\n", *at))
    at++;
  return (qk_span){at, end};
}

/* Whether the file is JSON. A single line of JSON above other text does not count, as it may be a
 * table's title. */
static bool is_json(qk_span text) {
  const bool object = qk_span_starts(text, "{");
  if (!object && !qk_span_starts(text, "["))
    return false;
  const qk_span inner = after_blanks(text.start + 1, text.end);
  const char *line_end = memchr(text.start, '\n', qk_span_size(text));
  const qk_span below = after_blanks(line_end ? line_end : text.end, text.end);
  return (object ? qk_span_starts(inner, "\"")
                 : qk_span_starts(inner, "{") || qk_span_starts(inner, "[")) &&
         (!qk_span_size(below) || strchr("{[", *below.start) ||
          !memchr(text.start, '}', (size_t)(below.start - text.start)));
}

bool qk_check_plain_text(qk_span start, qk_error *error) {
  const qk_span text =
      after_blanks(start.start + (qk_span_starts(start, "\xef\xbb\xbf") ? 3 : 0), start.end);
  const size_t size = qk_span_size(text);
  for (size_t k = 0; k < sizeof formats / sizeof *formats; k++)
    if (size >= strlen(formats[k].signature) &&
        !memcmp(text.start, formats[k].signature, strlen(formats[k].signature)) &&
        memmem(text.start, size, formats[k].inside, strlen(formats[k].inside)))
      return QK_FAIL(error, "is %s file, not plain text; to export a table from it, use %s",
                     formats[k].name, formats[k].export);
  return !is_json(text) ||
         QK_FAIL(error,
                 "is a JSON file, not plain text; to export a table from it, use %s, or for "
                 "bilby's result %s",
                 PANDAS("read_json(FILE, precise_float=True, convert_dates=False)"),
                 "bilby.read_in_result(FILE).posterior.to_csv(\"table.csv\", index=False)");
}
