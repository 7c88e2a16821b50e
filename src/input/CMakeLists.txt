# Everything that reads what users write, and makes points of it. No MPI or printing.
# It sees the library, and not src/program.
pkg_check_modules(LIBCONFIG REQUIRED IMPORTED_TARGET libconfig>=1.5)
find_package(Iconv REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(qkep_input STATIC ${sources})
target_include_directories(qkep_input PUBLIC .)
target_link_libraries(qkep_input PUBLIC qkep_core PRIVATE PkgConfig::LIBCONFIG Iconv::Iconv)
