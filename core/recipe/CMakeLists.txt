find_package(OpenSSL REQUIRED COMPONENTS Crypto)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)

# Adds a rule for <function>.cc, which defines that function of embedded.h.
function(terrace_embed function)
  add_custom_command(OUTPUT ${function}.cc
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} "-DFILES=${ARGN}" -DOUTPUT=${function}.cc
      -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
    DEPENDS ${ARGN} embed.cmake
    VERBATIM)
endfunction()

file(GLOB presets CONFIGURE_DEPENDS presets/*.json)
terrace_embed(PresetFiles ${presets})

terrace_library(terrace_wording SOURCES wording.cc PRIVATE absl::strings PkgConfig::UTF8PROC)

add_executable(terrace_make_schema make_schema.cc)
terrace_configure(terrace_make_schema)
target_compile_options(terrace_make_schema PRIVATE -O0)
target_link_libraries(terrace_make_schema PRIVATE terrace_proto terrace_wording absl::strings)

set(protos ${PROJECT_SOURCE_DIR}/proto)
set(schema ${PROJECT_BINARY_DIR}/recipe.schema.json)
add_custom_command(OUTPUT ${schema}
  COMMAND protobuf::protoc -I ${protos} --include_imports --include_source_info -o recipe.desc
    terrace/v1/recipe.proto
  COMMAND terrace_make_schema recipe.desc ${schema}
  DEPENDS terrace_make_schema ${protos}/terrace/v1/recipe.proto
  BYPRODUCTS recipe.desc
  VERBATIM)
terrace_embed(SchemaFiles ${schema})

terrace_library(terrace_recipe
  SOURCES assignment.cc color.cc complete.cc edit_file.cc edit_wire.cc json.cc presets.cc printer.cc
    reader.cc recipe_json.cc resolve.cc seed.cc sha256.cc shape_settings.cc to_settings.cc world_settings.cc
    PresetFiles.cc SchemaFiles.cc
  PUBLIC terrace_proto absl::status absl::statusor
  PRIVATE terrace_generator terrace_wording absl::strings OpenSSL::Crypto PkgConfig::UTF8PROC)
