#include <array>
#include <cmath>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/base/refuse.h"
#include "core/export/formats.h"

namespace terrace {
namespace {

constexpr size_t kMostSplatLayers = 4;
// As for every position in a recipe.
constexpr double kMostOrigin = 1e11;
constexpr size_t kQuotedBytes = 64;

std::vector<std::string> SplitWords(const std::string& text) {
  std::vector<std::string> words = absl::StrSplit(text, ',');
  for (std::string& word : words) absl::StripAsciiWhitespace(&word);
  return words;
}

std::optional<std::array<double, 2>> ParsePair(const std::string& text) {
  const std::vector<std::string> words = SplitWords(text);
  std::array<double, 2> pair{};
  const bool read = words.size() == 2 && absl::SimpleAtod(words[0], &pair[0]) &&
                    absl::SimpleAtod(words[1], &pair[1]);
  return read ? std::optional(pair) : std::nullopt;
}

// Gives what the text must be, or null if it was taken.
const char* TakeOption(std::string_view name, const std::string& text, FileOptions& options) {
  const std::optional<std::array<double, 2>> pair = ParsePair(text);
  if (name == "tile") {
    if (text != "true" && text != "false") return "true or false";
    options.tile = text == "true";
  } else if (name == "height_range") {
    if (!pair) return "metres, such as -5,60";
    options.height_range = {(*pair)[0], (*pair)[1]};
  } else if (name == "origin") {
    options.centered = text == "center";
    if (!pair && !options.centered) return "center, or metres such as 1280,-640";
    if (pair) options.origin = {(*pair)[0], 0, (*pair)[1]};
  } else if (name == "splat") {
    options.splat_layers.clear();
    for (const std::string& layer : SplitWords(text))
      // In a URL, a plus stands for a space.
      options.splat_layers.push_back(
          absl::StrSplit(layer, absl::ByAnyChar("+ "), absl::SkipEmpty()));
  } else if (name == "glb") {
    for (const std::string& word : SplitWords(text)) {
      if (word != "instancing" && word != "water" && word != "uvs")
        return "some of instancing, water and uvs, with commas between";
      (word == "instancing" ? options.instancing
       : word == "water"    ? options.water_mesh
                            : options.uvs) = true;
    }
  } else {
    return "left out, as no file has such an option";
  }
  return nullptr;
}

}  // namespace

absl::Status exports::CheckFileOptions(const FileOptions& options) {
  if (const std::optional<HeightRange>& range = options.height_range;
      range && !(range->min < range->max && std::isfinite(range->max - range->min))) {
    return Refuse("the height range is %g to %g; both must be finite, and the first less",
                  range->min, range->max);
  }
  if (options.splat_layers.empty() || options.splat_layers.size() > kMostSplatLayers) {
    return Refuse(
        "the splat map has %d layers; a file holds 1 to %d, so put the others in a second",
        options.splat_layers.size(), kMostSplatLayers);
  }
  const auto [x, y, z] = options.origin;
  if (!(std::abs(x) <= kMostOrigin && std::abs(y) <= kMostOrigin && std::abs(z) <= kMostOrigin)) {
    return Refuse("the origin is %g,%g; it must be within %g of the world's", x, z, kMostOrigin);
  }
  return absl::OkStatus();
}

absl::Status SetFileOption(std::string_view name, const std::string& text, FileOptions& options) {
  if (const char* wanted = TakeOption(name, text, options)) {
    return Refuse("%s is \"%s\"; it must be %s", std::string(name),
                  absl::CHexEscape(text.substr(0, kQuotedBytes)), wanted);
  }
  return exports::CheckFileOptions(options);
}

}  // namespace terrace
