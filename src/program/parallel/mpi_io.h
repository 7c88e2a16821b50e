/* The MPI objects that parallel HDF5 has to be handed. */
#ifndef QK_MPI_IO_H
#define QK_MPI_IO_H

#include "base/error.h"

#include <mpi.h>

typedef struct {
  MPI_Comm everyone;
  MPI_Info hints;
} qk_mpi_io;

/* `hints` is lines of key=value. Release the result, whatever is returned. */
bool qk_mpi_io_prepare(const char *hints, qk_mpi_io *io, qk_error *error);
void qk_mpi_io_release(qk_mpi_io *io);

/* Creates an empty file from this rank alone. Striping hints count only at this moment. */
bool qk_mpi_io_create(const char *path, const char *hints, qk_error *error);

/* MPI's own description of an error code. */
qk_error qk_mpi_reason(int result);

#endif
