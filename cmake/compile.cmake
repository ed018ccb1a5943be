# How the project's own code is compiled. A first build has a budget of time; see docs/install.md.

# Most of a file's time to compile goes on headers and templates, so files are compiled in batches. Names private to a
# file must therefore differ within its folder of src.
function(wobble_compile target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${WOBBLE_UNITY} UNITY_BUILD_BATCH_SIZE 28)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wconversion -Wno-sign-conversion
                         -Wno-missing-field-initializers -Wno-missing-braces $<$<BOOL:${WOBBLE_WERROR}>:-Werror>
                         "$<$<CXX_COMPILER_ID:GNU>:-Wshadow=local;-Wno-subobject-linkage>")
  # A scene must build the same mesh on every processor, so only the vector kernels fuse a product with a sum.
  target_compile_options(${target} PRIVATE -ffp-contract=off)
  target_compile_options(${target} PRIVATE "$<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=524288>")  # kB
endfunction()

# Lets a target begin from the precompiled headers.
function(wobble_share_headers target)
  if(NOT TARGET wobble_headers)
    file(CONFIGURE OUTPUT generated/headers.cpp CONTENT "")
    add_library(wobble_headers OBJECT ${PROJECT_BINARY_DIR}/generated/headers.cpp)
    target_include_directories(wobble_headers PRIVATE src include)
    target_link_libraries(wobble_headers PRIVATE wobble_glm wobble_fmt)
    target_precompile_headers(wobble_headers PRIVATE cmake/common_headers.h)
    wobble_compile(wobble_headers)
    set_target_properties(wobble_headers PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endif()
  target_precompile_headers(${target} REUSE_FROM wobble_headers)
endfunction()

# For all of the product but its vector kernels.
function(wobble_compile_quickly target)
  wobble_compile(${target})
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)  # Clang wants the same definitions for all users of a precompiled header.
    return()
  endif()
  wobble_share_headers(${target})
  # These passes take a seventh of the time, and gain no speed that could be measured.
  target_compile_options(${target} PRIVATE -fno-schedule-insns2 -fno-ipa-icf -fno-thread-jumps -fno-ipa-modref
                         -fno-tree-tail-merge -fno-crossjumping -fno-gcse -fno-devirtualize -fno-partial-inlining
                         -fno-ipa-sra -fno-ipa-bit-cp -fno-ipa-vrp)
endfunction()

# For code that only directs the work of the other layers and of the graphics driver.
function(wobble_optimise_less target)
  target_compile_options(${target} PRIVATE "$<$<AND:$<CXX_COMPILER_ID:GNU>,$<CONFIG:Release>>:-O1;-Wno-maybe-uninitialized>")
endfunction()

# Of an inline function the linker keeps the first copy that it meets. If that is a test's unoptimised one, the product's
# own code runs up to six times slower. Link options come before the objects, so the layers are named there.
function(wobble_link_layers_first name)
  if(LINUX)
    set(layers sim scene io lab gpu ${ARGN})
    list(TRANSFORM layers REPLACE ".+" "$<TARGET_FILE:wobble_\\0>")
    target_link_options(${name} PRIVATE LINKER:--whole-archive ${layers} LINKER:--no-whole-archive)
  endif()
endfunction()
