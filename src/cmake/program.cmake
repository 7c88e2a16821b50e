# The program: the library, the input layer, MPI and parallel HDF5.
set(HDF5_PREFER_PARALLEL ON)
find_package(MPI REQUIRED COMPONENTS C)
find_package(HDF5 1.10.2 REQUIRED COMPONENTS C HL)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "The HDF5 that was found is serial. Install libhdf5-openmpi-dev, load a "
                      "parallel HDF5 module, or set HDF5_ROOT; then delete this build folder.")
endif()

set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_target(qkep_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${generated}/version.h
          -DVERSION=${PROJECT_VERSION} -DLIBCONFIG=${LIBCONFIG_VERSION}
          -P ${PROJECT_SOURCE_DIR}/src/cmake/version.cmake
  BYPRODUCTS ${generated}/version.h)

add_library(qkep_pipeline STATIC
  src/parallel/mpi_io.c src/parallel/team.c
  src/result/create.c src/result/disk.c src/result/h5.c src/result/layout.c src/result/provenance.c
  src/result/reader.c src/result/tally.c src/result/writer.c
  src/run/dealer.c src/run/output.c src/run/progress.c src/run/rounds.c src/run/run.c
  src/run/series.c src/run/stop.c src/run/summary.c src/run/worker.c)
add_dependencies(qkep_pipeline qkep_version)
target_include_directories(qkep_pipeline PUBLIC ${generated})
target_include_directories(qkep_pipeline SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(qkep_pipeline PUBLIC qkep_input
                      PRIVATE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} MPI::MPI_C)

add_executable(qkep_program
  src/cli/check.c src/cli/help.c src/cli/info.c src/cli/main.c src/cli/point.c src/cli/run.c)
target_link_libraries(qkep_program PRIVATE qkep_pipeline)
set_target_properties(qkep_program PROPERTIES OUTPUT_NAME qkep INSTALL_RPATH_USE_LINK_PATH ON)
