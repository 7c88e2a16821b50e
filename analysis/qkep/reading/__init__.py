"""From the HDF5 file to masked blocks of points."""
