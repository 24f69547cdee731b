terrace_library(terrace_check_world SOURCES check_world.cc
  PUBLIC terrace_check_walking PRIVATE absl::str_format)

terrace_program(terrace-world-sweep SOURCES sweep.cc
  PRIVATE terrace_maps terrace_check terrace_check_world)
terrace_program(terrace-world-cost SOURCES cost.cc PRIVATE terrace_maps)
add_test(NAME world_sweep.frontier COMMAND terrace-world-sweep 1)
add_test(NAME world_sweep.riverland COMMAND terrace-world-sweep 3 0 riverland)

terrace_test(worlds_test SOURCES climate_test.cc rivers_test.cc settlements_test.cc regions_test.cc
  PRIVATE terrace_maps terrace_check terrace_check_world)
