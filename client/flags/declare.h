// Declares the shared flags to CLI11. It is slow to compile, so each program includes this once.
#pragma once

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cmath>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "client/flags/flags.h"
#include "client/options.h"
#include "core/recipe/wording.h"

namespace terrace::client {

// Unlike CLI::Range, it refuses NaN.
inline CLI::Validator Within(double min, double max) {
  const auto check = [=](const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (!text.empty() && *end == '\0' && value >= min && value <= max) return std::string();
    std::ostringstream message;
    message.precision(12);
    message << '"' << text << "\" must be a number from " << min << " to " << max;
    return message.str();
  };
  return {check, ""};
}

// Tells a flag that is empty from one that is absent.
inline CLI::Option* AddText(CLI::App& app, const std::string& name,
                            std::optional<std::string>& text, const std::string& help) {
  return app.add_option_function<std::string>(
      name, [&text](const std::string& value) { text = value; }, help);
}

inline CLI::Option* AddSeconds(CLI::App& app, const std::string& name, Duration& time,
                               const std::string& help, double min = 0.001) {
  std::ostringstream initial;
  if (time > Duration::zero()) initial << std::chrono::duration<double>(time).count();
  const auto store = [&time](double seconds) { time = Duration(std::llround(1000 * seconds)); };
  return app.add_option_function<double>(name, store, help)
      ->type_name("SECONDS")
      ->default_str(initial.str())
      ->check(Within(min, 1e6));
}

inline void AddRecipeFlags(CLI::App& app, MapFlags& flags) {
  app.add_option("--preset", flags.preset, "The recipe to start from (default: island)")
      ->type_name("NAME");
  AddText(app, "--recipe", flags.recipe_file, "JSON to lay over the preset")->type_name("FILE");
  CLI::Option* image =
      AddText(app, "--height-image", flags.height_image, "A PNG or .r16 heightmap for the land")
          ->type_name("FILE");
  AddText(app, "--height-image-size", flags.height_image_size, "Of an .r16 that is not square")
      ->type_name("WxH")
      ->needs(image);
  app.add_option("--set", flags.assignments, "Sets one field last, such as noise.octaves=4")
      ->type_name("FIELD=VALUE")
      ->allow_extra_args(false);
}

inline void AddChunkFlags(CLI::App& app, MapFlags& flags) {
  AddText(app, "--chunks", flags.chunks, "An inclusive rectangle (default: the whole map)")
      ->type_name("X0,Z0:X1,Z1");
  app.add_option("--lod", flags.lod, "Far chunks, each 2^K ordinary ones wide (default: 0)")
      ->type_name("K");
  app.add_option("--parts", flags.parts,
                 "Of geometry,colors,placements,navigation,collision (default: the first three)")
      ->type_name("LIST");
  app.add_option("--encoding", flags.encoding, "How a server sends chunks")
      ->type_name("")
      ->capture_default_str()
      ->check(CLI::IsMember({"plain", "compact"}));
}

// Returns --server.
inline CLI::Option* AddConnectionFlags(CLI::App& app, ClientOptions& options) {
  const std::string group = "Connection";
  CLI::Option* server =
      app.add_option("--server", options.servers, "A server, or several replicas with commas")
          ->type_name("HOST:PORT")
          ->allow_extra_args(false)
          ->delimiter(',')
          ->group(group);
  // An unset shell variable must not quietly turn a safeguard off.
  const CLI::Validator filled(
      [](const std::string& text) { return text.empty() ? "the value is empty" : ""; }, "");
  const auto add = [&](const char* name, std::string& value, const char* type, const char* help) {
    return app.add_option(name, value, help)->type_name(type)->check(filled);
  };
  TlsOptions& tls = options.tls;
  for (CLI::Option* option : {
           app.add_flag("--tls", tls.enabled, "Use TLS; every --tls-* flag implies it"),
           add("--tls-ca", tls.ca_file, "FILE", "Authorities to trust (default: the system's)"),
           add("--tls-cert", tls.cert_file, "FILE", "Our certificate, for mutual TLS"),
           add("--tls-key", tls.key_file, "FILE", "Its private key"),
           add("--tls-name", tls.server_name, "NAME", "The name in the server's certificate"),
           add("--token-file", options.token_file, "FILE", "Holds a bearer token"),
           AddSeconds(app, "--timeout", options.timeout, "For one request, retries included"),
           AddSeconds(app, "--idle-timeout", options.idle_timeout, "Retry a stream this silent"),
           app.add_option("--retries", options.retries, "Further attempts after a failure")
               ->type_name("N")
               ->capture_default_str()
               ->check(Within(0, 1000)),
       }) {
    option->needs(server)->group(group);
  }
  return server;
}

// What to say of a word that `command` did not expect.
inline std::string DescribeStray(const CLI::App& command, const std::string& word) {
  const bool flag = word.starts_with('-');
  std::vector<std::string> choices;
  if (flag) {
    for (const CLI::Option* option : command.get_options()) choices.push_back(option->get_name());
  } else {
    for (const CLI::App* below : command.get_subcommands({})) choices.push_back(below->get_name());
  }
  if (choices.empty()) return recipe::Quote(word) + " needs a flag before it";
  const std::string name = word.substr(0, word.find('='));
  const std::string advice = recipe::Suggest(name, choices);
  return recipe::Quote(name) + (flag ? " is not a flag" : " is not a command") +
         (advice.ends_with('?') ? "; " + advice : "");
}

// CLI11 gives a flag the next word, whatever that is. With an unset shell variable,
// `--seed $SEED --json` or `--seed=$SEED --json` would make the map of the seed "--json".
inline std::string FlagWithoutValue(const CLI::App& command,
                                    const std::vector<std::string>& words) {
  for (size_t i = 0; i < words.size(); ++i) {
    std::string flag = words[i];
    const bool empty = flag.ends_with('=');
    if (empty) flag.pop_back();
    const CLI::Option* option = flag.starts_with('-') ? command.get_option_no_throw(flag) : nullptr;
    if (option != nullptr && option->get_items_expected_min() > 0 &&
        (empty || i + 1 == words.size() || words[i + 1].starts_with("--"))) {
      return flag;
    }
  }
  return "";
}

// Gives an exit status if the program has nothing more to do.
inline std::optional<int> ParseCommandLine(CLI::App& app, int argc, char** argv) {
  std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  std::string mistake;
  try {
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::Success& success) {
    return app.exit(success);
  } catch (const CLI::ParseError& error) {
    mistake = error.what();
    if (const size_t at = mistake.find(": At Most 1 required"); at != std::string::npos) {
      mistake = mistake.substr(0, at) + " is given more than once";
    }
  }
  const CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands().front();
  if (!mistake.empty() && app.remaining_size(true) > 0) {
    mistake = DescribeStray(app.remaining_size() > 0 ? app : command, app.remaining(true).front());
  }
  if (const std::string flag = FlagWithoutValue(command, words); !flag.empty()) {
    mistake = flag + " has no value";
  }
  if (mistake.empty()) return std::nullopt;
  mistake += " (see `" + app.get_name();
  if (&command != &app) mistake += " " + command.get_name();
  return Conclude(app.get_name(), absl::InvalidArgumentError(mistake + " --help`)"));
}

// Help in two columns, with no repetition of how flags depend on each other.
class HelpFormatter : public CLI::Formatter {
 public:
  HelpFormatter() { column_width(34); }

  std::string make_option_opts(const CLI::Option* option) const override {
    if (option->get_type_size() == 0) return "";
    std::string type = option->get_type_name();
    if (type.starts_with(':')) type.erase(0, 1);
    return " " + type + (option->get_expected_max() > 1 ? " ..." : "");
  }

  std::string make_option_desc(const CLI::Option* option) const override {
    const std::string initial = option->get_default_str();
    return option->get_description() + (initial.empty() ? "" : " (default: " + initial + ")");
  }
};

}  // namespace terrace::client
