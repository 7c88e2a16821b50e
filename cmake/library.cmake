add_library(qkep_core STATIC src/base/error.c src/point/parameters.c src/point/masses.c)
target_include_directories(qkep_core PUBLIC src)
target_link_libraries(qkep_core PUBLIC GSL::gsl m)
