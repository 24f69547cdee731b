// The command line of `terrace`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/flags/flags.h"
#include "client/options.h"
#include "core/export/export.h"

namespace terrace::client {

enum class Command { kGenerate, kRecipe, kPresets };

struct Arguments {
  Command command = Command::kGenerate;
  std::optional<std::string> seed;
  MapFlags map;
  ClientOptions connection;  // With no server, maps are made in this process.
  int workers = 0;
  std::vector<std::string> outputs;
  PictureOptions picture;
  FileOptions file;
  bool json = false;
};

// Gives an exit status if the program has nothing more to do, having printed help or an error.
std::optional<int> ParseArguments(int argc, char** argv, Arguments& arguments);

}  // namespace terrace::client
