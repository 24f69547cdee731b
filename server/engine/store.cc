#include "server/engine/store.h"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <exception>
#include <iterator>
#include <string_view>
#include <utility>

#include "server/engine/wire.h"

namespace terrace::server {
namespace {

// A product's share of the cache's tables and of the keys that it remembers.
constexpr size_t kBookkeepingBytes = 512;
// Planning visits about this many points in the time that one chunk takes.
constexpr int64_t kPlanningPointsPerChunk = 250;
// Per point. A match or navigation needs every finished chunk of the map and a mesh over them.
constexpr int64_t kNavigationBytes = 384;
constexpr int64_t kDirectLayoutBytes = 48;

constexpr int64_t kCollisionCost = 5;
// See RegionCost.
constexpr int64_t kFeatureCost = 3;
constexpr int64_t kTrailCost = 16;

// A match is planned with navigation whether or not the caller wants it.
bool Navigable(const Source& source) {
  return source.parts.navigation || source.settings.match.players > 0;
}

void WakeAll(std::vector<Waker>& waiting) {
  std::sort(waiting.begin(), waiting.end());
  waiting.erase(std::unique(waiting.begin(), waiting.end()), waiting.end());
  for (const Waker& waker : waiting) (*waker)();
  waiting.clear();
}

absl::Status Crashed(const std::exception& error) {
  return absl::InternalError(std::string("generation failed: ") + error.what());
}

std::vector<ChunkEdits> EditsOf(std::span<const ChunkCoord> chunks, int lod,
                                const CallEdits* edits) {
  std::vector<ChunkEdits> each(chunks.size());
  for (size_t i = 0; edits != nullptr && i < chunks.size(); ++i) {
    each[i] = edits->Reaching({chunks[i], lod});
  }
  return each;
}

}  // namespace

// The orders of one job.
struct Store::Batch {
  Pool* const pool;
  const Pool::Ticket ticket;
  // Orders that were not withdrawn before they started.
  size_t wanted ABSL_GUARDED_BY(&Store::mutex_) = 0;
};

struct Store::Order {
  // These two are set before it is submitted, and never change.
  Key key;
  EditList edits;

