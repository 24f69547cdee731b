terrace_test(fields_test SOURCES fields_test.cc PRIVATE terrace::maps)
