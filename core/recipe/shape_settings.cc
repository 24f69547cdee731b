#include "core/recipe/shape_settings.h"

#include <cstring>

#include "core/recipe/color.h"
#include "core/recipe/refuse.h"

namespace terrace::recipe {
namespace {

std::vector<ShapePoint> ToPoints(const google::protobuf::RepeatedPtrField<v1::ShapePoint>& list) {
  std::vector<ShapePoint> points;
  points.reserve(list.size());
  for (const v1::ShapePoint& point : list) points.push_back({point.x(), point.z()});
  return points;
}

}  // namespace

absl::StatusOr<Shape> ToShape(const v1::Shape& message, const std::string& name) {
  const int outlines =
      int{message.has_disc()} + int{message.has_polygon()} + int{message.has_path()};
  if (outlines != 1) {
    return Refuse(name, " has ", outlines, " outlines; it must have one of disc, polygon and path");
  }
  Shape shape = {.raise = message.raise(),
                 .water = message.water(),
                 .surface = static_cast<FaceSurface>(message.surface()),
                 .clear_objects = message.clear_objects(),
                 .ramp = message.ramp(),
                 .color = ParseColor(message.color()),
                 .ease = message.ease()};
  if (message.has_disc()) {
    shape.points = {{message.disc().x(), message.disc().z()}};
    shape.radius = message.disc().radius();
  } else if (message.has_polygon()) {
    shape.outline = OutlineKind::kPolygon;
    shape.points = ToPoints(message.polygon().points());
  } else {
    shape.outline = OutlineKind::kPath;
    shape.points = ToPoints(message.path().points());
    shape.radius = message.path().width() / 2;
  }
  if (message.has_level()) shape.level = message.level();
  if (message.has_object()) {
    const v1::ShapeObject& object = message.object();
    shape.object = {.type = object.type(), .yaw = object.yaw(), .radius = object.radius()};
    if (object.has_scale()) shape.object->scale = object.scale();
  }
  return shape;
}

absl::StatusOr<HeightImage> ToHeightImage(const v1::HeightImage& message) {
  const size_t count = static_cast<size_t>(message.columns()) * message.rows();
  if (count > kMaxHeightImageSamples) {
    return Refuse("height_image is ", message.columns(), " by ", message.rows(),
                  "; it must have at most ", kMaxHeightImageSamples,
                  " samples, so scale it down, as --height-image does");
  }
  if (message.samples().size() != count * sizeof(uint16_t)) {
    return Refuse("height_image.samples has ", message.samples().size(), " bytes; for ",
                  message.columns(), " by ", message.rows(), " samples it must have ",
                  count * sizeof(uint16_t));
  }
  HeightImage image = {.columns = message.columns(),
                       .rows = message.rows(),
                       .samples = std::vector<uint16_t>(count),
                       .mode = static_cast<HeightImageMode>(message.mode() - 1),
                       .weight = message.weight()};
  std::memcpy(image.samples.data(), message.samples().data(), message.samples().size());
  return image;
}

}  // namespace terrace::recipe
