# Prints docs/reference.md, for build.sh.
add_executable(qkep_reference reference.c)
target_link_libraries(qkep_reference PRIVATE qkep_core)
