if(NOT TERRACE_SERVICE)
  return()
endif()

find_program(NODE_PROGRAM node REQUIRED)
foreach(name installed fetch_content)
  add_test(NAME package.${name} COMMAND ${NODE_PROGRAM} --test --test-reporter=spec
    ${CMAKE_CURRENT_SOURCE_DIR}/${name}.test.mjs)
  set_tests_properties(package.${name} PROPERTIES
    ENVIRONMENT TERRACE_BIN=${PROJECT_BINARY_DIR}/bin TIMEOUT 1800)
endforeach()

# Compiled here as well, so that warnings and the linter cover it.
add_library(package_consumer OBJECT consumer/local_map.cc consumer/local_mesh.cc
  consumer/release_1.cc)
terrace_configure(package_consumer)
target_compile_options(package_consumer PRIVATE -O0)
target_link_libraries(package_consumer PRIVATE terrace::core)

# Each public header compiles alone, with none of our headers in reach but the public ones.
set(sources)
foreach(header IN LISTS TERRACE_PUBLIC_HEADERS)
  file(CONFIGURE OUTPUT ${header}.cc CONTENT "#include <terrace/${header}>\n")
  list(APPEND sources ${CMAKE_CURRENT_BINARY_DIR}/${header}.cc)
endforeach()
add_library(public_headers OBJECT ${sources})
set_target_properties(public_headers PROPERTIES UNITY_BUILD OFF)
target_compile_options(public_headers PRIVATE -O0 -Wall -Wextra -Wpedantic -Werror)
target_include_directories(public_headers PRIVATE ${TERRACE_INCLUDE_DIR})
target_include_directories(public_headers SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/proto/generated)
target_link_libraries(public_headers PRIVATE absl::statusor protobuf::libprotobuf)
add_dependencies(public_headers terrace_proto)
