#include "core/recipe/recipe_json.h"

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "core/recipe/printer.h"
#include "core/recipe/reader.h"

namespace terrace {

absl::StatusOr<v1::Recipe> ParseRecipe(std::string_view bytes, std::string_view source) {
  absl::StatusOr<Preset> document = recipe::ReadDocument(bytes, source);
  if (!document.ok()) return document.status();
  return std::move(document->recipe);
}

absl::StatusOr<v1::Recipe> ReadRecipeFile(const std::string& path) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  // One byte past the limit shows that a file is too large, even if it never ends.
  std::string bytes(file ? kMaxRecipeBytes + 1 : 0, '\0');
  if (file) bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file.get()));
  if (!file || std::ferror(file.get()) != 0) {
    const std::string reason = std::generic_category().message(errno);
    return absl::InvalidArgumentError(absl::StrCat(path, ": cannot read the recipe: ", reason));
  }
  return ParseRecipe(bytes, path);
}

std::string RecipeToJson(const v1::Recipe& recipe) { return recipe::PrintRecipe(recipe) + "\n"; }

}  // namespace terrace
