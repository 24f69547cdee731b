#include "server/web/map_file.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/codec/feature_codec.h"
#include "core/codec/header_codec.h"
#include "core/generator.h"
#include "core/picture/height_file.h"
#include "core/recipe/recipe_json.h"
#include "server/engine/map_reader.h"
#include "server/web/requests.h"

namespace terrace::server {
namespace {

absl::Status AddToScene(const v1::GenerateMapResponse& message, Scene& scene) {
  if (message.has_header()) {
    absl::StatusOr<DecodedHeader> header = DecodeHeader(message.header());
    if (!header.ok()) return header.status();
    scene = {.map_id = header->map_id,
             .seed = header->seed,
             .recipe_json = RecipeToJson(message.header().recipe()),
             .info = std::move(header->info)};
  } else if (message.has_chunk()) {
    absl::StatusOr<Chunk> chunk = DecodeChunk(message.chunk(), scene.info);
    if (!chunk.ok()) return chunk.status();
    scene.chunks.push_back(*std::move(chunk));
  } else {
    scene.content_hash = message.summary().content_hash();
  }
  return absl::OkStatus();
}

class FileMaker {
 public:
  FileMaker(Engine& engine, Caller caller, std::optional<std::chrono::milliseconds>& retry)
      : engine_(engine), caller_(std::move(caller)), retry_(retry) {}

  absl::StatusOr<std::string> Make(const WebRequest& request, ExportFormat format,
                                   const std::function<absl::Status()>& admit) {
    absl::Status status = Read<v1::GenerateMapResponse>(
        Method::kGenerateMap,
        [&]() -> absl::StatusOr<std::string> {
          absl::Status taken = admit();
          if (taken.ok()) taken = TakeRequest(request);
          if (!taken.ok()) return taken;
          return map_.request.SerializeAsString();
        },
        [this](const auto& message) { return AddOwn(message); });
    if (status.ok()) status = AddFeatures(format);
    if (status.ok()) status = AddMargin(format);
    if (!status.ok()) return status;
    return Export(scene_, format, picture_, options_);
  }

 private:
  template <typename Response>
  absl::Status Read(Method method, const std::function<absl::StatusOr<std::string>()>& request,
                    const std::function<absl::Status(const Response&)>& take) {
    MapReader reader(engine_, caller_, request, method);
    caller_.charged = true;
    Response message;
    while (const Message bytes = reader.Next()) {
      if (!message.ParseFromString(*bytes)) return absl::InternalError("a message is damaged");
      if (absl::Status status = take(message); !status.ok()) return status;
    }
    if (reader.RetryAfter()) retry_ = reader.RetryAfter();
    return reader.Status();
  }

  absl::Status TakeRequest(const WebRequest& request) {
    const std::vector<std::string_view> file_options{"tile", "height_range", "splat", "glb",
                                                     "origin"};
    std::vector<std::string_view> names{"chunks", "lod", "size"};
    names.insert(names.end(), file_options.begin(), file_options.end());
    absl::StatusOr<NamedMap> map = ReadNamedMap(request, names);
    if (!map.ok()) return map.status();
    map_ = *std::move(map);
    absl::Status status = TakeSize();
    for (const std::string_view name : file_options) {
      if (const auto text = map_.query.Find(name))
        status.Update(SetFileOption(name, *text, options_));
    }
    status.Update(TakeChunks());
    return status;
  }

  absl::Status TakeSize() {
    const std::optional<std::string> text = map_.query.Find("size");
    if (!text) return absl::OkStatus();
    const std::optional<PixelSize> size = ParsePixelSize(*text);
    if (!size || std::max(size->columns, size->rows) > kMaxFilePixels) {
      return Query::Refuse(
          "size", *text,
          absl::StrCat("pixels such as 513x513, at most ", kMaxFilePixels, " a side"));
    }
    picture_ = {static_cast<int>(size->columns), static_cast<int>(size->rows)};
    return CheckPictureOptions(picture_);
  }

  // What else is wrong with the chunks is left for the engine to say.
  absl::Status TakeChunks() {
    const v1::GenerateMapRequest& request = map_.request;
    const absl::StatusOr<ChunkRect> chunks = ChooseChunks(
        MapBounds(map_.spec.settings),
        request.has_chunks() ? std::optional(FromWire(request.chunks())) : std::nullopt,
        request.lod(), {});
    if (!chunks.ok() || (map_.spec.settings.endless && !request.has_chunks()))
      return absl::OkStatus();
    chunks_ = *chunks;
    if (chunks_.Count() <= kMaxFileChunks) return absl::OkStatus();
    return absl::InvalidArgumentError(absl::StrCat(
        "the file would hold ", chunks_.Count(), " chunks; the server writes at most ",
        kMaxFileChunks, ", so set chunks to a smaller rectangle, or use `terrace generate`"));
  }

  absl::Status AddOwn(const v1::GenerateMapResponse& message) {
    placements_ += message.chunk().placements().ids_size();
    if (placements_ <= kMaxFilePlacements) return AddToScene(message, scene_);
    return absl::InvalidArgumentError(
        absl::StrCat("the file would hold more than ", kMaxFilePlacements,
                     " objects; set chunks to a smaller rectangle, or use `terrace generate`"));
  }

  absl::Status AddFeatures(ExportFormat format) {
    const std::optional<GroundArea> area = AreaOfFeatures(scene_, format);
    if (!area || !HasFeatures(map_.spec.recipe)) return absl::OkStatus();
    auto request = map_.Ask<v1::QueryFeaturesRequest>();
    *request.mutable_area() = ToWire(*area);
    return Read<v1::QueryFeaturesResponse>(
        Method::kQueryFeatures, [&] { return request.SerializeAsString(); },
        [this](const auto& message) { return DecodeFeatures(message, scene_.features); });
  }

  absl::Status AddMargin(ExportFormat format) {
    const std::optional<ChunkRect> around = MarginOf(scene_, format, options_);
    if (!around) return absl::OkStatus();
    if (around->Count() > engine_.options.max_map_chunks) {
      return absl::InvalidArgumentError(absl::StrCat(
          "a tile also reads the chunks around it, which makes ", around->Count(),
          "; this server sends at most ", engine_.options.max_map_chunks, " in one call"));
    }
    *map_.request.mutable_chunks() = ToWire(*around);
    return Read<v1::GenerateMapResponse>(
        Method::kGenerateMap, [this] { return map_.request.SerializeAsString(); },
        [this](const v1::GenerateMapResponse& message) {
          if (!message.has_chunk() || chunks_.Contains(FromWire(message.chunk().coord())))
            return absl::OkStatus();
          absl::StatusOr<Chunk> chunk = DecodeChunk(message.chunk(), scene_.info);
          if (!chunk.ok()) return chunk.status();
          scene_.margin.push_back(*std::move(chunk));
          return absl::OkStatus();
        });
  }

  Engine& engine_;
  Caller caller_;
  std::optional<std::chrono::milliseconds>& retry_;
  NamedMap map_;
  ChunkRect chunks_;
  PictureOptions picture_;
  FileOptions options_;
  Scene scene_;
  int64_t placements_ = 0;
};

}  // namespace

absl::StatusOr<std::string> MakeMapFile(Engine& engine, const Caller& caller,
                                        const WebRequest& request, ExportFormat format,
                                        const std::function<absl::Status()>& admit,
                                        std::optional<std::chrono::milliseconds>& retry) {
  return FileMaker(engine, caller, retry).Make(request, format, admit);
}

}  // namespace terrace::server
