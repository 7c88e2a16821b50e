add_library(qkep_workloads MODULE workloads.c inspiral_workloads.c)
target_link_libraries(qkep_workloads PRIVATE qkep_pipeline)

add_executable(qkep_round_cost round_cost.c)
target_link_libraries(qkep_round_cost PRIVATE qkep_pipeline)
