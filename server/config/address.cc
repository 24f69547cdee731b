#include <arpa/inet.h>

#include <algorithm>
#include <charconv>
#include <string_view>

#include "absl/strings/ascii.h"
#include "server/config/options.h"

namespace terrace::server {
namespace {

std::optional<std::array<uint8_t, 16>> ParseIp(const std::string& host) {
  const std::string v6 = host.find(':') == std::string::npos ? "::ffff:" + host : host;
  std::array<uint8_t, 16> bytes{};
  if (host.find_first_of(":.") == std::string::npos ||
      inet_pton(AF_INET6, v6.c_str(), bytes.data()) != 1) {
    return std::nullopt;
  }
  return bytes;
}

}  // namespace

std::optional<Address> Address::Parse(const std::string& text) {
  const size_t colon = text.rfind(':');
  if (colon == std::string::npos || colon == 0) return std::nullopt;
  Address address{text.substr(0, colon)};
  if (address.host.size() > 2 && address.host.front() == '[' && address.host.back() == ']') {
    address.host = address.host.substr(1, address.host.size() - 2);
  } else if (address.host.find_first_of("[]:/") != std::string::npos) {
    return std::nullopt;
  }
  const char* end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data() + colon + 1, end, address.port);
  if (error != std::errc() || rest != end || address.port < 0 || address.port > 65535) {
    return std::nullopt;
  }
  return address;
}

std::optional<std::string> ParseOrigin(const std::string& text) {
  std::string origin = absl::AsciiStrToLower(text);
  if (origin.ends_with('/')) origin.pop_back();
  const size_t split = origin.find("://");
  if (split == std::string::npos || split == 0 || split + 3 == origin.size()) return std::nullopt;
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || std::string_view("+-._:[]").find(c) != std::string_view::npos;
  };
  if (!std::ranges::all_of(origin.substr(0, split) + origin.substr(split + 3), is_plain))
    return std::nullopt;
  if ((origin.starts_with("http:") && origin.ends_with(":80")) ||
      (origin.starts_with("https:") && origin.ends_with(":443"))) {
    origin.resize(origin.rfind(':'));
  }
  return origin;
}

std::string Address::Text() const {
  const bool bracket = host.find(':') != std::string::npos;
  return (bracket ? "[" + host + "]" : host) + ":" + std::to_string(port);
}

bool Address::Loopback() const {
  in_addr v4{};
  if (inet_pton(AF_INET, host.c_str(), &v4) == 1) return ntohl(v4.s_addr) >> 24 == 127;
  in6_addr v6{};
  if (inet_pton(AF_INET6, host.c_str(), &v6) == 1) return IN6_IS_ADDR_LOOPBACK(&v6);
  return host == "localhost";
}

std::optional<Network> Network::Parse(const std::string& text) {
  const size_t slash = text.find('/');
  const auto address = ParseIp(text.substr(0, slash));
  if (!address) return std::nullopt;
  if (slash == std::string::npos) return Network{*address};
  const int width = text.find(':') == std::string::npos ? 32 : 128;
  int bits = 0;
  const char* end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data() + slash + 1, end, bits);
  if (error != std::errc() || rest != end || bits < 0 || bits > width) return std::nullopt;
  return Network{*address, 128 - width + bits};
}

bool Network::Contains(const std::string& host) const {
  const auto other = ParseIp(host);
  if (!other) return false;
  for (int bit = 0; bit < prefix_bits; ++bit) {
    if (((address[bit / 8] ^ (*other)[bit / 8]) & (0x80 >> bit % 8)) != 0) return false;
  }
  return true;
}

bool IsIpAddress(const std::string& host) { return ParseIp(host).has_value(); }

}  // namespace terrace::server
