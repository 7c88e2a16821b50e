add_library(qkep_test_support STATIC support.c series.c)
target_compile_definitions(qkep_test_support PRIVATE QK_TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")
target_link_libraries(qkep_test_support PUBLIC qkep_core PkgConfig::CMOCKA)

foreach(name fourier elements kernel reference dynamics spectrum resummed track inspiral_series tails chirp snr passage overlaps signal merger circular implicit_orbits tides sites precession)
  qkep_add_test(${name} qkep_test_support)
endforeach()
qkep_add_test(api qkep_test_support qkep)
qkep_add_test(detection qkep_test_support qkep)

# Built here only to be held to the warnings; tests/e2e builds it against an installation.
add_library(qkep_example OBJECT ../package/example.c)
target_include_directories(qkep_example PRIVATE ${PROJECT_SOURCE_DIR}/src/lib/api)
