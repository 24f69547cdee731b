// The start of a game server: it fetches a map, builds its collision world, seats the players and
// sends a bot from each spawn to the next. With a save file, a player also digs and fells a tree,
// and the next run starts from there.
// Usage: terrace-game-server HOST:PORT SEED [PRESET [SAVE_FILE]]

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <string>
#include <vector>

#include "terrace/client/client.h"
#include "terrace/client/explorer.h"
#include "terrace/client/mesh.h"
#include "terrace/client/navigation.h"
#include "terrace/client/world_edits.h"

namespace client = terrace::client;

// A server draws nothing, so it takes the light mesh for collision in place of the drawn one.
constexpr terrace::Parts kParts{.geometry = false, .colors = false, .collision = true};

int Fail(const absl::Status& status) {
  std::fprintf(stderr, "%s\n", status.ToString().c_str());
  return 1;
}

// Paths are found on the drawn ground, whose small faces can tell the gaps between trees.
absl::Status WalkBots(const client::Client& terrain, const client::MapRef& name,
                      const client::WorldEdits& edits) {
  const auto map = terrain.FetchMap({.map = name, .parts = {.colors = false}, .edits = &edits});
  if (!map.ok()) return map.status();
  auto navigator = client::MakeNavigator(*map);
  if (!navigator.ok()) return navigator.status();
  const std::vector<terrace::Spawn>& spawns = map->header.info.match->spawns;
  for (const terrace::Spawn& spawn : spawns) {
    const terrace::Vector& at = spawn.position;
    const auto route = navigator->FindPath(at, spawns[(spawn.player + 1) % spawns.size()].position);
    if (!route) return absl::NotFoundError("a spawn is cut off");
    std::printf("player %d starts at (%.1f, %.1f, %.1f), and walks %.1f m to the next\n",
                spawn.player, at.x, at.y, at.z, route->length);
  }
  return absl::OkStatus();
}

// An absolute level, unlike `raise: -1`, covers the earlier digs beneath it.
terrace::v1::Edit Dig(uint64_t id, const terrace::Place& place) {
  terrace::v1::Edit edit;
  edit.set_id(id);
  terrace::v1::Shape& shape = *edit.mutable_shape();
  shape.mutable_disc()->set_x(place.position.x);
  shape.mutable_disc()->set_z(place.position.z);
  shape.mutable_disc()->set_radius(3);
  shape.set_level(std::max(place.level - 1, 0));
  return edit;
}

terrace::v1::Edit Fell(uint64_t id, const client::Instance& tree) {
  terrace::v1::Edit edit;
  edit.set_id(id);
  edit.mutable_remove()->set_id(tree.id);
  edit.mutable_remove()->set_x(tree.position.x);
  edit.mutable_remove()->set_z(tree.position.z);
  return edit;
}

// One player digs at a free place, and a second fells a tree. Then the world is saved.
absl::Status Play(const client::Client& terrain, const client::MapRef& name,
                  const client::WorldEdits& edits, const client::FetchedMap& map,
                  const client::Instance& tree, const std::string& save_file) {
  const auto places = terrain.QueryPlaces(name, {.room = 4, .draw = edits.NextId()}, &edits);
  if (!places.ok()) return places.status();
  if (places->empty()) return absl::NotFoundError("there is no room to dig");
  const terrace::Vector at = places->front().position;

  auto world = client::Explorer::Open(
      terrain,
      {.map = name,
       .parts = kParts,
       .viewers = {{"ada", at.x, at.z, 150}, {"bo", tree.position.x, tree.position.z, 150}},
       .edits = &edits});
  if (!world.ok()) return world.status();
  absl::Status status = world->CatchUp().status();
  const client::HeldChunks before = world->Held();
  status.Update(world->AddEdit(Dig(world->Edits()->NextId(), places->front())));
  status.Update(world->AddEdit(Fell(world->Edits()->NextId(), tree)));
  if (!status.ok()) return status;

  // A game would Poll in each tick, and swap the bodies of these chunks within that tick.
  const auto changes = world->CatchUp();
  if (!changes.ok()) return changes.status();
  if (!changes->refused.empty()) return changes->refused.front().status;
  uint64_t hash = map.totals.content_hash;
  for (const auto& chunk : changes->added) {
    hash += ContentHash(*chunk, kParts) - ContentHash(*before.at(chunk->coord), kParts);
  }
  std::printf("dug at (%.1f, %.1f) from %.1f m down to %.1f m\n", at.x, at.z, at.y,
              world->Ground().At(at.x, at.z).value().height);
  std::printf("felled %s at (%.1f, %.1f)\n", tree.type.c_str(), tree.position.x, tree.position.z);

  if (status = world->Edits()->Save(save_file); !status.ok()) return status;
  std::printf("%zu chunks changed; saved %zu edits: world hash %016" PRIx64 "\n",
              changes->added.size(), world->Edits()->Set().Count(), hash);
  return absl::OkStatus();
}

int main(int argc, char** argv) {
  if (argc < 3) return Fail(absl::InvalidArgumentError("give HOST:PORT SEED [PRESET [SAVE_FILE]]"));
  const auto terrain = client::Client::Create({.servers = {argv[1]}});
  if (!terrain.ok()) return Fail(terrain.status());

  const client::MapRef name{.seed = argv[2], .preset = argc > 3 ? argv[3] : "arena"};
  const std::string save_file = argc > 4 ? argv[4] : "";
  auto edits =
      save_file.empty() ? client::WorldEdits::For(name) : client::WorldEdits::Load(name, save_file);
  if (absl::IsNotFound(edits.status())) edits = client::WorldEdits::For(name);
  if (!edits.ok()) return Fail(edits.status());
  const auto map = terrain->FetchMap({.map = name, .parts = kParts, .edits = &*edits});
  if (!map.ok()) return Fail(map.status());
  const terrace::MapInfo& info = map->header.info;

  std::vector<client::CollisionMesh> bodies;  // These go to the physics engine.
  std::vector<client::Instance> obstacles;
  for (const terrace::Chunk& chunk : map->chunks) {
    bodies.push_back(client::MakeCollisionMesh(info, chunk));
    for (const client::Instance& object : client::MakeInstances(info, chunk)) {
      if (object.radius > 0) obstacles.push_back(object);
    }
  }
  std::printf("map %s: %zu bodies, %zu obstacles\n", map->header.map_id.c_str(), bodies.size(),
              obstacles.size());
  if (const absl::Status status = info.match ? WalkBots(*terrain, name, *edits) : absl::OkStatus();
      !status.ok()) {
    return Fail(status);
  }
  if (save_file.empty()) return 0;

  std::printf("loaded %zu edits: world hash %016" PRIx64 "\n", edits->Set().Count(),
              map->totals.content_hash);
  const auto tree = std::find_if(obstacles.begin(), obstacles.end(), [](const auto& object) {
    return object.type.starts_with("oak") || object.type.starts_with("pine");
  });
  if (tree == obstacles.end()) return Fail(absl::NotFoundError("the map has no oak or pine"));
  const absl::Status played = Play(*terrain, name, *edits, *map, *tree, save_file);
  return played.ok() ? 0 : Fail(played);
}
