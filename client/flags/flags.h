// What `terrace` and `terrace-load` both take on their command lines, and how they fail.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "client/options.h"
#include "core/chunk.h"
#include "core/codec/chunk_codec.h"

namespace terrace::client {

class Client;
struct MapRequest;

inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;

// All of a map's request but its seed, as typed.
struct MapFlags {
  std::string preset;
  std::optional<std::string> recipe_file;
  std::optional<std::string> height_image;
  std::optional<std::string> height_image_size;
  std::vector<std::string> assignments;
  std::optional<std::string> edits_file;
  std::optional<std::string> chunks;
  int lod = 0;
  std::string parts = "geometry,colors,placements";
  std::string encoding = "plain";
};

// Reads the recipe file, then the height image, whose notices go to stderr, and then applies the
// assignments. Leaves the seed empty.
absl::StatusOr<MapRequest> MakeRequest(const MapFlags& flags);

// Says so on stderr if a token would cross a network unencrypted.
void WarnOfExposedToken(const ClientOptions& options);

// Client::Create, with that warning.
absl::StatusOr<Client> Connect(const ClientOptions& options);

// Spells out control characters, so that a user's text cannot steer the terminal.
std::string Printable(std::string_view text);

// Flushes stdout, reports any failure on stderr, and gives the program's exit status.
int Conclude(std::string_view program, absl::Status status);

}  // namespace terrace::client
