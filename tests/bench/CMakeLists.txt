add_library(qkep_workloads MODULE workloads.c inspiral_workloads.c neighbour_workloads.c)
target_link_libraries(qkep_workloads PRIVATE qkep_pipeline)

foreach(name round_cost root_cost)
  add_executable(qkep_${name} ${name}.c)
  target_link_libraries(qkep_${name} PRIVATE qkep_pipeline)
endforeach()
