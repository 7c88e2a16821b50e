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
          "-DCOMPILER=${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}"
          -P ${CMAKE_CURRENT_SOURCE_DIR}/version.cmake
  BYPRODUCTS ${generated}/version.h VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS parallel/*.c result/*.c run/*.c)
add_library(qkep_pipeline STATIC ${sources})
add_dependencies(qkep_pipeline qkep_version)
target_include_directories(qkep_pipeline PUBLIC . ${generated})
target_include_directories(qkep_pipeline SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(qkep_pipeline PUBLIC qkep_input
                      PRIVATE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES} MPI::MPI_C)

file(GLOB sources CONFIGURE_DEPENDS cli/*.c)
add_executable(qkep_program ${sources})
target_link_libraries(qkep_program PRIVATE qkep_pipeline)
set_target_properties(qkep_program PROPERTIES OUTPUT_NAME qkep INSTALL_RPATH_USE_LINK_PATH ON)
