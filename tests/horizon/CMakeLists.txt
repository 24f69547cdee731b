terrace_test(horizon_test SOURCES collision_test.cc far_test.cc PRIVATE terrace_maps)
terrace_program(terrace-horizon-cost SOURCES cost.cc ../../server/engine/rings.cc
  PRIVATE terrace_maps)
