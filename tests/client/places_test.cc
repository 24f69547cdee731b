#include <gtest/gtest.h>

#include <future>

#include "client/client.h"
#include "core/terrace.h"
#include "tests/client/server_process.h"

namespace terrace::client {
namespace {

TEST(QueryPlaces, GivesTheBitsOfTheCallInProcessAndTheHeightsOfQuerySurface) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  const PlacesRequest request{GroundArea{-150, -90, 110, 170}, 30, 1.5, ~uint64_t{0}};
  for (const char* preset : {"island", "arena", "endless"}) {
    const MapRef map{"3", preset};
    const std::vector<Place> places = Value(client.QueryPlaces(map, request));
    ASSERT_EQ(places.size(), 30) << preset;
    EXPECT_EQ(places, Value(QueryPlaces(Value(PlanMap(map.seed, preset)), request))) << preset;
    const GroundPosition at[] = {{places[0].position.x, places[0].position.z}};
    EXPECT_EQ(Value(client.QuerySurface(map, at)).at(0).value().height, places[0].position.y);
  }
  EXPECT_EQ(client.QueryPlaces({"3"}, {.count = -1}).status(),
            QueryPlaces(Value(PlanMap("3")), {.count = -1}).status());
}

TEST(QueryPlaces, IsRetriedUntilTheServerIsBack) {
  ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}, .retries = 20}));
  const auto ask = [&] { return Value(client.QueryPlaces({"3"}, {.count = 5})); };
  const std::vector<Place> before = ask();
  server.Stop();
  std::future<std::vector<Place>> after = std::async(std::launch::async, ask);
  ASSERT_EQ(after.wait_for(std::chrono::milliseconds(200)), std::future_status::timeout);
  server.Start();
  EXPECT_EQ(after.get(), before);
}

}  // namespace
}  // namespace terrace::client
