terrace_test(edits_test
  SOURCES edit_file_test.cc edit_set_test.cc edited_maps.cc effects_test.cc locality_test.cc
    ../generator/shaped_maps.cc
  PRIVATE terrace_maps terrace_test_maps absl::str_format)
# These compare hundreds of thousands of faces.
set_source_files_properties(locality_test.cc PROPERTIES COMPILE_OPTIONS -O1)
