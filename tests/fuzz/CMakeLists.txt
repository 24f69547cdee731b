# run.sh configures this folder by itself, with Clang and libFuzzer. In the main build the targets
# are only compiled, which keeps them from rotting.
if(NOT TARGET terrace_core)
  cmake_minimum_required(VERSION 3.25)
  project(terrace_fuzz LANGUAGES C CXX)
  set(TERRACE_SERVICE OFF CACHE BOOL "")
  add_subdirectory(../.. terrace EXCLUDE_FROM_ALL)
  target_compile_options(terrace_proto PRIVATE -O0)
  # The bytes choose a recipe, so comparisons inside the generator teach the fuzzer nothing.
  target_compile_options(terrace_generator PRIVATE -fno-sanitize-coverage=trace-cmp)
  target_compile_options(terrace_check PRIVATE -fno-sanitize=fuzzer-no-link)
  # With a check on every inlined vector operation, Clang takes many minutes over this file.
  set_source_files_properties(../../core/heights/noise.cc TARGET_DIRECTORY terrace_generator
    PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
  set(with_libfuzzer ON)
endif()

foreach(name seed recipe_text recipe_to_chunk edits decoder height_file)
  if(with_libfuzzer)
    add_executable(${name}_fuzz ${name}_fuzz.cc)
    target_link_options(${name}_fuzz PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzz OBJECT ${name}_fuzz.cc)
    target_compile_options(${name}_fuzz PRIVATE -O0)
  endif()
  terrace_configure(${name}_fuzz)
  if(name STREQUAL "height_file")
    find_package(ZLIB REQUIRED)
    target_link_libraries(${name}_fuzz PRIVATE terrace_picture ZLIB::ZLIB)
  else()
    target_link_libraries(${name}_fuzz PRIVATE terrace::maps terrace_check)
  endif()
endforeach()
