# ctest runs the Catch2 unit tests as `unit`, and each pytest file as `runs/NAME` or `python/NAME`.

if(RAPID_TESTS STREQUAL "AUTO")
  find_package(Catch2 QUIET)
else()
  find_package(Catch2 REQUIRED)
endif()

if(Catch2_FOUND)
  file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
  add_executable(rapid_tests ${unit_sources})
  target_link_libraries(rapid_tests PRIVATE rapid_core rapid_kernels)
  target_compile_definitions(rapid_tests PRIVATE RAPID_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(rapid_tests PRIVATE -O0)  # optimising Catch2's macros takes longer than the tests
  set_target_properties(rapid_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  if(Catch2_VERSION VERSION_LESS 3)
    file(CONFIGURE OUTPUT catch_main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
    target_sources(rapid_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/catch_main.cpp)
    target_link_libraries(rapid_tests PRIVATE Catch2::Catch2)
  else()
    target_link_libraries(rapid_tests PRIVATE Catch2::Catch2WithMain)
  endif()
  add_test(NAME unit COMMAND rapid_tests)
else()
  message(STATUS "rapid: no Catch2, so no unit tests")
endif()

set(RAPID_PYTHON "" CACHE FILEPATH "Python for the tests; if empty, the first that has their modules")
set(python "${RAPID_PYTHON}")
if(NOT python)
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/scripts/find-python pytest h5py yaml scipy matplotlib
                  OUTPUT_VARIABLE python OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT python)
  message(STATUS "rapid: no Python with pytest, h5py, yaml, scipy and matplotlib, so no whole-run tests")
  return()
endif()

set(environment RAPID_BINARY=${PROJECT_BINARY_DIR}/rapid PYTHONPATH=${PROJECT_SOURCE_DIR}/scripts
                OPENBLAS_NUM_THREADS=1)
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} runs/test_*.py python/test_*.py)
foreach(suite IN LISTS suites)
  string(REGEX REPLACE "/test_(.*)\\.py$" "/\\1" name ${suite})
  add_test(NAME ${name} COMMAND ${python} -m pytest -q -rs -p no:cacheprovider tests/${suite}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
