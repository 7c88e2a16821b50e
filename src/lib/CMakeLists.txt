# The library: no MPI, no HDF5, no printing. Its include path holds this folder alone, so nothing
# here can use src/input or src/program.
file(GLOB sources CONFIGURE_DEPENDS */*.c)
list(FILTER sources EXCLUDE REGEX "/(api/[^/]*|kernel/(kernel|segment|orbits))\\.c$")
add_library(qkep_core STATIC ${sources})
target_include_directories(qkep_core PUBLIC .)
target_link_libraries(qkep_core PUBLIC GSL::gsl m)
find_package(Iconv REQUIRED) # for text in UTF-16; on Linux it is part of the C library
target_link_libraries(qkep_core PRIVATE Iconv::Iconv)
# The merger's table is compiled in: its header and its rows become two initialisers.
set(table ${CMAKE_CURRENT_SOURCE_DIR}/source/merger_table.csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${table})
file(STRINGS ${table} rows)
list(POP_FRONT rows columns)
string(REPLACE "function,k," "" columns ${columns})
string(REGEX REPLACE "([0-9])_([0-9])_([0-9])_([0-9])" "{\\1,\\2,\\3,\\4}" columns ${columns})
string(REPLACE ",," ",0," rows "${rows}")
string(REPLACE ",," ",0," rows "${rows}")
list(TRANSFORM rows REPLACE "^([a-z]+)," "\\1_00,")
list(TRANSFORM rows REPLACE "^([a-z]+)_([0-9])([0-9])([a-z_]*),([0-9]+),(.*)$" "{fit_\\1\\4,\\2,\\3,\\5,{\\6}},")
list(JOIN rows "\n" rows)
file(CONFIGURE OUTPUT merger_columns.inc CONTENT "${columns}\n")
file(CONFIGURE OUTPUT merger_rows.inc CONTENT "${rows}\n")
target_include_directories(qkep_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# No fused multiply-adds outside the kernels, so that elements have the same bits on every node.
target_compile_options(qkep_core PRIVATE -ffp-contract=off)

# One source, compiled for each instruction set. Only these objects get such flags, and
# dispatch.c picks among them at run time, so the same binary runs on every node.
function(qkep_add_kernel name)
  add_library(qkep_kernel_${name} OBJECT kernel/kernel.c kernel/segment.c kernel/orbits.c)
  target_include_directories(qkep_kernel_${name} PRIVATE .)
  target_compile_definitions(qkep_kernel_${name} PRIVATE QK_SIMD=${name})
  target_compile_options(qkep_kernel_${name} PRIVATE
    -O3 -ffp-contract=fast ${ARGN})
  # GCC otherwise leaves each chain of dependent operations in one run, which stalls the processor.
  target_compile_options(qkep_kernel_${name} PRIVATE
    "$<$<C_COMPILER_ID:GNU>:-fschedule-insns;-fsched-pressure>")
  target_sources(qkep_core PRIVATE $<TARGET_OBJECTS:qkep_kernel_${name}>)
endfunction()

set_source_files_properties(kernel/orbits.c PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
qkep_add_kernel(scalar -DQK_USE_LIBM -fno-tree-vectorize -fno-tree-slp-vectorize)
qkep_add_kernel(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  qkep_add_kernel(avx2 -mavx2 -mfma -mtune=haswell)
  qkep_add_kernel(avx512 -mavx512f -mavx512dq -mavx512vl -mfma -mtune=skylake-avx512
                  -mprefer-vector-width=512)
endif()

# The public face of the above: only what api/qkep.h declares is exported.
file(GLOB sources CONFIGURE_DEPENDS api/*.c)
add_library(qkep SHARED ${sources})
target_compile_definitions(qkep PRIVATE QK_VERSION="${PROJECT_VERSION}")
find_package(Threads REQUIRED)
target_link_libraries(qkep PRIVATE qkep_core Threads::Threads)
target_include_directories(qkep INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(qkep PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
if(SKBUILD) # pip is building the Python package, and a wheel holds no links
  install(TARGETS qkep LIBRARY DESTINATION qkep/library COMPONENT python)
else()
  set_target_properties(qkep PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0
                        PUBLIC_HEADER ${CMAKE_CURRENT_SOURCE_DIR}/api/qkep.h)
endif()
