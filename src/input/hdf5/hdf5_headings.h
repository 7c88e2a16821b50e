/* Finds the table in an HDF5 file, and its columns' names and units. */
#ifndef QK_HDF5_HEADINGS_H
#define QK_HDF5_HEADINGS_H

#include "columns/selection.h"
#include "hdf5/hdf5_column.h"

typedef struct {
  char path[512]; /* of the group or the compound dataset */
  bool compound;
} qk_hdf5_place;

/* Finds the table, and starts the selection with its columns' names. */
bool qk_hdf5_headings_read(hid_t file, const qk_table_request *request, qk_hdf5_place *place,
                           qk_selection *selection, qk_error *error);

/* Ends the name of the dataset of YAML that astropy writes beside a table. */
#define QK_ASTROPY_META ".__table_column_meta__"

/* Reads the units from attributes and from astropy's YAML. The columns must have been selected. */
bool qk_hdf5_units_read(hid_t file, const qk_hdf5_place *place, qk_selection *selection,
                        qk_error *error);

#endif
