#include "client/rpc/messages.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "core/codec/feature_codec.h"
#include "core/codec/header_codec.h"
#include "core/recipe/seed.h"

namespace terrace::client {

absl::Status CheckSendable(const MapRef& map) {
  if (!std::all_of(map.preset.begin(), map.preset.end(), absl::ascii_isascii)) {
    return FindPreset(map.preset).status();
  }
  return ParseSeed(map.seed).status();
}

v1::GenerateMapRequest ToMessage(const MapRequest& request) {
  v1::GenerateMapRequest message;
  NameMap(request.map, message);
  if (request.chunks) *message.mutable_chunks() = ToWire(*request.chunks);
  *message.mutable_parts() = ToWire(request.parts);
  message.set_lod(request.lod);
  message.set_encoding(ToWire(request.encoding));
  return message;
}

v1::QueryPlacesRequest ToMessage(const MapRef& map, const PlacesRequest& request) {
  v1::QueryPlacesRequest message;
  NameMap(map, message);
  if (request.area) *message.mutable_area() = ToWire(*request.area);
  message.set_count(request.count);
  message.set_room(request.room);
  message.set_draw(request.draw);
  return message;
}

absl::StatusOr<Header> ReadHeader(v1::MapHeader& message, const std::string& map_id) {
  absl::StatusOr<DecodedHeader> header = DecodeHeader(message);
  if (!header.ok()) return header.status();
  if (!map_id.empty() && header->map_id != map_id) {
    return absl::DataLossError(absl::StrCat("the stream began with map ", map_id,
                                            " and resumed with map ", header->map_id));
  }
  return Header{std::move(header->map_id), header->seed, std::move(*message.mutable_recipe()),
                std::move(header->info)};
}

absl::Status Parse(std::string_view bytes, google::protobuf::MessageLite& message) {
  if (message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("the server sent a damaged ", message.GetTypeName()));
}

}  // namespace terrace::client
