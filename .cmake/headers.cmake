# The public headers, published as <terrace/core/...> and <terrace/client/...>. They are copies that
# include each other by those names, so a game's own core/ and client/ folders cannot shadow them.
# Once released, a header stays on this list.

set(TERRACE_PUBLIC_HEADERS
  client/mesh.h
  core/blocks.h
  core/chunk.h
  core/codec/chunk_codec.h
  core/codec/header_codec.h
  core/edits/edit.h
  core/edits/edit_set.h
  core/export/export.h
  core/features.h
  core/generator.h
  core/map_info.h
  core/navigation/navigator.h
  core/picture/height_file.h
  core/query/places.h
  core/query/surface.h
  core/recipe/edit_file.h
  core/recipe/edit_wire.h
  core/recipe/presets.h
  core/recipe/recipe_json.h
  core/recipe/resolve.h
  core/recipe/schema.h
  core/recipe/seed.h
  core/settings.h
  core/stage_times.h
  core/terrace.h
  core/world_settings.h)
if(TERRACE_SERVICE)
  list(APPEND TERRACE_PUBLIC_HEADERS
    client/client.h
    client/explorer.h
    client/navigation.h
    client/options.h
    client/world_edits.h)
endif()

set(TERRACE_INCLUDE_DIR ${PROJECT_BINARY_DIR}/include)

foreach(header IN LISTS TERRACE_PUBLIC_HEADERS)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(READ ${header} text)
  string(REGEX MATCHALL "#include [\"<](core|client|server)/[^\">]*" includes "${text}")
  list(TRANSFORM includes REPLACE "#include ." "")
  list(REMOVE_ITEM includes ${TERRACE_PUBLIC_HEADERS})
  if(includes)
    message(SEND_ERROR "${header} is public, but includes ${includes}, which is not. Drop the "
      "include, or add that header to the list in .cmake/headers.cmake.")
  endif()
  string(REGEX REPLACE "#include \"(core|client)/" "#include \"terrace/\\1/" text "${text}")
  file(CONFIGURE OUTPUT ${TERRACE_INCLUDE_DIR}/terrace/${header} CONTENT "@text@" @ONLY)
endforeach()

# A copy from an earlier list would still be installed.
file(GLOB_RECURSE stale RELATIVE ${TERRACE_INCLUDE_DIR}/terrace ${TERRACE_INCLUDE_DIR}/terrace/*)
list(REMOVE_ITEM stale ${TERRACE_PUBLIC_HEADERS})
foreach(header IN LISTS stale)
  file(REMOVE ${TERRACE_INCLUDE_DIR}/terrace/${header})
endforeach()

foreach(target terrace_maps terrace_export)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${TERRACE_INCLUDE_DIR}>)
endforeach()
