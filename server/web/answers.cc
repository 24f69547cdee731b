#include "server/web/answers.h"

#include "google/protobuf/unknown_field_set.h"
#include "google/protobuf/util/json_util.h"
#include "terrace/v1/service.pb.h"

namespace terrace::server {
namespace {

// Protobuf 26 renamed the option.
void PrintZeros(auto& options) {
  if constexpr (requires { options.always_print_fields_with_no_presence; }) {
    options.always_print_fields_with_no_presence = true;
  } else {
    options.always_print_primitive_fields = true;
  }
}

template <typename Response>
absl::StatusOr<std::string> AsJson(const std::string& bytes) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  PrintZeros(options);
  Response message;
  std::string json;
  if (message.ParseFromString(bytes) &&
      google::protobuf::util::MessageToJsonString(message, &json, options).ok()) {
    return json + "\n";
  }
  return absl::InternalError("a message is damaged");
}

// The bytes of one field of GenerateMapResponse, without parsing them.
absl::StatusOr<std::string> Payload(const std::string& messages, int number) {
  google::protobuf::UnknownFieldSet fields;
  const bool parsed = fields.ParseFromString(messages);
  for (int i = 0; parsed && i < fields.field_count(); ++i) {
    if (fields.field(i).number() == number) return std::string(fields.field(i).length_delimited());
  }
  return absl::InternalError("a message is missing");
}

}  // namespace

absl::StatusOr<std::string> ChunkAnswer(const std::string& messages) {
  return Payload(messages, v1::GenerateMapResponse::kChunkFieldNumber);
}

absl::StatusOr<std::string> HeaderAnswer(const std::string& messages) {
  const absl::StatusOr<std::string> header =
      Payload(messages, v1::GenerateMapResponse::kHeaderFieldNumber);
  return header.ok() ? AsJson<v1::MapHeader>(*header) : header;
}

absl::StatusOr<std::string> SurfaceAnswer(const std::string& messages) {
  return AsJson<v1::QuerySurfaceResponse>(messages);
}

absl::StatusOr<std::string> PlacesAnswer(const std::string& messages) {
  return AsJson<v1::QueryPlacesResponse>(messages);
}

absl::StatusOr<std::string> FeaturesAnswer(const std::string& messages) {
  return AsJson<v1::QueryFeaturesResponse>(messages);
}

}  // namespace terrace::server
