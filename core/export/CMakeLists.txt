find_package(PNG REQUIRED)
find_package(nlohmann_json REQUIRED)

add_subdirectory(../picture ../picture)

terrace_library(terrace_export
  SOURCES
    export.cc file_options.cc glb.cc height_tile.cc heightmap.cc image.cc json.cc minimap.cc obj.cc
    picture.cc splat_map.cc tile_sampler.cc
    models/buildings.cc models/minerals.cc models/models.cc models/plants.cc models/sculptor.cc models/trees.cc
    render/canvas.cc render/lighting.cc render/outline.cc render/render.cc render/stage.cc
  PUBLIC terrace_picture absl::status absl::statusor
  PRIVATE terrace_query absl::str_format absl::strings nlohmann_json::nlohmann_json
    PkgConfig::TINYGLTF PNG::PNG Threads::Threads)
# Nothing here reads errno or floating-point traps, and without them the pixel loops vectorise.
target_compile_options(terrace_export PRIVATE -fno-math-errno -fno-trapping-math)
