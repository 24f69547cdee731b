if(NOT TERRACE_SERVICE)
  return()
endif()

find_path(RECAST_INCLUDE Recast.h PATH_SUFFIXES recastnavigation REQUIRED)
find_library(RECAST_LIBRARY Recast REQUIRED)
find_library(DETOUR_LIBRARY Detour REQUIRED)
find_package(nlohmann_json REQUIRED)

# It links none of Terrace: all that it knows of a map is in the exported files.
terrace_test(recast_test
  SOURCES exported_map.cc navmesh.cc recast_test.cc
  PRIVATE ${RECAST_LIBRARY} ${DETOUR_LIBRARY} nlohmann_json::nlohmann_json)
target_include_directories(recast_test SYSTEM PRIVATE ${RECAST_INCLUDE})
target_compile_definitions(recast_test PRIVATE TERRACE_CLI="$<TARGET_FILE:terrace>")
add_dependencies(recast_test terrace)

# It compares the library's own regions and paths with Recast's.
terrace_test(agreement_test
  SOURCES agreement_test.cc navmesh.cc
  PRIVATE terrace::maps terrace_check_walking ${RECAST_LIBRARY} ${DETOUR_LIBRARY})
target_include_directories(agreement_test SYSTEM PRIVATE ${RECAST_INCLUDE})
