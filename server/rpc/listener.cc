#include "server/rpc/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <string>
#include <system_error>
#include <utility>

#include "server/os/linux.h"

namespace terrace::server {
namespace {

// Kept for health checks, scrapes and the file of tokens.
constexpr int kSpareDescriptors = 64;

in_port_t& PortOf(sockaddr* address) {
  return address->sa_family == AF_INET6 ? reinterpret_cast<sockaddr_in6*>(address)->sin6_port
                                        : reinterpret_cast<sockaddr_in*>(address)->sin_port;
}

// Returns a listening socket and updates `address` with its port, or returns -1 and sets errno.
int Listen(addrinfo& address) {
  const int listening = OpenSocket(address.ai_family);
  if (listening < 0) return -1;
  const int on = 1;
  const int off = 0;
  // Not SO_REUSEPORT, with which a second server would silently share the port.
  setsockopt(listening, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  setsockopt(listening, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);  // Connections inherit it.
  if (address.ai_family == AF_INET6) {
    setsockopt(listening, IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off);
  }
  if (bind(listening, address.ai_addr, address.ai_addrlen) == 0 &&
      listen(listening, SOMAXCONN) == 0 &&
      getsockname(listening, address.ai_addr, &address.ai_addrlen) == 0) {
    return listening;
  }
  const int error = errno;
  close(listening);
  errno = error;
  return -1;
}

// Takes all the descriptors that the process may have, and returns how many that is.
int RaiseDescriptorLimit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit raised{limit.rlim_max, limit.rlim_max};
  if (setrlimit(RLIMIT_NOFILE, &raised) == 0) limit = raised;
  return static_cast<int>(std::min<rlim_t>(limit.rlim_cur, 1 << 30));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(const Address& address) {
  const auto fail = [&address](const std::string& reason) {
    return absl::UnavailableError("cannot listen on " + address.Text() + " (" + reason +
                                  "); choose another address with --listen");
  };
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(address.host.c_str(), "0", &hints, &found); error != 0) {
    return fail(gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);

  std::unique_ptr<Listener> self(new Listener);
  self->port_ = address.port;
  std::vector<std::string> tried;
  int error = 0;
  for (addrinfo* next = found; next != nullptr && error != EADDRINUSE; next = next->ai_next) {
    std::string bytes(reinterpret_cast<const char*>(next->ai_addr), next->ai_addrlen);
    if (std::find(tried.begin(), tried.end(), bytes) != tried.end()) continue;
    tried.push_back(std::move(bytes));
    PortOf(next->ai_addr) = htons(self->port_);
    if (const int listening = Listen(*next); listening >= 0) {
      self->sockets_.push_back(listening);
      self->port_ = ntohs(PortOf(next->ai_addr));
    } else {
      error = errno;  // A name may have an IPv6 address on a machine with no IPv6.
    }
  }
  if (self->sockets_.empty() || error == EADDRINUSE) {
    return fail(std::generic_category().message(error));
  }
  if (pipe(self->stop_) != 0) return fail(std::generic_category().message(errno));
  return self;
}

Listener::~Listener() {
  if (stop_[1] >= 0) close(stop_[1]);
  if (thread_.joinable()) thread_.join();
  for (const int listening : sockets_) close(listening);
  if (stop_[0] >= 0) close(stop_[0]);
}

void Listener::Start(int max_connections, std::function<void(int)> accepted,
                     std::function<void()> refused) {
  // A new descriptor is always the lowest that is free, so its number says how many are open.
  const int lowest = dup(stop_[0]);
  close(lowest);
  const int descriptors = RaiseDescriptorLimit();
  const int ceiling = std::min(lowest + max_connections,
                               descriptors - std::min(kSpareDescriptors, descriptors / 4));

  thread_ = std::thread([this, ceiling, take = std::move(accepted), refuse = std::move(refused)] {
    std::vector<pollfd> watched = {{stop_[0], POLLIN}};
    for (const int listening : sockets_) watched.push_back({listening, POLLIN});
    while (poll(watched.data(), watched.size(), -1) < 0 || watched[0].revents == 0) {
      for (const int listening : sockets_) {
        const int connection = AcceptConnection(listening);
        if (connection >= ceiling) {
          close(connection);
          refuse();
        } else if (connection >= 0) {
          take(connection);
        } else if (errno != EAGAIN && errno != ECONNABORTED) {
          // Out of descriptors or memory. The caller stays queued, so trying at once would spin.
          std::this_thread::sleep_for(std::chrono::milliseconds(20));
        }
      }
    }
  });
}

}  // namespace terrace::server
