# The targets are always compiled, so that they keep up with the code; run.sh links and runs them.
option(QKEP_FUZZ "Link the fuzz targets with libFuzzer, which needs clang" OFF)

foreach(name study table)
  if(QKEP_FUZZ)
    add_executable(fuzz_${name} fuzz_${name}.c harness.c)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT fuzz_${name}.c harness.c)
  endif()
  target_link_libraries(fuzz_${name} PRIVATE qkep_input)
endforeach()
