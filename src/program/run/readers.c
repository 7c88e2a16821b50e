/* The root broadcasts three commands: open the catalogue, check a section of it each, and
 * finish. */
#include "run/readers.h"

#include "catalogue/section.h"
#include "run/plain.h"
#include "study/read.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
  enum { OPEN, READ, FINISH } kind;
  qk_division division;
} command;

/* Tells a shared file from another of the same name on a node's own disk. The device's number is
 * left out, as it differs between the nodes of one file system. */
typedef struct {
  int64_t inode, size, modified[2], changed[2];
} file_stamp;

typedef struct {
  char path[PATH_MAX];
  qk_table_request request;
  file_stamp stamp; /* the root's */
} table_file;

typedef struct {
  const qk_ranks *ranks;
  table_file table_file;
  qk_catalogue catalogue;
  qk_section *sections; /* on the root */
} reader;

/* Opening the file makes NFS refresh what it knows of it. The open must not block, since on this
 * node the path may be a pipe. */
static bool read_stamp(const char *path, file_stamp *stamp, qk_error *error) {
  struct stat s;
  const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  const bool ok =
      (file >= 0 && fstat(file, &s) == 0) || QK_FAIL(error, "cannot open it: %s", strerror(errno));
  if (file >= 0)
    (void)close(file); /* only read, so nothing can be lost */
  if (ok)
    *stamp = (file_stamp){(int64_t)s.st_ino,
                          s.st_size,
                          {s.st_mtim.tv_sec, s.st_mtim.tv_nsec},
                          {s.st_ctim.tv_sec, s.st_ctim.tv_nsec}};
  return ok;
}

static bool open_table(reader *r, qk_error *error) {
  file_stamp stamp;
  return read_stamp(r->table_file.path, &stamp, error) &&
         (memcmp(&stamp, &r->table_file.stamp, sizeof stamp) == 0 ||
          QK_FAIL(error, "it finds another file of that name")) &&
         qk_catalogue_open(&r->catalogue, r->table_file.path, &r->table_file.request, error) &&
         qk_catalogue_is_divisible(&r->catalogue, error);
}

static bool open_together(reader *r, bool ready, qk_error *error) {
  qk_ranks_broadcast(&r->table_file, sizeof r->table_file);
  return qk_ranks_agree(r->ranks, ready && open_table(r, error), error);
}

static void read_mine(reader *r, const qk_division *division) {
  qk_section mine;
  qk_section_guess(&r->catalogue, division, r->ranks->rank, &mine);
  qk_ranks_gather(&mine, r->sections, sizeof mine);
}

/* Returns the number of ranks that can read the table: all, or 0 if any of them finds no such
 * file. */
static int open_table_everywhere(void *context, const qk_table *table) {
  reader *r = context;
  qk_error why;
  if (r->ranks->size == 1)
    return 1;
  qk_span_copy(r->table_file.path, sizeof r->table_file.path, qk_span_of(table->path));
  r->table_file.request = table->request;
  r->sections = calloc((size_t)r->ranks->size, sizeof *r->sections);
  const bool ready =
      r->sections ? read_stamp(table->path, &r->table_file.stamp, &why) : QK_OUT_OF_MEMORY(&why);
  qk_ranks_broadcast(&(command){.kind = OPEN}, sizeof(command));
  if (open_together(r, ready, &why))
    return r->ranks->size;
  qk_print_plain(stderr, "qkep: note: %s: one rank reads all of it, which is slower (%s)\n",
                 table->path, why.message);
  return 0;
}

static const qk_section *read_sections(void *context, const qk_division *division) {
  reader *r = context;
  qk_ranks_broadcast(&(command){READ, *division}, sizeof(command));
  read_mine(r, division);
  return r->sections;
}

bool qk_readers_lead(const qk_ranks *ranks, const char *path, qk_study *study, qk_error *error) {
  reader r = {.ranks = ranks};
  const bool valid = qk_study_read_with(
      &(qk_table_readers){&r, QK_SECTION_ROWS, open_table_everywhere, read_sections}, path, study,
      error);
  qk_ranks_broadcast(&(command){.kind = FINISH}, sizeof(command));
  qk_catalogue_close(&r.catalogue);
  free(r.sections);
  return valid;
}

void qk_readers_serve(const qk_ranks *ranks) {
  reader r = {.ranks = ranks};
  qk_error told_to_the_root;
  for (command next = {.kind = OPEN}; next.kind != FINISH;) {
    qk_ranks_broadcast(&next, sizeof next);
    if (next.kind == OPEN)
      (void)open_together(&r, true, &told_to_the_root);
    else if (next.kind == READ)
      read_mine(&r, &next.division);
  }
  qk_catalogue_close(&r.catalogue);
}
