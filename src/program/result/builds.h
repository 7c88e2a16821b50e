/* Which builds of qkep wrote a result file. */
#ifndef QK_BUILDS_H
#define QK_BUILDS_H

#include "result/layout.h"
#include "result/reader.h"

typedef struct {
  char text[512];
} qk_build;

/* "HDF5 1.10.8, Open MPI v4.1.4, ..." */
void qk_library_versions(char *text, size_t size);

/* "GNU 12.2.0, glibc 2.36" */
qk_build qk_toolchain(void);

/* The version, the commit, the toolchain and the libraries, on one line. */
qk_build qk_this_build(void);

/* The same of the build that created a file. */
bool qk_first_build(const qk_reader *reader, qk_build *build, qk_error *error);

/* Before a resume: adds this build to `later_builds` if it is new to the file, and any statuses
 * that the datasets' flags lack. Hold the lock; no rank may have the file open. */
bool qk_result_adopt(const char *path, const qk_layout *layout, qk_error *error);

#endif
