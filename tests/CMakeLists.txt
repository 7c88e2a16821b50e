pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# A cmocka program test_NAME.c, linked to the libraries that follow.
function(qkep_add_test name)
  add_executable(test_${name} test_${name}.c)
  target_link_libraries(test_${name} PRIVATE ${ARGN} PkgConfig::CMOCKA)
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

add_subdirectory(unit)
if(QKEP_PROGRAM)
  add_subdirectory(bench)
  add_subdirectory(input)
endif()

# A folder of pytest tests, run on the real program. jobs/setup.sh makes these Python environments.
set(QKEP_PYTHON ${PROJECT_BINARY_DIR}/venv/bin/python CACHE FILEPATH "Python with qkep[test]")
set(QKEP_HOSTS_PYTHON ${PROJECT_BINARY_DIR}/hosts/bin/python CACHE FILEPATH
    "Python with qkep[test,pycbc,bilby,exports]")
function(qkep_add_pytest name path)
  add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
           COMMAND ${CMAKE_COMMAND} -E env QKEP_PROGRAM=$<TARGET_FILE:qkep_program>
                   ${QKEP_PYTHON} -m pytest -q -p no:cacheprovider tests/${path} ${ARGN})
  set_tests_properties(${name} PROPERTIES LABELS python COST 100 TIMEOUT 900)
endfunction()

if(QKEP_PROGRAM)
  qkep_add_pytest(analysis analysis)
  qkep_add_pytest(python python --ignore=tests/python/hosts)
  file(GLOB files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/e2e e2e/test_*.py)
  list(TRANSFORM files REPLACE "^test_(.*)\\.py$" "\\1")
  foreach(name ${files})
    qkep_add_pytest(e2e_${name} e2e/test_${name}.py)
  endforeach()
  add_test(NAME manual COMMAND ${PROJECT_SOURCE_DIR}/docs/site/build.sh --check ${PROJECT_BINARY_DIR} ${QKEP_PYTHON})
  set_tests_properties(manual PROPERTIES LABELS python)
  set(QKEP_PYTHON ${QKEP_HOSTS_PYTHON})
  qkep_add_pytest(python_hosts python/hosts)
endif()
