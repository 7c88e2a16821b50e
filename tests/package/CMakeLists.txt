# A project of its own, as a user of the installed library would write it.
cmake_minimum_required(VERSION 3.18)
project(example C)
find_package(qkep 0.1 REQUIRED)
add_executable(example example.c)
target_link_libraries(example PRIVATE qkep::qkep)
