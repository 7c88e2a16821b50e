# Finds a parallel HDF5 that was built for this MPI, or says what is wrong. Its target is qkep_hdf5.

# HDF5's wrapper compiler cannot take a path with a space, and FindHDF5 gives it a file in the
# current build folder. So the search is shown a scratch folder in its place.
function(qkep_find_hdf5)
  set(scratch "")
  if(CMAKE_CURRENT_BINARY_DIR MATCHES "[^A-Za-z0-9/._+-]")
    execute_process(COMMAND mktemp -d /tmp/qkep-XXXXXX OUTPUT_VARIABLE scratch
                    OUTPUT_STRIP_TRAILING_WHITESPACE)
  endif()
  if(scratch)
    set(CMAKE_CURRENT_BINARY_DIR ${scratch})
  endif()
  set(HDF5_PREFER_PARALLEL ON)
  # No version here: HDF5 2's own package accepts only its own major.minor.
  find_package(HDF5 COMPONENTS C HL)
  if(scratch)
    file(REMOVE_RECURSE ${scratch})
  endif()

  set(advice "Install libhdf5-openmpi-dev, load a parallel HDF5 module, or set HDF5_ROOT; then "
             "delete this build folder.")
  if(NOT HDF5_FOUND)
    message(FATAL_ERROR "HDF5, with its high-level library, was not found. " ${advice})
  elseif(HDF5_VERSION AND HDF5_VERSION VERSION_LESS 1.10.2)
    message(FATAL_ERROR "HDF5 ${HDF5_VERSION} is older than 1.10.2. " ${advice})
  elseif(NOT HDF5_IS_PARALLEL AND NOT HDF5_PROVIDES_PARALLEL)
    message(FATAL_ERROR "The HDF5 that was found is serial. " ${advice})
  endif()
  add_library(qkep_hdf5 INTERFACE IMPORTED)
  target_include_directories(qkep_hdf5 INTERFACE ${HDF5_INCLUDE_DIRS})
  target_link_libraries(qkep_hdf5 INTERFACE ${HDF5_HL_LIBRARIES} ${HDF5_LIBRARIES})
  set(files ${HDF5_C_LIBRARY} ${HDF5_LIBRARIES})
  list(FILTER files INCLUDE REGEX "/libhdf5[^/]*$")
  set(hdf5_files ${files} PARENT_SCOPE)
endfunction()

# Open MPI's handles are pointers, and those of MPICH and its kin are integers. A mixture links, and
# then fails on the first file. Only a library built for Open MPI refers to its ompi_ symbols.
function(qkep_check_same_mpi library)
  file(STRINGS ${library} hdf5_symbol REGEX "^ompi_mpi_" LIMIT_COUNT 1)
  include(CheckSymbolExists)
  set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_C)
  unset(QKEP_OPEN_MPI CACHE)
  check_symbol_exists(OPEN_MPI mpi.h QKEP_OPEN_MPI)
  if(hdf5_symbol AND NOT QKEP_OPEN_MPI)
    set(mismatch "was built for Open MPI, but the MPI that was found is another")
  elseif(QKEP_OPEN_MPI AND NOT hdf5_symbol)
    set(mismatch "was not built for Open MPI, which is the MPI that was found")
  else()
    return()
  endif()
  message(FATAL_ERROR "${library} ${mismatch} (${MPI_C_COMPILER}). Load modules that belong "
                      "together, or set MPI_C_COMPILER or HDF5_ROOT; then delete this build folder.")
endfunction()

qkep_find_hdf5()
if(hdf5_files) # there are none where the compiler itself brings HDF5, and its MPI with it
  list(GET hdf5_files 0 hdf5_library)
  qkep_check_same_mpi(${hdf5_library})
endif()
