/* Thin wrappers over MPI's collective calls, each of which ends the job if MPI fails. */
#include "parallel/ranks.h"

#include "parallel/mpi_io.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(int result, const char *action) {
  if (result == MPI_SUCCESS)
    return;
  (void)fprintf(stderr, "qkep: MPI could not %s: %s\n", action, qk_mpi_reason(result).message);
  qk_ranks_abort();
}

qk_ranks qk_ranks_start(void) {
  /* Open MPI's shared file pointers are never used. Two kinds abort on paths of 245 bytes or more,
   * and the third makes two files for each rank. It cannot open a file with all three excluded, but
   * passes over one of negative priority, given the hint in mpi_io.c. */
  if (setenv("OMPI_MCA_sharedfp", "^lockedfile,sm", 0) != 0 ||
      setenv("OMPI_MCA_sharedfp_individual_priority", "-1", 0) != 0 ||
      MPI_Init(NULL, NULL) != MPI_SUCCESS) {
    (void)fputs("qkep: MPI could not start\n", stderr);
    exit(1);
  }
  qk_ranks ranks = {0, 1};
  check(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN), "set its error handler");
  check(MPI_Comm_rank(MPI_COMM_WORLD, &ranks.rank), "find this rank");
  check(MPI_Comm_size(MPI_COMM_WORLD, &ranks.size), "count the ranks");
  return ranks;
}

void qk_ranks_finish(void) {
  if (MPI_Finalize() != MPI_SUCCESS)
    (void)fputs("qkep: warning: MPI did not shut down cleanly\n", stderr);
}

void qk_ranks_abort(void) {
  (void)MPI_Abort(MPI_COMM_WORLD, 1);
  _Exit(1);
}

void qk_ranks_broadcast(void *data, size_t size) {
  for (size_t sent = 0; sent < size; sent += INT_MAX) {
    const int count = size - sent < INT_MAX ? (int)(size - sent) : INT_MAX;
    check(MPI_Bcast((char *)data + sent, count, MPI_BYTE, 0, MPI_COMM_WORLD), "broadcast");
  }
}

void qk_ranks_scatter(const void *all, void *mine, size_t size) {
  check(MPI_Scatter(all, (int)size, MPI_BYTE, mine, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD),
        "scatter");
}

void qk_ranks_scatter_parts(const void *all, const int *offsets, const int *sizes, void *mine,
                            size_t my_size) {
  check(
      MPI_Scatterv(all, sizes, offsets, MPI_BYTE, mine, (int)my_size, MPI_BYTE, 0, MPI_COMM_WORLD),
      "scatter");
}

void qk_ranks_gather(const void *mine, void *all, size_t size) {
  check(MPI_Gather(mine, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD),
        "gather");
}

uint64_t qk_ranks_sum(uint64_t value) {
  check(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD), "reduce");
  return value;
}

void qk_ranks_max(int64_t *values, int count) {
  check(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD), "reduce");
}

bool qk_ranks_agree(const qk_ranks *ranks, bool ok, qk_error *error) {
  /* The largest of these belongs to the lowest rank that failed. */
  int64_t from_last = ok ? 0 : ranks->size - ranks->rank;
  qk_ranks_max(&from_last, 1);
  if (from_last == 0)
    return true;
  const int first = ranks->size - (int)from_last;
  if (first == ranks->rank && first != 0)
    qk_error_prefix(error, "rank %d: ", first);
  check(MPI_Bcast(error->message, sizeof error->message, MPI_CHAR, first, MPI_COMM_WORLD),
        "broadcast");
  return false;
}

void qk_ranks_library(char *text, size_t size) {
  char version[MPI_MAX_LIBRARY_VERSION_STRING];
  int length = 0;
  const char *found = MPI_Get_library_version(version, &length) == MPI_SUCCESS ? version : "MPI";
  (void)snprintf(text, size, "%.*s", (int)strcspn(found, ",\n"), found);
}
