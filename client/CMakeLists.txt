# The client library, and the programs that are built on it.

find_package(OpenSSL REQUIRED COMPONENTS Crypto)

terrace_library(terrace_client
  SOURCES client.cc explorer.cc map_stream.cc navigation.cc queries.cc world_edits.cc
    rpc/channel.cc rpc/edit_parcel.cc rpc/edit_sync.cc rpc/explore_messages.cc rpc/held_chunks.cc
    rpc/messages.cc rpc/replicas.cc rpc/settings.cc
  PUBLIC terrace_core
  PRIVATE absl::str_format absl::strings absl::synchronization OpenSSL::Crypto PkgConfig::GRPC
    PkgConfig::XXHASH)
add_library(terrace::client ALIAS terrace_client)

if(NOT TERRACE_PROGRAMS)
  return()
endif()

terrace_library(terrace_flags SOURCES flags/flags.cc PUBLIC terrace_client absl::strings)
target_compile_definitions(terrace_flags INTERFACE TERRACE_VERSION="${PROJECT_VERSION}")

terrace_program(terrace
  SOURCES cli/arguments.cc cli/generate.cc cli/main.cc cli/output_files.cc cli/progress.cc
    cli/summary_json.cc cli/summary_text.cc
  PRIVATE terrace_flags absl::str_format)

terrace_program(terrace-load
  SOURCES load/editing.cc load/main.cc load/options.cc load/report.cc load/stalled_readers.cc
    load/workload.cc
  PRIVATE terrace_flags absl::str_format)

# These run once, and CLI11 and JSON take several times as long to compile when optimised.
set_source_files_properties(cli/arguments.cc cli/summary_json.cc load/options.cc load/report.cc
  PROPERTIES COMPILE_OPTIONS -O0)

terrace_program(terrace-game-server SOURCES examples/game_server.cc PRIVATE terrace::client)
terrace_program(terrace-in-process SOURCES examples/in_process.cc PRIVATE terrace::maps)
