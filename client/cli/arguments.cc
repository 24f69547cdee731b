#include "client/cli/arguments.h"

#include <iostream>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "client/flags/declare.h"

namespace terrace::client {
namespace {

constexpr char kExamples[] = R"(Examples:
  terrace generate --seed 42 --out map.glb --out map.png
  terrace generate --seed "my world" --preset endless --chunks=-4,-4:3,3 --out region.png
  terrace generate --seed 7 --preset arena --set match.players=6 --out arena.minimap.png
  terrace generate --seed 1 --height-image coast.png --set height_image.mode=mask --out map.png
  terrace recipe --preset hell > mine.json)";

void AddPictureFlags(CLI::App& app, PictureOptions& picture) {
  const auto size = [&](const std::string& text) {
    const std::vector<std::string> sides = absl::StrSplit(text, absl::ByAnyChar("xX"));
    if (sides.size() != 2 || !absl::SimpleAtoi(sides[0], &picture.width) ||
        !absl::SimpleAtoi(sides[1], &picture.height)) {
      throw CLI::ValidationError("--size", '"' + text + "\" must be pixels, such as 1920x1080");
    }
  };
  const auto center = [&](const std::string& text) {
    const std::vector<std::string> numbers = absl::StrSplit(text, ',');
    if (numbers.size() != 2 || !absl::SimpleAtod(numbers[0], &picture.center_x) ||
        !absl::SimpleAtod(numbers[1], &picture.center_z)) {
      throw CLI::ValidationError("--center", '"' + text + "\" must be metres, such as -40,25.5");
    }
  };
  const std::string group = "Pictures";
  app.add_option_function<std::string>("--size", size,
                                       "In pixels (default: 1920x1080 for a picture)")
      ->type_name("WIDTHxHEIGHT")
      ->group(group);
  app.add_option("--zoom", picture.zoom, "1 frames all the land; 2 shows half as much across")
      ->type_name("FACTOR")
      ->group(group);
  app.add_option_function<std::string>("--center", center,
                                       "Metres from the middle to the point looked at")
      ->type_name("X,Z")
      ->group(group);
}

void AddFileFlags(CLI::App& app, FileOptions& file) {
  const std::string group = "Files for engines";
  app.add_flag("--tile", file.tile, "Gives a .height.png the exact size and fixed range of an .r16")
      ->group(group);
  const auto add = [&](const char* flag, const char* name, const char* type, const char* help) {
    const auto set = [&file, flag, name](const std::string& text) {
      const absl::Status status = SetFileOption(name, text, file);
      if (!status.ok()) throw CLI::ValidationError(flag, std::string(status.message()));
    };
    app.add_option_function<std::string>(flag, set, help)->type_name(type)->group(group);
  };
  add("--height-range", "height_range", "MIN,MAX", "The metres of black and white; implies --tile");
  add("--splat", "splat", "LAYERS", "Up to four, such as beach,meadow+forest,cliff,rest");
  add("--glb", "glb", "LIST", "Some of instancing, water and uvs");
  add("--origin", "origin", "X,Z|center", "The place that becomes a GLB's origin");
}

}  // namespace

std::optional<int> ParseArguments(int argc, char** argv, Arguments& arguments) {
  CLI::App app("Turns a seed into low-poly terraced terrain.", "terrace");
  app.formatter(std::make_shared<HelpFormatter>());
  app.footer(kExamples);
  app.set_version_flag("--version", "terrace " TERRACE_VERSION);
  app.require_subcommand(0, 1);

  CLI::App& generate = *app.add_subcommand("generate", "Makes a map, here or on a server");
  AddText(generate, "--seed", arguments.seed, "A number or any text (default: a random one)")
      ->type_name("SEED");
  AddRecipeFlags(generate, arguments.map);
  AddText(generate, "--edits", arguments.map.edits_file, "JSON with players' changes to the map")
      ->type_name("FILE");
  AddChunkFlags(generate, arguments.map);
  generate
      .add_option("-o,--out", arguments.outputs,
                  "Writes .glb, .obj, .json, .png, .minimap.png, .height.png, .r16 or .splat.png")
      ->type_name("FILE")
      ->allow_extra_args(false);
  generate.add_flag("--json", arguments.json, "Prints the summary as one JSON object");
  generate
      .add_option("--workers", arguments.workers,
                  "Threads, without --server (default: one per processor)")
      ->type_name("N")
      ->check(Within(0, 256));
  AddPictureFlags(generate, arguments.picture);
  AddFileFlags(generate, arguments.file);
  AddConnectionFlags(generate, arguments.connection);

  CLI::App& recipe = *app.add_subcommand("recipe", "Prints a resolved recipe as JSON");
  AddRecipeFlags(recipe, arguments.map);

  CLI::App& presets = *app.add_subcommand("presets", "Lists the presets, ours or a server's");
  presets.add_flag("--json", arguments.json, "Prints names and descriptions as JSON");
  AddConnectionFlags(presets, arguments.connection);

  if (const std::optional<int> status = ParseCommandLine(app, argc, argv)) return status;
  if (app.get_subcommands().empty()) {
    std::cerr << app.help();
    return kExitUsage;
  }
  arguments.command = recipe.parsed()    ? Command::kRecipe
                      : presets.parsed() ? Command::kPresets
                                         : Command::kGenerate;
  return std::nullopt;
}

}  // namespace terrace::client
