/* Passes a study's hints to MPI-IO. */
#include "parallel/mpi_io.h"

#include <stdio.h>
#include <string.h>

qk_error qk_mpi_reason(int result) {
  char text[MPI_MAX_ERROR_STRING];
  int length = 0;
  qk_error reason;
  qk_error_set(&reason, "%s",
               MPI_Error_string(result, text, &length) == MPI_SUCCESS ? text : "unknown error");
  return reason;
}

/* Open MPI 4.1.1 to 4.1.5 reads Lustre's striping only under names of its own. */
static int set_hint(MPI_Info hints, const char *key, const char *value) {
  static const char *const aliases[][2] = {{"striping_unit", "stripe_size"},
                                           {"striping_factor", "stripe_width"}};
  int result = MPI_Info_set(hints, key, value);
  for (size_t k = 0; result == MPI_SUCCESS && k < sizeof aliases / sizeof aliases[0]; k++)
    if (strcmp(key, aliases[k][0]) == 0)
      result = MPI_Info_set(hints, aliases[k][1], value);
  return result;
}

bool qk_mpi_io_prepare(const char *hints, qk_mpi_io *io, qk_error *error) {
  *io = (qk_mpi_io){MPI_COMM_WORLD, MPI_INFO_NULL};
  int result = MPI_Info_create(&io->hints);
  if (result == MPI_SUCCESS) /* lets the priority that qk_ranks_start sets count */
    result = MPI_Info_set(io->hints, "OMPIO_SHAREDFP_RELAXED_ORDERING", "true");
  for (const char *line = hints; result == MPI_SUCCESS && *line; line += *line == '\n') {
    const int key_length = (int)strcspn(line, "=\n");
    const char *start = line + key_length + (line[key_length] == '=');
    const int value_length = (int)strcspn(start, "\n");
    if (key_length >= MPI_MAX_INFO_KEY || value_length >= MPI_MAX_INFO_VAL)
      return QK_FAIL(error, "output.hints.%.*s is too long for this MPI", key_length, line);
    char key[MPI_MAX_INFO_KEY];
    char value[MPI_MAX_INFO_VAL];
    (void)snprintf(key, sizeof key, "%.*s", key_length, line);
    (void)snprintf(value, sizeof value, "%.*s", value_length, start);
    result = set_hint(io->hints, key, value);
    line = start + value_length;
  }
  return result == MPI_SUCCESS ||
         QK_FAIL(error, "MPI refuses output.hints: %s", qk_mpi_reason(result).message);
}

void qk_mpi_io_release(qk_mpi_io *io) {
  if (io->hints != MPI_INFO_NULL)
    (void)MPI_Info_free(&io->hints);
}

bool qk_mpi_io_create(const char *path, const char *hints, qk_error *error) {
  qk_mpi_io io;
  bool ok = qk_mpi_io_prepare(hints, &io, error);
  if (ok) {
    MPI_File file = MPI_FILE_NULL;
    int result =
        MPI_File_open(MPI_COMM_SELF, path, MPI_MODE_CREATE | MPI_MODE_WRONLY, io.hints, &file);
    if (result == MPI_SUCCESS)
      result = MPI_File_close(&file);
    ok = result == MPI_SUCCESS || QK_FAIL(error, "%s", qk_mpi_reason(result).message);
  }
  qk_mpi_io_release(&io);
  return ok;
}
