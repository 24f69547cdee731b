// A thread with a completion queue, which carries the bytes of its share of the calls. A call stays
// on one loop, so it needs no lock.
//
// gRPC's callback API is not used, because its threads sleep for 100 ms after a quiet second.
#pragma once

#include <grpcpp/completion_queue.h>
#include <grpcpp/generic/async_generic_service.h>

#include <cstdint>
#include <memory>
#include <thread>
#include <unordered_map>

#include "server/engine/engine.h"
#include "server/rpc/unstable_grpc.h"

namespace terrace::server {

// What the server registers with gRPC, besides reflection.
struct Services {
  // Both in the order of Method.
  RawService terrain{
      "/terrace.v1.TerrainService/GenerateMap",   "/terrace.v1.TerrainService/ExploreWorld",
      "/terrace.v1.TerrainService/QuerySurface",  "/terrace.v1.TerrainService/QueryPlaces",
      "/terrace.v1.TerrainService/QueryFeatures", "/terrace.v1.TerrainService/ListPresets"};
  RawService health{"/grpc.health.v1.Health/Check", "/grpc.health.v1.Health/Watch"};
  grpc::AsyncGenericService unknown;  // Takes all other calls, so that they are logged too.
};

class Loop {
 public:
  Loop(Engine& engine, Services& services, std::unique_ptr<grpc::ServerCompletionQueue> queue);
  // The gRPC server must have been shut down.
  ~Loop();

  // The gRPC server must have been started.
  void Start();

 private:
  class Exchange;
  class Mailbox;

  void Run();
  void Accept(Method method);
  void ReadMail();

  Engine& engine_;
  Services& services_;
  const std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  const std::shared_ptr<Mailbox> mailbox_;
  std::unordered_map<uint64_t, std::unique_ptr<Exchange>> exchanges_;
  uint64_t last_id_ = 0;
  bool closing_ = false;
  std::thread thread_;
};

}  // namespace terrace::server
