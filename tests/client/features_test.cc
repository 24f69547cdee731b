#include <gtest/gtest.h>

#include "client/client.h"
#include "core/terrace.h"
#include "tests/client/server_process.h"

namespace terrace::client {
namespace {

// The answer takes several messages.
TEST(QueryFeatures, GivesTheBitsOfTheCallInProcess) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  const GroundArea area{-5000, -6000, 7000, 5000};
  const Features features = Value(client.QueryFeatures({"3", "frontier"}, area));
  EXPECT_GT(features.roads.size(), 100);
  EXPECT_TRUE(features == Value(QueryFeatures(Value(PlanMap("3", "frontier")), area)));
  EXPECT_EQ(client.QueryFeatures({"3", "frontier"}).status(),
            QueryFeatures(Value(PlanMap("3", "frontier"))).status());
}

TEST(QueryFeatures, LookUpsOnItsRiversHaveTheFlowOfTheCallInProcess) {
  const ServerProcess server;
  const Client client = Value(Client::Create({.servers = {server.Address()}}));
  const Map map = Value(PlanMap("3", "riverland"));
  const Features features = Value(client.QueryFeatures({"3", "riverland"}));
  int flowing = 0;
  for (const RiverFeature& river : features.rivers) {
    const GroundPosition at[] = {{river.points[0].x, river.points[0].z}};
    const SurfaceSample sample = Value(client.QuerySurface({"3", "riverland"}, at)).at(0).value();
    const SurfacePoint own = Value(QuerySurface(map, at[0].x, at[0].z));
    EXPECT_EQ(sample.surface, own.face.Surface());
    EXPECT_EQ(sample.flow, own.flow);
    flowing += sample.flow != Vector() ? 1 : 0;
  }
  EXPECT_GT(flowing, 10);
}

}  // namespace
}  // namespace terrace::client
