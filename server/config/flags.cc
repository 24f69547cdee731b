#include <CLI/CLI.hpp>
#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <iostream>
#include <sstream>

#include "server/config/machine.h"
#include "server/config/options.h"

namespace terrace::server {
namespace {

constexpr int kBadUsage = 2;
constexpr int64_t kBacklogPerWorker = 1024;
constexpr char kNoFile[] = "it is empty; it must name a file, or be left out";

void FitToMachine(const Machine& machine, Options& options) {
  options.workers = std::min(machine.cpus, 256);
  options.network_threads = std::min(machine.cpus, 8);
  const int64_t quarter_mb = (machine.memory_bytes >> 20) / 4;
  options.cache_mb = std::min(options.cache_mb, quarter_mb);
  options.stream_mb = std::clamp<int64_t>(quarter_mb, 8, options.stream_mb);
  options.max_backlog = 0;
}

template <typename Number>
void AddNumber(CLI::App& app, const char* name, Number& value, double min, double max,
               const char* help) {
  const std::string range =
      (std::ostringstream() << std::setprecision(10) << min << " to " << max).str();
  const auto check = [=](const std::string& text) {
    double number = 0;
    const bool fits = CLI::detail::lexical_cast(text, number) && number >= min && number <= max;
    return fits ? "" : "it is '" + text + "'; it must be " + range;
  };
  app.add_option(name, value, help)->type_name("N")->capture_default_str()->check(check);
}

// CLI11 alone would take any text that starts with a digit, such as "1st", for a yes.
void AddSwitch(CLI::App& app, const char* name, bool& value, const char* help) {
  const auto check = [](const std::string& text) {
    const bool digit = text.find_first_of("0123456789") != std::string::npos;
    const bool mixed = digit && text.find_first_not_of("+-0123456789") != std::string::npos;
    return mixed ? "it is '" + text + "'; it must be true or false" : "";
  };
  app.add_flag(name, value, help)->check(check);
}

// `Target` is an Address, or an optional one.
template <typename Target>
CLI::Option* AddAddress(CLI::App& app, const char* name, Target& address,
                        const std::string& example, const char* help) {
  const auto set = [&address, name, example](const std::string& text) {
    const std::optional<Address> parsed = Address::Parse(text);
    if (!parsed)
      throw CLI::ValidationError(name, "it is '" + text + "'; it must be like " + example);
    address = *parsed;
  };
  return app.add_option_function<std::string>(name, set, help)->type_name("HOST:PORT");
}

void AddOrigins(CLI::App& app, const char* name, std::vector<std::string>& origins,
                const char* help) {
  const auto set = [&origins, name](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      std::istringstream list(text);
      for (std::string item; std::getline(list >> std::ws, item, ',');) {
        const std::optional<std::string> origin = item == "*" ? item : ParseOrigin(item);
        if (!origin) {
          throw CLI::ValidationError(
              name,
              "it has '" + item +
                  "'; it must be like https://game.example or http://localhost:5173, with no path");
        }
        origins.push_back(*origin);
      }
    }
  };
  app.add_option_function<std::vector<std::string>>(name, set, help)
      ->type_name("ORIGIN")
      ->allow_extra_args(false)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

void AddNetworks(CLI::App& app, const char* name, std::vector<Network>& networks,
                 const char* help) {
  const auto set = [&networks, name](const std::string& text) {
    networks.clear();
    std::istringstream list(text);
    for (std::string item; std::getline(list >> std::ws, item, ',');) {
      const std::optional<Network> parsed = Network::Parse(item);
      if (!parsed) {
        throw CLI::ValidationError(name, "it has '" + item + "'; it must be like 10.0.0.0/8,::1");
      }
      networks.push_back(*parsed);
    }
  };
  app.add_option_function<std::string>(name, set, help)->type_name("LIST");
}

void AddFlags(CLI::App& app, Options& options) {
  const std::string listen = options.listen.Text();
  const std::string http = options.http.Text();
  AddAddress(app, "--listen", options.listen, listen,
             "Where gRPC is served. Port 0 picks a free one")
      ->default_str(listen);
  AddAddress(app, "--http", options.http, http, "Where /metrics, /healthz and /readyz are served")
      ->default_str(http);
  AddAddress(app, "--web", options.web, "127.0.0.1:9480",
             "Where games get maps over HTTP, under /v1");
  AddSwitch(app, "--viewer", options.viewer,
            "Also serve the map viewer at the HTTP and web addresses");

  app.option_defaults()->group("Capacity");
  AddNumber(app, "--workers", options.workers, 1, 256, "Threads that build chunks");
  AddNumber(app, "--network-threads", options.network_threads, 1, 64, "Threads that serve gRPC");
  AddNumber(app, "--cache-mb", options.cache_mb, 0, 1 << 22, "MiB of cache. 0 turns it off");
  AddNumber(app, "--stream-mb", options.stream_mb, 8, 1 << 22, "MiB that open calls may hold");
  AddNumber(app, "--max-connections", options.max_connections, 16, 1000000, "Open connections");
  AddNumber(app, "--max-streams", options.max_streams, 1, 1000000, "Open calls");
  AddNumber(app, "--max-backlog", options.max_backlog, 0, 1 << 30,
            "Chunks of queued work. 0 means 1024 per worker");
  AddNumber(app, "--max-map-chunks", options.max_map_chunks, 1, 1 << 22, "Chunks in one request");
  AddNumber(app, "--stall-seconds", options.stall_seconds, 0.1, 86400,
            "How long a caller may leave a message unread");
  AddNumber(app, "--drain-delay-seconds", options.drain_delay_seconds, 0, 3600,
            "How long new calls are still taken after SIGTERM, while not ready");
  AddNumber(app, "--drain-seconds", options.drain_seconds, 0, 3600,
            "How long open calls then get to finish");

  app.option_defaults()->group("Access");
  const auto add_file = [&](const char* name, std::string& path, const char* help) {
    const auto check = [](const std::string& text) { return text.empty() ? kNoFile : ""; };
    return app.add_option(name, path, help)->type_name("FILE")->check(check);
  };
  auto* cert = add_file("--tls-cert", options.tls_cert, "Certificate chain, in PEM");
  auto* key = add_file("--tls-key", options.tls_key, "Its private key, in PEM");
  cert->needs(key);
  key->needs(cert);
  add_file("--tls-client-ca", options.tls_client_ca, "Demand client certificates signed by these")
      ->needs(cert);
  auto* tokens = add_file("--tokens", options.tokens,
                          "Demand a bearer token. Each line is NAME TOKEN [CALLS_PER_SECOND]");
  AddNumber(app, "--token-rate", options.token_rate, 0, 1e6,
            "Calls a second for a token whose line gives none. 0 is no limit");
  app.get_option("--token-rate")->needs(tokens);
  AddOrigins(app, "--allow-origin", options.allow_origin,
             "A site whose pages may read /v1, or * for all. May be repeated");
  AddNetworks(app, "--trusted-proxies", options.trusted_proxies,
              "Addresses or networks whose X-Forwarded-For names the caller in the log");

  app.option_defaults()->group("Monitoring");
  app.add_option("--log-format", options.log_format, "The form of the lines on stderr")
      ->capture_default_str()
      ->check(CLI::IsMember({"text", "json"}));
  app.add_option("--log-level", options.log_level, "The least that is logged. Calls are info")
      ->capture_default_str()
      ->check(CLI::IsMember({"info", "warning", "error"}));
  AddSwitch(app, "--check-health", options.check_health,
            "Ask the server with these options for /healthz, and exit 0 if it is well");
}

std::string EnvironmentTwin(const std::string& flag) {
  std::string name = "TERRACED_";
  for (const char c : flag) name += c == '-' ? '_' : static_cast<char>(std::toupper(c));
  return name;
}

// Puts each variable whose flag is not among `words` before them, as that flag. Returns those
// flags. Left to CLI11, a value that fails its check would be ignored, from version 2.4 on.
std::vector<const CLI::Option*> AddEnvironment(const CLI::App& app,
                                               std::vector<std::string>& words) {
  std::vector<const CLI::Option*> added;
  for (const CLI::Option* option : app.get_options()) {
    const char* const value = std::getenv(option->get_envname().c_str());
    const std::string flag = option->get_name();
    const auto is_flag = [&](const std::string& word) {
      return word.substr(0, word.find('=')) == flag;
    };
    if (value == nullptr || std::any_of(words.begin(), words.end(), is_flag)) continue;
    if (*value != 0) {
      words.insert(words.begin(), flag + "=" + value);
      added.push_back(option);
    } else if (option->get_type_name() == "FILE") {
      // An empty variable otherwise counts as unset, which here would leave the server open.
      throw CLI::ValidationError(option->get_envname(), kNoFile);
    }
  }
  return added;
}

// "VARIABLE: " for each of `options` that `message` is about.
std::string VariablesIn(const std::string& message,
                        const std::vector<const CLI::Option*>& options) {
  std::string names;
  std::istringstream words(message);
  for (std::string word; words >> word;) {
    if (word.ends_with(':')) word.pop_back();
    for (const CLI::Option* option : options) {
      if (word == option->get_name()) names += option->get_envname() + ": ";
    }
  }
  return names;
}

}  // namespace

std::optional<int> ParseOptions(int argc, const char* const* argv, Options& options) {
  FitToMachine(WithinContainer(Hardware()), options);
  CLI::App app("Serves terrain over gRPC.", "terraced");
  app.set_version_flag("--version", "terraced " TERRACE_VERSION);
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  AddFlags(app, options);
  for (CLI::Option* option : app.get_options()) {
    if (option == app.get_help_ptr() || option == app.get_version_ptr()) continue;
    option->envname(EnvironmentTwin(option->get_lnames().front()));
  }
  std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  std::vector<const CLI::Option*> from_environment;
  try {
    from_environment = AddEnvironment(app, words);
    app.parse(std::vector(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) std::cerr << VariablesIn(error.what(), from_environment);
    return app.exit(error) == 0 ? 0 : kBadUsage;
  }
  if (options.max_backlog == 0) options.max_backlog = kBacklogPerWorker * options.workers;
  return std::nullopt;
}

}  // namespace terrace::server
