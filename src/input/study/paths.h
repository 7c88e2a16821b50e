/* The names of files that a study reads and writes. Results are the caller's to free, and NULL
 * when memory runs out. */
#ifndef QK_PATHS_H
#define QK_PATHS_H

/* `name` as seen from the study's folder. */
char *qk_path_beside(const char *study_path, const char *name);

/* The study's file name without its folder and extension, then `suffix`. */
char *qk_path_stem(const char *study_path, const char *suffix);

#endif
