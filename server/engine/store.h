// Hands out plans and encoded chunks: from the cache, from work that another caller has ordered, or
// from new work on the pool. Each is built once however many ask for it meanwhile, and work stops
// when its last claim is dropped. Safe to call from any thread.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "absl/status/status.h"
#include "core/base/mutex.h"
#include "core/codec/chunk_codec.h"
#include "core/drafting/shape_load.h"
#include "core/generator.h"
#include "server/cache/cache.h"
#include "server/engine/call_edits.h"
#include "server/pool/pool.h"
#include "server/telemetry/metrics.h"

namespace terrace::server {

// A checked map, and the form in which a caller wants its chunks.
struct Source {
  std::string map_id;
  uint64_t seed = 0;
  Settings settings;
  Parts parts;
  Encoding encoding = Encoding::kPlain;
  // Serialises the first message of a stream.
  std::function<std::string(const MapInfo&)> header;
  size_t bytes = 0;  // About all the memory that it holds.
  ShapeLoad shapes;
};

// A plan with its header message, or a chunk's message, or why there is none.
struct Product {
  absl::Status status;
  std::shared_ptr<const Plan> plan;
  std::string message;
  Totals totals;
  size_t bytes = 0;  // All the memory that it holds.
};

// Called on a worker when a claim becomes ready. A last call may follow the claim's end.
using Waker = std::shared_ptr<const std::function<void()>>;

class Claim;

class Store {
 public:
  // Plans and searches that cost more chunks than this run on threads of their own, or they would
  // hold up every other call for as long as they take.
  static constexpr int64_t kLongPlanCost = 512;
  // What the first chunk of an area adds, where regions have to be planned.
  static constexpr int64_t kColdRegionCost = 256;

  Store(int workers, size_t cache_bytes, Metrics& metrics);

  // The chunks that could be built in the time that planning takes.
  static int64_t PlanCost(const Source& source);
  // What planning regions adds to each chunk, over a large area. 0 if the map has none.
  static int64_t RegionCost(const Source& source);
  // Of one chunk of this source, where a plain one costs 1.
  static int64_t ChunkCost(const Source& source);
  // The same, with the shapes that reach the chunk.
  static int64_t ChunkCost(const Source& source, ChunkKey chunk) {
    return ChunkCost(source) + (chunk.lod == 0 ? source.shapes.ExtraCost(chunk.at) : 1);
  }
  // About the most memory that planning takes. The plan then keeps a part of it.
  static int64_t PlanningBytes(const Source& source);
  int Planners() const { return planner_count_; }

  // Whether it is cached or ordered, so that asking for it adds no work.
  bool HasPlan(const Source& source) const;
  // What asking for these chunks would add: the cost of those that are neither cached nor ordered.
  int64_t MissingCost(const Source& source, std::span<const ChunkCoord> chunks,
                      const CallEdits* edits = nullptr, int lod = 0) const;

  // `cost_to_follow` counts towards the backlog until the plan is made.
  Claim ClaimPlan(const std::shared_ptr<const Source>& source, int64_t cost_to_follow,
                  const Waker& waker, Lane lane = Lane::kExpress);

  // Returns a claim for each of about a block's worth of distinct chunks. The missing ones are
  // built as one job, with the edits as they are now.
  std::vector<Claim> ClaimChunks(const Source& source, const std::shared_ptr<const Plan>& plan,
                                 std::span<const ChunkCoord> chunks, Lane lane, const Waker& waker,
                                 const CallEdits* edits = nullptr, int lod = 0);

  Pool& Workers() { return workers_; }
  // Only for the job that this thread of Workers() is running.
  ChunkBuilder& Builder(int worker) { return builders_[worker]; }
  // Where a job runs that cannot be split.
  Pool& PoolFor(int64_t cost) { return cost > kLongPlanCost ? planners_ : workers_; }
  // Where regions are planned that nobody waits for yet.
  Pool& Scouts() { return scouts_; }
  StoreStats Stats() const;

 private:
  friend class Claim;

  struct Key {
    std::array<char, 32> map_id{};
    ChunkCoord at;
    uint32_t form = 0;   // Plan or chunk, parts, encoding and lod.
    EditDigest edits{};  // Of those that reach the chunk, so every world shares the other chunks.

    bool operator==(const Key&) const = default;
  };
  struct KeyHash {
    size_t operator()(const Key& key) const;
  };
  struct Batch;
  struct Order;
  using Orders = std::vector<std::shared_ptr<Order>>;

  static Key PlanKey(const Source& source);
  static Key KeyOf(const Source& source, ChunkKey chunk, const ChunkEdits& edits);

  bool Has(const Key& key) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Adds to `fresh` if the product is neither cached nor ordered.
  Claim Find(const Key& key, const Waker& waker, Orders& fresh)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Submit(Pool& pool, Lane lane, int64_t cost, const Orders& orders, Pool::Job job)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Drop(Order& order, const Waker& waker);

  void BuildPlan(const Source& source, const std::shared_ptr<Order>& order);
  void BuildChunks(const Plan& plan, Parts parts, Encoding encoding, int lod, Lane lane,
                   Orders orders, int worker);
  // Moves a rectangle of the orders that are still wanted out of `orders`, in building order.
  Orders StartRectangle(Orders& orders);
  // Whether any of the orders has a claim. If none has, all are withdrawn.
  bool StillWanted(std::span<const std::shared_ptr<Order>> orders);
  // Adds those who wait for it to `waiting`.
  void Deliver(Order& order, Product product, std::vector<Waker>& waiting);

  Metrics& metrics_;
  const int planner_count_;
  std::vector<ChunkBuilder> builders_;  // One per worker, and one for the spare.

  mutable Mutex mutex_;
  Cache<Key, std::shared_ptr<const Product>, KeyHash> cache_ ABSL_GUARDED_BY(mutex_);
  // Orders that are neither delivered nor withdrawn. Each has a claim, or has started.
  std::unordered_map<Key, std::shared_ptr<Order>, KeyHash> orders_ ABSL_GUARDED_BY(mutex_);
  StoreStats stats_ ABSL_GUARDED_BY(mutex_);

  // Last, so that jobs end before what they use.
  Pool workers_;
  Pool planners_;
  Pool scouts_;
};

// One caller's interest in one product, which it keeps in memory. It belongs to one thread at a
// time, and must end before the store does.
class Claim {
 public:
  Claim() = default;
  Claim(Claim&& other) noexcept { *this = std::move(other); }
  Claim& operator=(Claim&& other) noexcept;
  ~Claim();

  // Null until it is ready.
  const std::shared_ptr<const Product>& Get();
  bool Cached() const { return cached_; }
  // The same for all claims that wait for one product. Null once Get has given it.
  const void* Awaited() const { return order_.get(); }

 private:
  friend class Store;

  std::shared_ptr<const Product> product_;
  bool cached_ = false;
  // Set while it waits.
  Store* store_ = nullptr;
  std::shared_ptr<Store::Order> order_;
  Waker waker_;
};

}  // namespace terrace::server