  std::shared_ptr<Batch> batch ABSL_GUARDED_BY(&Store::mutex_);
  std::vector<Waker> claims ABSL_GUARDED_BY(&Store::mutex_);
  bool started ABSL_GUARDED_BY(&Store::mutex_) = false;
  bool withdrawn ABSL_GUARDED_BY(&Store::mutex_) = false;
  std::shared_ptr<const Product> product;  // May be read with no lock once `delivered` is set.
  std::atomic<bool> delivered = false;
};

size_t Store::KeyHash::operator()(const Key& key) const {
  static_assert(std::has_unique_object_representations_v<Key>);
  return std::hash<std::string_view>()({reinterpret_cast<const char*>(&key), sizeof key});
}

Store::Key Store::PlanKey(const Source& source) {
  Key key;
  source.map_id.copy(key.map_id.data(), key.map_id.size());
  key.form = Navigable(source) ? 1 : 0;
  return key;
}

Store::Key Store::KeyOf(const Source& source, ChunkKey chunk, const ChunkEdits& edits) {
  Key key = PlanKey(source);
  key.at = chunk.at;
  key.edits = edits.key;
  key.form = 1 + chunk.lod;  // Shifted up below, clear of the forms of plans.
  const Parts& parts = source.parts;
  for (const bool flag : {parts.geometry, parts.colors, parts.placements, parts.navigation,
                          parts.collision, source.encoding == Encoding::kCompact}) {
    key.form = key.form << 1 | (flag ? 1 : 0);
  }
  return key;
}

Store::Store(int workers, size_t cache_bytes, Metrics& metrics)
    : metrics_(metrics),
      planner_count_(std::max(1, workers / 2)),
      builders_(workers + 1),
      cache_(cache_bytes),
      workers_(workers, /*spare=*/true),
      planners_(planner_count_),
      scouts_(planner_count_) {}

int64_t Store::PlanCost(const Source& source) {
  return 1 + source.shapes.DraftingCost() +
         PlanningPoints(source.settings, source.parts.navigation) / kPlanningPointsPerChunk;
}

int64_t Store::RegionCost(const Source& source) {
  const Settings& settings = source.settings;
  const bool trails = settings.ramps.connect;
  if (trails && PlanningPoints(settings, false) > 0) return 0;
  return (settings.HasFeatures() ? kFeatureCost : 0) + (trails ? kTrailCost : 0);
}

int64_t Store::ChunkCost(const Source& source) {
  return (source.encoding == Encoding::kCompact ? 2 : 1) +
         (source.parts.collision ? kCollisionCost : 0) + RegionCost(source);
}

int64_t Store::PlanningBytes(const Source& source) {
  return PlanningPoints(source.settings, source.parts.navigation) *
         (Navigable(source) || source.settings.ramps.connect ? kNavigationBytes
                                                             : kDirectLayoutBytes);
}

bool Store::Has(const Key& key) const { return cache_.Contains(key) || orders_.contains(key); }

bool Store::HasPlan(const Source& source) const {
  const Key key = PlanKey(source);
  const MutexLock lock(mutex_);
  return Has(key);
}

int64_t Store::MissingCost(const Source& source, std::span<const ChunkCoord> chunks,
                           const CallEdits* edits, int lod) const {
  const std::vector<ChunkEdits> reaching = EditsOf(chunks, lod, edits);
  int64_t cost = 0;
  const MutexLock lock(mutex_);
  for (size_t i = 0; i < chunks.size(); ++i) {
    if (Has(KeyOf(source, {chunks[i], lod}, reaching[i]))) continue;
    cost += ChunkCost(source, {chunks[i], lod}) + reaching[i].cost;
  }
  return cost;
}

StoreStats Store::Stats() const {
  const MutexLock lock(mutex_);
  StoreStats stats = stats_;
  stats.cache = cache_.Stats();
  stats.workers = workers_.Load();
  stats.planners = planners_.Load();
  stats.scouts = scouts_.Load();
  return stats;
}

Claim Store::ClaimPlan(const std::shared_ptr<const Source>& source, int64_t cost_to_follow,
                       const Waker& waker, Lane lane) {
  const int64_t cost = PlanCost(*source);
  Orders fresh;
  const MutexLock lock(mutex_);
  Claim claim = Find(PlanKey(*source), waker, fresh);
  if (!fresh.empty()) {
    Submit(PoolFor(cost), lane, cost + cost_to_follow, fresh,
           [this, source, order = fresh[0]](int) { BuildPlan(*source, order); });
  }
  return claim;
}

std::vector<Claim> Store::ClaimChunks(const Source& source, const std::shared_ptr<const Plan>& plan,
                                      std::span<const ChunkCoord> chunks, Lane lane,
                                      const Waker& waker, const CallEdits* edits, int lod) {
  std::vector<ChunkEdits> reaching = EditsOf(chunks, lod, edits);
  std::vector<Claim> claims;
  claims.reserve(chunks.size());
  const bool cold = lod == 0 && std::ranges::any_of(chunks, [&](ChunkCoord at) {
                      return !HasRegions(*plan, {at, at});
                    });
  if (cold) lane = std::max(lane, Lane::kOpening);
  Orders fresh;
  const MutexLock lock(mutex_);
  size_t hits = 0;
  int64_t cost = cold ? kColdRegionCost : 0;
  for (size_t i = 0; i < chunks.size(); ++i) {
    const size_t ordered = fresh.size();
    claims.push_back(Find(KeyOf(source, {chunks[i], lod}, reaching[i]), waker, fresh));
    hits += claims.back().Cached() ? 1 : 0;
    if (fresh.size() == ordered) continue;
    cost += ChunkCost(source, {chunks[i], lod}) + reaching[i].cost;
    fresh.back()->edits = std::move(reaching[i].list);
  }
  stats_.hits += hits;
  stats_.misses += fresh.size();
  stats_.joins += chunks.size() - hits - fresh.size();
  if (!fresh.empty()) {
    Submit(workers_, lane, cost, fresh,
           [this, plan, parts = source.parts, encoding = source.encoding, lod, lane,
            fresh](int worker) mutable {
             BuildChunks(*plan, parts, encoding, lod, lane, std::move(fresh), worker);
           });
  }
  return claims;
}

Claim Store::Find(const Key& key, const Waker& waker, Orders& fresh) {
  Claim claim;
  if (const auto* product = cache_.Find(key)) {
    claim.product_ = *product;
    claim.cached_ = true;
    return claim;
  }
  std::shared_ptr<Order>& order = orders_[key];
  if (!order) {
    order = fresh.emplace_back(std::make_shared<Order>());
    order->key = key;
  }
  assert(!order->withdrawn && !order->delivered);
  order->claims.push_back(waker);
  claim.store_ = this;
  claim.order_ = order;
  claim.waker_ = waker;
  return claim;
}

void Store::Submit(Pool& pool, Lane lane, int64_t cost, const Orders& orders, Pool::Job job) {
  const auto batch =
      std::make_shared<Batch>(Batch{&pool, pool.Submit(lane, cost, std::move(job)), orders.size()});
  for (const auto& order : orders) order->batch = batch;
}

void Store::Drop(Order& order, const Waker& waker) {
  const MutexLock lock(mutex_);
  if (order.delivered) return;
  const auto claim = std::find(order.claims.begin(), order.claims.end(), waker);
  assert(claim != order.claims.end() && !order.withdrawn);
  order.claims.erase(claim);
  if (!order.claims.empty() || order.started) return;
  order.withdrawn = true;
  orders_.erase(order.key);
  assert(order.batch->wanted > 0);
  if (--order.batch->wanted == 0) order.batch->pool->Cancel(order.batch->ticket);
}

bool Store::StillWanted(std::span<const std::shared_ptr<Order>> orders) {
  const MutexLock lock(mutex_);
  for (const auto& order : orders) {
    if (!order->claims.empty()) return true;
  }
  for (const auto& order : orders) {
    if (!std::exchange(order->withdrawn, true)) orders_.erase(order->key);
  }
  return false;
}

void Store::Deliver(Order& order, Product product, std::vector<Waker>& waiting) {
  product.bytes = kBookkeepingBytes + product.message.capacity() +
                  (product.plan ? PlanBytes(*product.plan) : 0);
  const auto shared = std::make_shared<const Product>(std::move(product));
  std::vector<Waker> claims;
  {
    const MutexLock lock(mutex_);
    if (order.withdrawn) return;
    assert(order.started && !order.delivered);
    // A match that cannot be met never will be, so that answer is worth keeping too.
    if (shared->status.ok() || absl::IsFailedPrecondition(shared->status)) {
      cache_.Insert(order.key, shared, shared->bytes);
      ++(shared->totals.chunks > 0 ? stats_.chunks_generated : stats_.plans_generated);
      stats_.edited_chunks_generated += order.edits.empty() ? 0 : 1;
    }
    order.product = shared;
    order.delivered = true;
    claims.swap(order.claims);
    orders_.erase(order.key);
  }
  waiting.insert(waiting.end(), claims.begin(), claims.end());
}

void Store::BuildPlan(const Source& source, const std::shared_ptr<Order>& order) {
  {
    const MutexLock lock(mutex_);
    if (order->withdrawn) return;
    order->started = true;
  }
  const Clock::time_point start = Clock::now();
  Product product;
  try {
    const PlanOptions options{source.parts.navigation, [&] { return !StillWanted({&order, 1}); }};
    auto plan = MakePlan(source.seed, source.settings, options);
    product.status = plan.status();
    if (plan.ok()) {
      product.plan = *std::move(plan);
      product.message = source.header(Describe(*product.plan));
    }
  } catch (const std::exception& error) {
    product.status = Crashed(error);
  }
  metrics_.CountPlan(SecondsSince(start));
  std::vector<Waker> waiting;
  Deliver(*order, std::move(product), waiting);
  WakeAll(waiting);
}

Store::Orders Store::StartRectangle(Orders& orders) {
  const MutexLock lock(mutex_);
  std::erase_if(orders, [](const auto& order) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    return order->withdrawn;  // Clang does not see that the lock is held in here.
  });
  if (orders.empty()) return {};
  const auto find = [&](int32_t x, int32_t z) {
    return std::find_if(orders.begin(), orders.end(), [&](const auto& order) {
      return order->key.at == ChunkCoord{x, z};
    });
  };
  // Chunks that no edit reaches are shared with every world, so no edit comes near their builds.
  const bool edited = !orders[0]->edits.empty();
  const auto full = [&](const ChunkRect& area) {
    return std::count_if(orders.begin(), orders.end(), [&](const auto& order) {
             return area.Contains(order->key.at) && order->edits.empty() != edited;
           }) == area.Count();
  };

