# The layer sim. Its vector kernels are a target of their own, since they take other flags.
wobble_sources_in(src/sim sources)
set(kernels "")
foreach(source ${sources})
  file(STRINGS ${source} is_kernel REGEX "#include <hwy/")
  if(is_kernel)
    list(APPEND kernels ${source})
    list(REMOVE_ITEM sources ${source})
  endif()
endforeach()

# A kernel sees every element through one header.
file(GLOB elements CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/src src/sim/elements/*-inl.h)
list(TRANSFORM elements REPLACE ".+" "#include \"\\0\"\n")
string(JOIN "" elements ${elements})
file(CONFIGURE OUTPUT generated/sim/elements/all-inl.h CONTENT "${elements}")

add_library(wobble_kernels OBJECT ${kernels})
add_library(wobble_sim STATIC ${sources} $<TARGET_OBJECTS:wobble_kernels>)
target_link_libraries(wobble_kernels PRIVATE wobble_instruction_sets)
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag("-mmove-max=512" WOBBLE_HAS_WIDE_MOVES)
foreach(target wobble_kernels wobble_sim)
  target_include_directories(${target} PUBLIC src include ${PROJECT_BINARY_DIR}/generated)
  target_link_libraries(${target} PUBLIC wobble_glm wobble_highway PRIVATE wobble_threads wobble_muparser wobble_fmt)
endforeach()
target_link_libraries(wobble_sim PRIVATE wobble_eigen wobble_spectra)
set_source_files_properties(src/sim/newton/cholesky.cpp src/sim/statics/lanczos.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
wobble_compile(wobble_kernels)
wobble_compile_quickly(wobble_sim)

# A kernel includes itself once more for each further instruction set, and must then be compiled alone.
if(NOT wobble_one_instruction_set)
  set_target_properties(wobble_kernels PROPERTIES UNITY_BUILD OFF)
endif()
target_compile_options(wobble_kernels PRIVATE -ffp-contract=fast)

# GCC copies a struct of AVX2 vectors 16 bytes at a time, and the next load then stalls. That costs a quarter of a step.
if(WOBBLE_HAS_WIDE_MOVES)
  target_compile_options(wobble_kernels PRIVATE -mmove-max=512)
  if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)  # From then on the first flag does both.
    target_compile_options(wobble_kernels PRIVATE -mstore-max=512)
  endif()
endif()

# Kernels are made of small temporaries. A sanitizer that watches each of those keeps them all in memory, and takes
# minutes to compile one file. Reads and writes of the arrays are still checked.
if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-fsanitize")
  target_compile_options(wobble_kernels PRIVATE -fno-sanitize-address-use-after-scope -U_GLIBCXX_ASSERTIONS
                         -fno-sanitize=null,alignment,vptr,object-size,pointer-overflow)
endif()
