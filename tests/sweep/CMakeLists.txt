terrace_program(terrace-sweep SOURCES sweep.cc
  PRIVATE terrace_core terrace_check absl::str_format absl::strings)
add_test(NAME sweep COMMAND terrace-sweep 150)
add_test(NAME sweep.skirmish COMMAND terrace-sweep skirmish 100)

terrace_program(terrace-match-cost SOURCES match_cost.cc PRIVATE terrace_core)
