terrace_test(query_test SOURCES places_test.cc surface_test.cc PRIVATE terrace_core)
