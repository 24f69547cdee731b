#include "core/export/render/stage.h"

#include "core/export/models/sculptor.h"
#include "core/export/render/outline.h"

namespace terrace::exports {
namespace {

constexpr Color kBackdrop = Rgb(0xCFE3F3);

ChunkCoord MiddleChunk(const std::vector<Chunk>& chunks) {
  if (chunks.empty()) return {};
  int64_t x = 0;
  int64_t z = 0;
  for (const Chunk& chunk : chunks) {
    x += chunk.coord.x;
    z += chunk.coord.z;
  }
  return {static_cast<int32_t>(x / std::ssize(chunks)),
          static_cast<int32_t>(z / std::ssize(chunks))};
}

float MedianRise(const MapInfo& info) {
  std::vector<double> rises;
  for (size_t i = 1; i < info.levels.size(); ++i) {
    const double rise = info.levels[i].height - info.levels[i - 1].height;
    if (rise > 0) rises.push_back(rise);
  }
  std::sort(rises.begin(), rises.end());
  return rises.empty() ? info.unit * kSpacingUnits : rises[rises.size() / 2];
}

}  // namespace

Stage::Stage(const Scene& scene) : scene_(scene), middle_(MiddleChunk(scene.chunks)) {
  rise_ = MedianRise(scene.info);
  for (const std::string& type : scene.info.object_types)
    shapes_.push_back(MakeShape(ScaledModel(type, scene.info.model_scale)));
  for (const Chunk& chunk : scene.chunks) {
    Piece piece = {.chunk = &chunk, .origin = Local(scene.info.Origin(chunk.coord))};
    for (size_t i = 0; i < chunk.positions.size() / 3; ++i) piece.ground.Add(Vertex(chunk, i));
    for (const Placement& p : chunk.placements) {
      const Shape& shape = shapes_[p.type];
      const Vec3 middle = piece.origin + Vec3{p.x, p.y + shape.middle * p.scale, p.z};
      const Vec3 reach = Vec3{1, 1, 1} * (shape.radius * p.scale);
      piece.objects.Add(middle - reach);
      piece.objects.Add(middle + reach);
    }
    for (const Vec3 corner : {piece.ground.min, piece.ground.max}) {
      if (!piece.ground.Empty()) ground_.Add(corner);
    }
    for (const Vec3 corner : {piece.objects.min, piece.objects.max}) {
      if (!piece.objects.Empty()) all_.Add(corner);
    }
    pieces_.push_back(piece);
  }
  if (ground_.Empty()) ground_ = {{}, Vec3{1, 0, 1} * (scene.info.unit * kChunkUnits)};
  FindLava();
  Surround();
  all_.Add(ground_.max);
  all_.Add({ground_.min.x, std::min(floor_height_, ground_.min.y), ground_.min.z});
}

Vec3 Stage::Local(Vector world) const {
  const Vector origin = scene_.info.Origin(middle_);
  return {static_cast<float>(world.x - origin.x), static_cast<float>(world.y),
          static_cast<float>(world.z - origin.z)};
}

Vector Stage::World(Vec3 local) const {
  const Vector origin = scene_.info.Origin(middle_);
  return {origin.x + local.x, local.y, origin.z + local.z};
}

Stage::Shape Stage::MakeShape(const Model& model) {
  Box box;
  for (const Vec3 p : model.positions) box.Add(p);
  Shape shape = {.model = model, .radius = 0, .middle = box.Middle().y};
  for (const Vec3 p : model.positions) {
    shape.radius = std::max(shape.radius, Length(p - kUp * shape.middle));
  }

  // From afar it is a double pyramid in the colour that it has from above.
  Vec3 sum;
  float area = 0;
  for (size_t i = 0; i < model.indices.size(); i += 3) {
    const uint16_t* v = &model.indices[i];
    const Vec3 a = model.positions[v[0]];
    const float seen = std::max(0.f, Cross(model.positions[v[1]] - a, model.positions[v[2]] - a).y);
    sum = sum + ToLinear(model.colors[v[0]]) * seen;
    area += seen;
  }
  const Color mean = ToSrgb(sum * (1 / area));
  const uint32_t hex = mean.r << 16 | mean.g << 8 | mean.b;
  Sculptor sculptor(0);
  sculptor.Loft({{{}, 0, hex},
                 {kUp * (shape.middle * 0.8f), (box.Size().x + box.Size().z) / 4, hex},
                 {kUp * box.max.y, 0}},
                {.sides = 4});
  shape.distant = std::move(sculptor).Finish();
  return shape;
}

void Stage::FindLava() {
  std::array<Vec3, 16> sums;
  for (const Chunk& chunk : scene_.chunks) {
    for (size_t i = 0; i < chunk.faces.size(); ++i) {
      if (!chunk.faces[i].Water()) continue;
      const Vec3 color = ToLinear(FaceColor(chunk, i));
      Vec3& sum = sums[chunk.faces[i].Theme()];
      if (chunk.faces[i].Surface() == FaceSurface::kNatural) {
        sum = sum + color;
      } else {
        has_lava_ |= IsRedHot(color);
      }
    }
  }
  for (size_t theme = 0; theme < sums.size(); ++theme) lava_[theme] = IsRedHot(sums[theme]);
  has_lava_ |= lava_.any();
}

void Stage::Surround() {
  const std::vector<OpenEdge> outline = FindOutline(scene_.chunks);
  const auto local = [&](const std::array<int64_t, 3>& p) { return FromSteps(p[0], p[1], p[2]); };
  at_sea_ =
      !outline.empty() && std::all_of(outline.begin(), outline.end(), [&](const OpenEdge& edge) {
        return edge.face.Water() && edge.face.Level() == outline[0].face.Level();
      });
  if (at_sea_) {
    sea_ = MaterialOf(outline[0].face, outline[0].color);
    Vec3 sum;
    floor_height_ = ground_.max.y;
    for (const OpenEdge& edge : outline) {
      sum = sum + ToLinear(edge.color);
      floor_height_ = std::min(floor_height_, local(edge.from).y);
    }
    floor_color_ = ToSrgb(sum * (1.f / outline.size()));
    return;
  }

  const float depth = 0.035f * std::sqrt(ground_.Size().x * ground_.Size().z);
  floor_height_ = ground_.min.y - depth;
  floor_color_ = kBackdrop;
  for (const OpenEdge& edge : outline) {
    Vec3 from = local(edge.from);
    Vec3 to = local(edge.to);
    const auto layer = [&](float from_y, float to_y, Color color) {
      const Vec3 low_from = {from.x, from_y, from.z};
      const Vec3 low_to = {to.x, to_y, to.z};
      skirt_.push_back({to, from, low_from, color, Material::kSkirt});
      skirt_.push_back({to, low_from, low_to, color, Material::kSkirt});
      from = low_from;
      to = low_to;
    };
    const float lip = depth * (edge.face.Water() ? 0.4f : 0.1f);
    layer(from.y - lip, to.y - lip, edge.color);
    layer(floor_height_ + depth * 0.5f, floor_height_ + depth * 0.5f, Rgb(0x9A7652));
    layer(floor_height_ + depth * 0.28f, floor_height_ + depth * 0.28f, Rgb(0x7F6148));
    layer(floor_height_, floor_height_, Rgb(0x665850));
  }
}

Box Stage::Subject(const View& view) const {
  Box subject;
  for (const Piece& piece : pieces_) {
    const Chunk& chunk = *piece.chunk;
    for (size_t i = 0; i < chunk.faces.size(); ++i) {
      if (chunk.faces[i].Water()) continue;
      for (int k = 0; k < 3; ++k)
        subject.Add(view.Project(Vertex(chunk, chunk.indices[3 * i + k])));
    }
    for (const Placement& p : chunk.placements) {
      const float top = p.y + 2 * shapes_[p.type].middle * p.scale;
      subject.Add(view.Project(piece.origin + Vec3{p.x, top, p.z}));
    }
  }
  for (const Facet& facet : skirt_) {
    for (const Vec3 corner : {facet.a, facet.c}) subject.Add(view.Project(corner));
  }
  return subject.Empty() ? view.Project(ground_) : subject;
}

}  // namespace terrace::exports
