find_package(GTest REQUIRED)
include(GoogleTest)

# terrace_test(<name> SOURCES <file>... [PRIVATE <target>...]) is a GoogleTest program.
function(terrace_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;PRIVATE" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  terrace_configure(${name})
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  # Test code compiles several times faster unoptimised; the code under test stays optimised.
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE ${ARG_PRIVATE} GTest::gmock GTest::gtest_main)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 120 PROPERTIES TIMEOUT 300)
endfunction()

# Sanitizers double the time that optimising takes, so only the code with hot loops gets it.
if(CMAKE_BUILD_TYPE STREQUAL "Sanitized")
  foreach(name geometry generator check codec query export)
    target_compile_options(terrace_${name} PRIVATE -O1)
  endforeach()
endif()

# Each folder with a CMakeLists.txt tests the component of the same name.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt bench/*/CMakeLists.txt core/*/CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
