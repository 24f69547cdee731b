#include "core/codec/feature_codec.h"

#include <cmath>

#include "core/codec/header_codec.h"

namespace terrace {
namespace {

constexpr size_t kFeatureBytesPerMessage = 256 << 10;

}  // namespace

std::vector<std::string> EncodeFeatures(const std::string& map_id, const Features& features) {
  v1::QueryFeaturesResponse named;
  named.set_map_id(map_id);
  std::vector<std::string> messages{named.SerializeAsString()};
  // Messages that are joined as bytes have their lists joined.
  v1::QueryFeaturesResponse one;
  const auto flush = [&] {
    if (messages.back().size() > kFeatureBytesPerMessage) {
      messages.push_back(named.SerializeAsString());
    }
    one.AppendToString(&messages.back());
    one.Clear();
  };
  for (const SiteFeature& site : features.sites) {
    v1::SiteFeature& added = *one.add_sites();
    added.set_id(site.id);
    added.set_type(site.type);
    *added.mutable_position() = ToWire(site.position);
    added.set_radius(site.radius);
    flush();
  }
  for (const RoadFeature& road : features.roads) {
    v1::RoadFeature& added = *one.add_roads();
    added.set_from_site(road.from_site);
    added.set_to_site(road.to_site);
    for (const Vector& point : road.points) *added.add_points() = ToWire(point);
    added.set_width(road.width);
    flush();
  }
  for (const RiverFeature& river : features.rivers) {
    v1::RiverFeature& added = *one.add_rivers();
    for (const Vector& point : river.points) *added.add_points() = ToWire(point);
    added.set_width(river.width);
    flush();
  }
  for (const LakeFeature& lake : features.lakes) {
    v1::LakeFeature& added = *one.add_lakes();
    *added.mutable_position() = ToWire(lake.position);
    added.set_radius(lake.radius);
    flush();
  }
  return messages;
}

absl::Status DecodeFeatures(const v1::QueryFeaturesResponse& message, Features& features) {
  bool finite = true;
  const auto number = [&](double value) {
    finite &= std::isfinite(value);
    return value;
  };
  const auto place = [&](const v1::Vector& at) {
    return Vector{number(at.x()), number(at.y()), number(at.z())};
  };
  const auto line = [&](const auto& points) {
    std::vector<Vector> places;
    places.reserve(points.size());
    for (const v1::Vector& at : points) places.push_back(place(at));
    return places;
  };
  for (const v1::SiteFeature& site : message.sites()) {
    features.sites.push_back(
        {site.id(), site.type(), place(site.position()), number(site.radius())});
  }
  for (const v1::RoadFeature& road : message.roads()) {
    features.roads.push_back(
        {road.from_site(), road.to_site(), line(road.points()), number(road.width())});
  }
  for (const v1::RiverFeature& river : message.rivers()) {
    features.rivers.push_back({line(river.points()), number(river.width())});
  }
  for (const v1::LakeFeature& lake : message.lakes()) {
    features.lakes.push_back({place(lake.position()), number(lake.radius())});
  }
  return finite ? absl::OkStatus()
                : absl::DataLossError("a feature has a number that is not finite");
}

v1::GroundArea ToWire(const GroundArea& area) {
  v1::GroundArea message;
  message.mutable_min()->set_x(area.min_x);
  message.mutable_min()->set_z(area.min_z);
  message.mutable_max()->set_x(area.max_x);
  message.mutable_max()->set_z(area.max_z);
  return message;
}

GroundArea FromWire(const v1::GroundArea& message) {
  return {message.min().x(), message.min().z(), message.max().x(), message.max().z()};
}

}  // namespace terrace
