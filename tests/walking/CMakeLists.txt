terrace_library(terrace_check_walking SOURCES check_walking.cc floors.cc PUBLIC terrace_generator
  PRIVATE absl::flat_hash_map)

terrace_program(terrace-walking-sweep SOURCES sweep.cc
  PRIVATE terrace_maps terrace_check terrace_check_walking)
add_test(NAME walking_sweep COMMAND terrace-walking-sweep 2)

terrace_test(walking_test SOURCES connect_test.cc parts_test.cc
  PRIVATE terrace_maps terrace_check terrace_check_walking)
