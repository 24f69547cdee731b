terrace_library(terrace_query SOURCES free_ground.cc places.cc surface.cc
  PUBLIC absl::statusor
  PRIVATE terrace_generator absl::str_format Threads::Threads)
# Surface holds a class that is private to its file, and GCC warns of that in an included file.
set_source_files_properties(surface.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
