find_package(benchmark REQUIRED)
find_package(Eigen3 REQUIRED)
pkg_check_modules(bullet REQUIRED IMPORTED_TARGET bullet)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(wobble_bench ${sources})
target_link_libraries(wobble_bench PRIVATE wobble_lab benchmark::benchmark PkgConfig::bullet Eigen3::Eigen)
target_compile_definitions(wobble_bench PRIVATE WOBBLE_BENCH_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
wobble_compile(wobble_bench)

add_executable(wobble_endurance endurance/main.cpp)
target_link_libraries(wobble_endurance PRIVATE wobble_lab)
wobble_compile(wobble_endurance)
if(WOBBLE_TESTS)
  # Past the minute that the history holds. Each of these stresses something else that could pile up.
  add_test(NAME LongEndurance COMMAND wobble_endurance 80 tearing knot fountain flow pendulum)
endif()
