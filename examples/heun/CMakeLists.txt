cmake_minimum_required(VERSION 3.25)
project(heun LANGUAGES CXX)

# Give -DWOBBLE_CHECKOUT=path to build Wobble along with it, instead of using an installed one.
if(WOBBLE_CHECKOUT)
  add_subdirectory(${WOBBLE_CHECKOUT} wobble)
else()
  find_package(wobble 1.0 REQUIRED)
endif()

add_executable(heun heun.cpp)
target_link_libraries(heun PRIVATE wobble::wobble)
