# The generator needs no protobuf. Recipes, the codec and exports are layers on top of it.

include(generator.cmake)

add_subdirectory(recipe)
add_subdirectory(codec)
add_subdirectory(query)
add_subdirectory(export)

terrace_library(terrace_core SOURCES terrace.cc
  PUBLIC terrace_generator terrace_recipe terrace_codec terrace_query terrace_export
  PRIVATE absl::strings Threads::Threads)
add_library(terrace::core ALIAS terrace_core)
