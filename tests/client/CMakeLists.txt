if(NOT TERRACE_SERVICE)
  return()
endif()

terrace_test(client_test
  SOURCES client_test.cc explorer_test.cc features_test.cc mesh_test.cc navigation_test.cc
    places_test.cc server_process.cc
  PRIVATE terrace::client)
target_compile_definitions(client_test PRIVATE TERRACED="$<TARGET_FILE:terraced>")
set_source_files_properties(mesh_test.cc PROPERTIES
  COMPILE_DEFINITIONS GODOT_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/read_in_godot.gd")
add_dependencies(client_test terraced)

terrace_test(client_edits_test
  SOURCES edited_calls_test.cc edited_explorer_test.cc rings_test.cc server_process.cc
  PRIVATE terrace::client)
target_compile_definitions(client_edits_test PRIVATE TERRACED="$<TARGET_FILE:terraced>"
  OLD_SERVER="${PROJECT_SOURCE_DIR}/tests/e2e/old_server.mjs")
add_dependencies(client_edits_test terraced)

terrace_test(load_test SOURCES load_test.cc PRIVATE absl::statusor)
