add_executable(qkep_dump_study dump_study.c)
target_link_libraries(qkep_dump_study PRIVATE qkep_input)
set_target_properties(qkep_dump_study PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_library(qkep_input_fixture STATIC fixture.c)
target_link_libraries(qkep_input_fixture PUBLIC qkep_input PkgConfig::CMOCKA)
foreach(name numbers study_keys study_faults study_text catalogue catalogue_faults rows noise
             grid sampling respelling one_point inspiral_keys units source_frame columns advice
             table_readers detectors)
  qkep_add_test(${name} qkep_input_fixture)
endforeach()
target_compile_definitions(test_study_keys PRIVATE
                           QKEP_ALL_KEYS="${PROJECT_SOURCE_DIR}/configs/all-keys.cfg")
target_compile_definitions(test_source_frame PRIVATE
                           QKEP_DISTANCES="${PROJECT_SOURCE_DIR}/tests/data/astropy_distances.csv")
add_test(NAME layers COMMAND ${CMAKE_COMMAND} -DINPUT=${PROJECT_SOURCE_DIR}/src/input
                             -DLAYERS=columns,advice,delimited,hdf5,catalogue,distribution,study,sampling
                             -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)
add_test(NAME library_layers COMMAND ${CMAKE_COMMAND} -DINPUT=${PROJECT_SOURCE_DIR}/src/lib
                             -DLAYERS=base,physics,kernel,orbit,source,text,response,series,detector,forecast,pipeline,api
                             -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)

add_test(NAME circles COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}/src
                              -P ${CMAKE_CURRENT_SOURCE_DIR}/circles.cmake)

add_subdirectory(../fuzz ${PROJECT_BINARY_DIR}/tests/fuzz)
