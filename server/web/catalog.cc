#include "server/web/catalog.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/export/models/models.h"

namespace terrace::server {
namespace {

std::string ToJson(const exports::Model& model) {
  const auto position = [](std::string* out, exports::Vec3 p) {
    absl::StrAppend(out, p.x, ",", p.y, ",", p.z);
  };
  const auto color = [](std::string* out, Color c) {
    absl::StrAppend(out, c.r << 16 | c.g << 8 | c.b);
  };
  return absl::StrCat(R"({"positions":[)", absl::StrJoin(model.positions, ",", position),
                      R"(],"colors":[)", absl::StrJoin(model.colors, ",", color),
                      R"(],"indices":[)", absl::StrJoin(model.indices, ","), "]}");
}

}  // namespace

const std::string& ModelsJson() {
  static const auto* const kJson = [] {
    const auto entry = [](std::string* out, const std::string& name) {
      absl::StrAppend(out, "\"", name, "\":", ToJson(exports::ModelFor(name)));
    };
    return new std::string(absl::StrCat(R"({"models":{)",
                                        absl::StrJoin(exports::ModelNames(), ",", entry),
                                        R"(},"stand_in":)", ToJson(exports::ModelFor("")), "}\n"));
  }();
  return *kJson;
}

}  // namespace terrace::server
