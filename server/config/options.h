// What an operator can set. Each field is the flag of the same name; `terraced --help` and
// docs/operations.md describe them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace terrace::server {

struct Address {
  std::string host;  // Without brackets.
  int port = 0;

  // Reads HOST:PORT or [IPV6]:PORT.
  static std::optional<Address> Parse(const std::string& text);
  std::string Text() const;
  bool Loopback() const;
};

// A range of IP addresses. IPv4 is held in its IPv6 form, as a socket on [::] reports it.
struct Network {
  std::array<uint8_t, 16> address{};
  int prefix_bits = 128;

  // Reads ADDRESS or ADDRESS/BITS.
  static std::optional<Network> Parse(const std::string& text);
  // False if `host` is not an IP address.
  bool Contains(const std::string& host) const;
};

bool IsIpAddress(const std::string& host);

// Reads SCHEME://HOST[:PORT], and gives it as a browser would send it.
std::optional<std::string> ParseOrigin(const std::string& text);

struct Options {
  Address listen{"127.0.0.1", 50051};
  Address http{"127.0.0.1", 9464};
  std::optional<Address> web;
  bool viewer = false;

  int workers = 1;
  int network_threads = 1;
  int64_t cache_mb = 512;
  int64_t stream_mb = 512;
  int max_connections = 8192;
  int max_streams = 1024;
  int64_t max_backlog = 1024;  // Chunks.
  int64_t max_map_chunks = 65536;
  double stall_seconds = 30;
  double drain_delay_seconds = 0;
  double drain_seconds = 20;

  std::string tls_cert;
  std::string tls_key;
  std::string tls_client_ca;
  std::string tokens;
  double token_rate = 0;  // Calls a second. 0 is no limit.
  std::vector<Network> trusted_proxies;
  std::vector<std::string> allow_origin;  // As browsers send them, or "*".

  std::string log_format = "text";
  std::string log_level = "info";
  bool check_health = false;
};

// Reads flags and their environment twins. Returns an exit status if the program should end now,
// having printed the help, the version or what was wrong.
std::optional<int> ParseOptions(int argc, const char* const* argv, Options& options);

}  // namespace terrace::server
