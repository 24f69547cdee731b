terrace_library(terrace_query SOURCES free_ground.cc places.cc surface.cc
  PUBLIC absl::statusor
  PRIVATE terrace_generator absl::str_format Threads::Threads)
