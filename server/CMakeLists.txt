# The engine knows no transport. gRPC and HTTP are thin layers on top of it.

find_package(CLI11 REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(spdlog REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(PROMETHEUS REQUIRED IMPORTED_TARGET prometheus-cpp-core)
pkg_check_modules(SERVER_UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)
find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)

# The pool and the header-only cache need nothing else, so they test cleanly under ThreadSanitizer.
terrace_library(terrace_pool SOURCES pool/pool.cc PUBLIC absl::core_headers Threads::Threads)

terrace_library(terrace_engine
  SOURCES
    access/credentials.cc
    access/tokens.cc
    config/address.cc
    config/machine.cc
    engine/admission.cc
    engine/call.cc
    engine/call_edits.cc
    engine/chunk_query.cc
    engine/explore_world.cc
    engine/feed.cc
    engine/generate_map.cc
    engine/health.cc
    engine/interest.cc
    engine/map_reader.cc
    engine/query_features.cc
    engine/query_places.cc
    engine/query_surface.cc
    engine/rings.cc
    engine/scout.cc
    engine/store.cc
    engine/wire.cc
    os/linux.cc
    telemetry/log.cc
    telemetry/metrics.cc
  PUBLIC terrace_pool terrace_generator terrace_recipe terrace_codec terrace_query absl::statusor
  PRIVATE
    absl::flat_hash_map absl::strings OpenSSL::Crypto PkgConfig::PROMETHEUS
    PkgConfig::SERVER_UTF8PROC spdlog::spdlog)

add_subdirectory(viewer)

terrace_library(terrace_web
  SOURCES http/gzip.cc web/answers.cc web/api.cc web/catalog.cc web/map_file.cc web/query.cc
    web/reply.cc web/requests.cc web/routes.cc
  PUBLIC absl::status
  PRIVATE terrace_engine terrace_core terrace_picture terrace_viewer terrace_wording absl::str_format
    absl::strings PkgConfig::HTTPLIB ZLIB::ZLIB)
target_compile_definitions(terrace_web PUBLIC TERRACE_VERSION="${PROJECT_VERSION}")

# Linking this puts the health service among the descriptors that reflection serves.
set(health ${CMAKE_CURRENT_BINARY_DIR}/health.pb.cc)
add_custom_command(OUTPUT ${health}
  COMMAND protobuf::protoc -I ${CMAKE_CURRENT_SOURCE_DIR}/rpc --cpp_out . health.proto
  DEPENDS rpc/health.proto)
set_source_files_properties(${health} PROPERTIES COMPILE_OPTIONS "-w;-O0")

terrace_program(terraced
  SOURCES
    ${health}
    config/flags.cc
    http/http_server.cc
    main.cc
    rpc/library_logs.cc
    rpc/listener.cc
    rpc/loop.cc
    rpc/rpc_server.cc
    rpc/unstable_grpc.cc
  PRIVATE
    terrace_engine terrace_web absl::synchronization CLI11::CLI11 OpenSSL::SSL PkgConfig::HTTPLIB
    ${GRPC_REFLECTION} PkgConfig::GRPC
    $<TARGET_NAME_IF_EXISTS:absl::log_globals> $<TARGET_NAME_IF_EXISTS:absl::log_initialize>
    $<TARGET_NAME_IF_EXISTS:absl::log_sink_registry>)
# It runs once, and CLI11 is slow to optimise.
set_property(SOURCE config/flags.cc APPEND PROPERTY COMPILE_OPTIONS -O0)
