// `terrace`: makes maps and prints recipes.

#include <cstdio>
#include <new>
#include <system_error>

#include "client/cli/arguments.h"
#include "client/cli/generate.h"
#include "client/cli/summary.h"
#include "client/client.h"
#include "client/rpc/channel.h"
#include "core/recipe/recipe_json.h"
#include "core/recipe/resolve.h"

namespace terrace::client {
namespace {

absl::StatusOr<std::string> DescribeRecipe(const Arguments& arguments) {
  const absl::StatusOr<MapRequest> request = MakeRequest(arguments.map);
  if (!request.ok()) return request.status();
  const absl::StatusOr<v1::Recipe> recipe = ResolveRecipe(request->map.preset, request->map.recipe);
  if (!recipe.ok()) return recipe.status();
  return RecipeToJson(*recipe);
}

absl::StatusOr<std::string> DescribePresets(const Arguments& arguments) {
  PresetList list;
  if (arguments.connection.servers.empty()) {
    for (const std::string& name : PresetNames()) {
      const absl::StatusOr<const Preset*> preset = FindPreset(name);
      if (!preset.ok()) return preset.status();
      list.emplace_back(name, (*preset)->description);
    }
  } else {
    const absl::StatusOr<Client> client = Connect(arguments.connection);
    if (!client.ok()) return client.status();
    const absl::StatusOr<std::vector<Preset>> presets = client->ListPresets();
    if (!presets.ok()) return presets.status();
    for (const Preset& preset : *presets) list.emplace_back(preset.name, preset.description);
  }
  return arguments.json ? PresetsJson(list) : PresetsText(list);
}

// Gives what goes to stdout.
absl::StatusOr<std::string> Execute(const Arguments& arguments) try {
  if (arguments.command == Command::kRecipe) return DescribeRecipe(arguments);
  if (arguments.command == Command::kPresets) return DescribePresets(arguments);
  const absl::StatusOr<Run> run = Generate(arguments);
  if (!run.ok()) return run.status();
  for (const std::string& warning : run->scene.info.warnings) {
    std::fprintf(stderr, "warning: %s\n", Printable(warning).c_str());
  }
  return arguments.json ? SummaryJson(*run) : SummaryText(*run);
} catch (const std::bad_alloc&) {
  return absl::ResourceExhaustedError("out of memory; make less at once, with --chunks");
} catch (const std::system_error& error) {
  return absl::ResourceExhaustedError(std::string(error.what()) + "; try fewer --workers");
}

}  // namespace
}  // namespace terrace::client

int main(int argc, char** argv) {
  namespace client = terrace::client;
  client::Arguments arguments;
  if (const std::optional<int> status = client::ParseArguments(argc, argv, arguments)) {
    return *status;
  }
  client::PrepareProcess();
  const absl::StatusOr<std::string> output = client::Execute(arguments);
  if (output.ok()) std::fwrite(output->data(), 1, output->size(), stdout);
  return client::Conclude("terrace", output.status());
}
