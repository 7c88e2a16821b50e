# The program: the library, the input layer, MPI and parallel HDF5.

set(generated ${PROJECT_BINARY_DIR}/generated)
add_custom_target(qkep_version
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${generated}/version.h
          -DVERSION=${PROJECT_VERSION} -DLIBCONFIG=${LIBCONFIG_VERSION}
          "-DCOMPILER=${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}"
          -P ${CMAKE_CURRENT_SOURCE_DIR}/version.cmake
  BYPRODUCTS ${generated}/version.h VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS parallel/*.c result/*.c run/*.c)
add_library(qkep_pipeline STATIC ${sources})
add_dependencies(qkep_pipeline qkep_version)
target_include_directories(qkep_pipeline PUBLIC . ${generated})
target_link_libraries(qkep_pipeline PUBLIC qkep_input PRIVATE qkep_hdf5 MPI::MPI_C)

file(GLOB sources CONFIGURE_DEPENDS cli/*.c)
add_executable(qkep_program ${sources})
target_link_libraries(qkep_program PRIVATE qkep_pipeline)
set_target_properties(qkep_program PROPERTIES OUTPUT_NAME qkep INSTALL_RPATH_USE_LINK_PATH ON)
