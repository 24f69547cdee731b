# matrix.sh configures this folder by itself, which needs neither gRPC nor GoogleTest.
if(NOT TARGET terrace_core)
  cmake_minimum_required(VERSION 3.25)
  project(terrace_determinism LANGUAGES C CXX)
  set(TERRACE_SERVICE OFF CACHE BOOL "")
  add_subdirectory(../.. terrace EXCLUDE_FROM_ALL)
  target_compile_options(terrace_proto PRIVATE -O0)
  # Only the generator computes, so builds with one compiler share the rest through ccache.
  foreach(target terrace_geometry make_tiles terrace_generator)
    target_compile_options(${target} PRIVATE ${GENERATOR_FLAGS})
  endforeach()
endif()

find_package(absl REQUIRED)
find_package(hwy REQUIRED)
add_executable(terrace_golden golden.cc ../release/row.cc)
terrace_configure(terrace_golden)
set_target_properties(terrace_golden PROPERTIES UNITY_BUILD OFF)
# It must see the same Highway targets as the generator.
target_compile_definitions(terrace_golden PRIVATE
  $<TARGET_PROPERTY:terrace_generator,COMPILE_DEFINITIONS>)
target_compile_options(terrace_golden PRIVATE ${GENERATOR_FLAGS} -O0)
target_link_libraries(terrace_golden PRIVATE terrace::maps absl::strings hwy::hwy)

set(golden ${CMAKE_CURRENT_SOURCE_DIR}/golden.txt)
add_test(NAME determinism.golden COMMAND terrace_golden ${golden})
set(edited ${CMAKE_CURRENT_SOURCE_DIR}/golden_edits.txt ${CMAKE_CURRENT_SOURCE_DIR}/edits.json)
add_test(NAME determinism.edits COMMAND terrace_golden ${edited})
add_custom_target(refresh_golden
  COMMAND terrace_golden --refresh ${golden} COMMAND terrace_golden --refresh ${edited} USES_TERMINAL)
add_custom_target(compare_golden
  COMMAND terrace_golden ${golden} COMMAND terrace_golden ${edited} USES_TERMINAL)

add_test(NAME determinism.refresh
  COMMAND node --test --test-reporter=spec ${CMAKE_CURRENT_SOURCE_DIR}/refresh.test.mjs)
set_tests_properties(determinism.refresh PROPERTIES
  ENVIRONMENT TERRACE_GOLDEN=$<TARGET_FILE:terrace_golden>)
