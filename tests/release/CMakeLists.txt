# compare.sh also links this folder into release 1's tests, so it may use only what that had.
terrace_program(terrace_probe SOURCES probe.cc random_rows.cc row.cc
  PRIVATE terrace_core absl::strings)
target_compile_options(terrace_probe PRIVATE -O0)