  // Grows around the first order, which is the one that its caller will send first.
  ChunkRect area{orders[0]->key.at, orders[0]->key.at};
  for (bool grew = true; grew;) {
    grew = false;
    for (const auto& [edge, step] :
         {std::pair{&area.max.x, 1}, {&area.max.z, 1}, {&area.min.x, -1}, {&area.min.z, -1}}) {
      *edge += step;
      if (full(area)) {
        grew = true;
      } else {
        *edge -= step;
      }
    }
  }

  Orders started;
  for (int32_t z = area.min.z; z <= area.max.z; ++z) {
    for (int32_t x = area.min.x; x <= area.max.x; ++x) {
      const auto order = find(x, z);
      started.push_back(*order);
      started.back()->started = true;
      orders.erase(order);
    }
  }
  return started;
}

void Store::BuildChunks(const Plan& plan, Parts parts, Encoding encoding, int lod, Lane lane,
                        Orders orders, int worker) {
  for (Orders started; !(started = StartRectangle(orders)).empty();) {
    const ChunkRect area{started.front()->key.at, started.back()->key.at};
    EditList edits;
    for (const auto& order : started) {
      EditList joined;
      std::set_union(edits.begin(), edits.end(), order->edits.begin(), order->edits.end(),
                     std::back_inserter(joined),
                     [](const EditPtr& a, const EditPtr& b) { return a->id < b->id; });
      edits = std::move(joined);
    }
    std::span<std::shared_ptr<Order>> left = started;
    double encode_seconds = 0;
    std::vector<Waker> waiting;
    const auto deliver = [&](const Chunk& chunk) {
      assert(!left.empty() && left.front()->key.at == chunk.coord);
      const Clock::time_point start = Clock::now();
      EncodedChunk encoded = EncodeChunk(chunk, parts, encoding);
      AppendEditIds(left.front()->edits, encoded.message);
      encode_seconds += SecondsSince(start);
      Deliver(*left.front(), {.message = std::move(encoded.message), .totals = encoded.totals},
              waiting);
      // Waking a network thread, and through it the caller, costs as much as building a chunk. So
      // only the start of a call is announced at once, and the rest when the block is done.
      if (lane != Lane::kBulk && left.size() == started.size()) WakeAll(waiting);
      left.front() = nullptr;
      left = left.subspan(1);
      return StillWanted(left);
    };
    try {
      if (lod == 0 && !HasRegions(plan, area)) {
        const Clock::time_point start = Clock::now();
        PlanRegions(plan, area);
        metrics_.CountRegions(SecondsSince(start), /*awaited=*/true);
      }
      const StageTimes times =
          builders_[worker].Build(plan, area, edits, {lod, parts.collision}, deliver);
      metrics_.CountBuild(times, encode_seconds);
    } catch (const std::exception& error) {
      for (const auto& order : left) Deliver(*order, {Crashed(error)}, waiting);
    }
    WakeAll(waiting);
  }
}

Claim& Claim::operator=(Claim&& other) noexcept {
  // What this held ends with `other`.
  std::swap(product_, other.product_);
  std::swap(cached_, other.cached_);
  std::swap(store_, other.store_);
  std::swap(order_, other.order_);
  std::swap(waker_, other.waker_);
  return *this;
}

Claim::~Claim() {
  if (order_) store_->Drop(*order_, waker_);
}

const std::shared_ptr<const Product>& Claim::Get() {
  if (order_ && order_->delivered) product_ = std::exchange(order_, nullptr)->product;
  return product_;
}

}  // namespace terrace::server
