# Everything that reads what users write, and makes points of it. No MPI calls or printing.
# It sees the library, and not src/program.
pkg_check_modules(LIBCONFIG REQUIRED IMPORTED_TARGET libconfig>=1.5)
# Tables are read with the same HDF5 as the program writes with, whose header needs MPI's.

file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(qkep_input STATIC ${sources})
target_include_directories(qkep_input PUBLIC .)
target_link_libraries(qkep_input PUBLIC qkep_core
                      PRIVATE PkgConfig::LIBCONFIG qkep_hdf5 MPI::MPI_C)
