find_package(meshoptimizer REQUIRED)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET GLOBAL libxxhash)

terrace_library(terrace_codec
  SOURCES compact.cc content_hash.cc decode_chunk.cc encode_chunk.cc feature_codec.cc
    header_codec.cc
  PUBLIC terrace_proto absl::status absl::statusor
  PRIVATE absl::flat_hash_map absl::strings meshoptimizer::meshoptimizer PkgConfig::XXHASH)

include(CheckLibraryExists)
check_library_exists("${XXHASH_LINK_LIBRARIES}" XXH3_64bits_dispatch "" TERRACE_XXH3_DISPATCH)
if(TERRACE_XXH3_DISPATCH)
  target_compile_definitions(terrace_codec PRIVATE TERRACE_XXH3_DISPATCH)
endif()
