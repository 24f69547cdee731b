# The generator. Its sources are all the files in its folders.

# From the bottom up: a file includes only from its own entry and earlier ones, which a test checks.
set(TERRACE_GENERATOR_LAYERS
  base
  chunk.h blocks.h map_info.h features.h world_settings.h settings.h stage_times.h version.h
  math navigation
  tiles land heights shapes patches levels distances objects ramps faces reshape
  sequence
  regions drafting rivers settlements connect match edits far collision
  plan
  generator.h
  CACHE INTERNAL "")

find_package(hwy REQUIRED)

set(geometry tiles/corner_tiles.cc tiles/delaunay.cc tiles/poisson.cc tiles/tile_builder.cc)
terrace_library(terrace_geometry SOURCES ${geometry})

# The tiles are sampled and triangulated once, here, so that no program pays for them at start-up.
add_executable(make_tiles tiles/make_tiles.cc)
terrace_configure(make_tiles)
target_link_libraries(make_tiles PRIVATE terrace_geometry)
add_custom_command(OUTPUT tiles.cc COMMAND make_tiles tiles.cc DEPENDS make_tiles)

list(TRANSFORM TERRACE_GENERATOR_LAYERS REPLACE "^([a-z_]+)$" "\\1/*.cc" OUTPUT_VARIABLE patterns)
list(TRANSFORM patterns REPLACE "\\.h$" ".cc")
list(APPEND patterns match/styles/*.cc)
file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS ${patterns})
list(REMOVE_ITEM sources ${geometry} tiles/make_tiles.cc)
terrace_library(terrace_generator SOURCES ${sources} ${CMAKE_CURRENT_BINARY_DIR}/tiles.cc
  PUBLIC absl::status absl::statusor
  PRIVATE terrace_geometry absl::str_format absl::strings hwy::hwy)
target_compile_options(terrace_generator PRIVATE -fno-math-errno)
# Its scalar loops are faster than what a compiler makes of them with vectors.
set_source_files_properties(levels/floors.cc PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # The vector code uses operators, which SVE's sizeless types lack. NEON serves instead.
  target_compile_definitions(terrace_generator PRIVATE
    "HWY_DISABLED_TARGETS=(HWY_SVE+HWY_SVE2+HWY_SVE_256+HWY_SVE2_128)")
elseif("${CMAKE_CXX_FLAGS};${GENERATOR_FLAGS}" MATCHES "-march=")
  # Without this, Highway 1.0 does not compile for a processor that has all of AVX-512.
  target_compile_definitions(terrace_generator PRIVATE HWY_WANT_AVX3_DL)
endif()

terrace_library(terrace_check SOURCES check/check_match.cc check/check_mesh.cc check/check_shapes.cc
  PUBLIC absl::status PRIVATE terrace_generator terrace_query absl::str_format absl::strings)
