find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

function(wobble_test_target kind name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  cmake_language(CALL add_${kind} ${name} ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN})
  target_include_directories(${name} PUBLIC .)
  wobble_compile(${name})
  target_compile_options(${name} PRIVATE -O0)  # The work is in the libraries, and this halves the time to compile.
endfunction()

wobble_test_target(library wobble_test_support support wobble_lab)
wobble_test_target(library wobble_validation validation wobble_test_support)

# Prints the table of docs/validation.md.
add_executable(wobble_validate validation/main.cpp)
target_link_libraries(wobble_validate PRIVATE wobble_validation)
wobble_compile(wobble_validate)

# Tests whose names begin with Long are left out under the sanitizers.
wobble_test_target(executable wobble_library_tests library wobble_validation GTest::gtest_main rapidcheck)
target_compile_definitions(wobble_library_tests PRIVATE WOBBLE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
gtest_discover_tests(wobble_library_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1")

if(WOBBLE_PROGRAM)
  wobble_test_target(executable wobble_program_tests program wobble_test_support GTest::gtest_main)
  target_compile_definitions(wobble_program_tests PRIVATE WOBBLE_PROGRAM="$<TARGET_FILE:wobble>")
  add_dependencies(wobble_program_tests wobble)
  gtest_discover_tests(wobble_program_tests DISCOVERY_MODE PRE_TEST)

  # On a display of their own, so that they neither need nor disturb the user's.
  wobble_test_target(executable wobble_window_tests window wobble_test_support wobble_app GTest::gtest_main)
  add_test(NAME Window COMMAND xvfb-run --auto-servernum "--server-args=-screen 0 1280x720x24 -nolisten tcp -noreset"
                               $<TARGET_FILE:wobble_window_tests>)
  set_tests_properties(Window PROPERTIES RUN_SERIAL ON TIMEOUT 600)
endif()
