# The generator needs no protobuf. Recipes, the codec and exports are layers on top of it.

include(generator.cmake)

add_subdirectory(recipe)
add_subdirectory(codec)
add_subdirectory(query)
add_subdirectory(export)

# The mesh helpers keep the path that they were released with, but need nothing of the client.
terrace_library(terrace_maps SOURCES terrace.cc ../client/mesh.cc
  PUBLIC terrace_generator terrace_recipe terrace_codec terrace_query
  PRIVATE absl::strings Threads::Threads)

add_library(terrace_core INTERFACE)
target_link_libraries(terrace_core INTERFACE terrace_maps terrace_export)

foreach(name maps export core)
  add_library(terrace::${name} ALIAS terrace_${name})
endforeach()
