#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <future>
#include <latch>
#include <map>
#include <memory>
#include <random>
#include <string>

#include "server/cache/cache.h"
#include "server/pool/pool.h"

namespace terrace::server {
namespace {

// Looks a key up as the server does, and adds it if it is missing.
bool Touch(Cache<int, int>& cache, int key) {
  if (cache.Find(key) != nullptr) return true;
  cache.Insert(key, key, 1);
  return false;
}

// The model is a plain map of the values that are still alive, which shows what the cache dropped
// without asking it.
TEST(Cache, AgreesWithASimpleModel) {
  struct Known {
    std::weak_ptr<int> value;
    size_t bytes = 0;
  };
  for (const size_t capacity : {0, 10, 100, 1000}) {
    Cache<int, std::shared_ptr<int>> cache(capacity);
    std::map<int, Known> model;
    std::mt19937 random(capacity);
    uint64_t evictions = 0;
    size_t bytes = 0;
    for (int step = 0; step < 5000; ++step) {
      const int key = static_cast<int>(random() % (1 + random() % 300));
      const bool present = model.contains(key);
      ASSERT_EQ(cache.Contains(key), present);
      if (random() % 2 == 0) {
        const std::shared_ptr<int>* found = cache.Find(key);
        ASSERT_EQ(found ? *found : nullptr, present ? model[key].value.lock() : nullptr);
        continue;
      }
      const size_t size = 1 + random() % 30;
      auto value = std::make_shared<int>(step);
      const std::weak_ptr<int> watch = value;
      cache.Insert(key, std::move(value), size);
      ASSERT_EQ(!watch.expired(), !present && size <= capacity / 2);
      if (!watch.expired()) model[key] = {watch, size};

      const size_t dropped =
          std::erase_if(model, [](const auto& entry) { return entry.second.value.expired(); });
      ASSERT_EQ(dropped > 0, !watch.expired() && bytes + size > capacity);
      evictions += dropped;
      bytes = 0;
      for (const auto& entry : model) bytes += entry.second.bytes;
      ASSERT_LE(bytes, capacity);
      ASSERT_EQ(cache.Stats().bytes, bytes);
      ASSERT_EQ(cache.Stats().entries, model.size());
      ASSERT_EQ(cache.Stats().evictions, evictions);
    }
  }
}

// The hit rate of `hot_maps` skewed maps of 10 chunks, with `sweep` one-off maps after each.
double HotHitRate(int hot_maps, int sweep) {
  Cache<int, int> cache(500);
  std::mt19937 random(1);
  int one_off = -1;
  while (one_off > -500) Touch(cache, one_off--);
  int hits = 0;
  for (int request = -1000; request < 1000; ++request) {
    const int map = static_cast<int>(random() % (1 + random() % hot_maps));
    for (int i = 0; i < 10; ++i) hits += Touch(cache, map * 10 + i) && request >= 0 ? 1 : 0;
    for (int i = 0; i < 10 * sweep; ++i) Touch(cache, one_off--);
  }
  return hits / 10000.0;
}

TEST(Cache, OneOffKeysDoNotFlushHotOnes) {
  for (const int hot_maps : {10, 40, 100}) {
    const double alone = HotHitRate(hot_maps, 0);
    EXPECT_GT(alone, 0.7);
    EXPECT_GT(HotHitRate(hot_maps, 4), 0.9 * alone) << hot_maps;
  }
}

TEST(Cache, ANewHotSetReplacesAnOldOne) {
  Cache<int, int> cache(100);
  for (const int base : {0, 1000}) {
    int hits = 0;
    for (int round = 0; round < 6; ++round) {
      hits = 0;
      for (int key = 0; key < 80; ++key) hits += Touch(cache, base + key) ? 1 : 0;
    }
    EXPECT_EQ(hits, 80);
  }
}

// Keeps a pool's only thread busy until it is opened.
class Gate {
 public:
  explicit Gate(Pool& pool) {
    const auto entered = std::make_shared<std::promise<void>>();
    std::future<void> inside = entered->get_future();
    ticket = pool.Submit(Lane::kBulk, 100, [entered, open = open_.get_future().share()](int) {
      entered->set_value();
      open.wait();
    });
    inside.wait();
  }
  void Open() { open_.set_value(); }

  Pool::Ticket ticket;

 private:
  std::promise<void> open_;
};

TEST(Pool, LanesShareByCostAndKeepTheirOrder) {
  std::string order;
  std::latch done(10);
  Pool pool(1);
  Gate gate(pool);
  for (const char name : std::string("abcdUVWXYZ")) {
    const bool bulk = name >= 'a';
    pool.Submit(bulk ? Lane::kBulk : Lane::kExpress, bulk ? 100 : 50, [&, name](int) {
      order += name;
      done.count_down();
    });
  }
  gate.Open();
  done.wait();
  EXPECT_EQ(order, "UVWaXYbZcd");
}

TEST(Pool, AnExpressJobWaitsForNoQueueInAnotherLane) {
  std::string order;
  std::latch done(7);
  Pool pool(1);
  Gate gate(pool);
  for (const char name : std::string("abcUVW!")) {
    const Lane lane = name == '!' ? Lane::kExpress : name >= 'a' ? Lane::kBulk : Lane::kOpening;
    pool.Submit(lane, 100, [&, name](int) {
      order += name;
      done.count_down();
    });
  }
  gate.Open();
  done.wait();
  EXPECT_EQ(order, "!UVaWbc");
}

TEST(Pool, TheSpareRunsOnlyExpressJobsThatAnotherLaneHoldsUp) {
  std::array<std::promise<int>, 4> ran_on;
  std::promise<void> resume;
  Pool pool(1, /*spare=*/true);
  const auto submit = [&](Lane lane, int job) {
    pool.Submit(lane, 1, [&, job](int worker) { ran_on[job].set_value(worker); });
    return ran_on[job].get_future();
  };
  Gate gate(pool);
  std::future<int> opening = submit(Lane::kOpening, 0);
  EXPECT_EQ(submit(Lane::kExpress, 1).get(), 1);
  gate.Open();
  EXPECT_EQ(opening.get(), 0);

  while (pool.Load().running > 0) std::this_thread::yield();
  pool.Submit(Lane::kExpress, 1, [&, until = resume.get_future().share()](int worker) {
    ran_on[2].set_value(worker);
    until.wait();
  });
  EXPECT_EQ(ran_on[2].get_future().get(), 0);
  std::future<int> behind_express = submit(Lane::kExpress, 3);
  resume.set_value();
  EXPECT_EQ(behind_express.get(), 0);
}

TEST(Pool, OnlyAQueuedJobCanBeCancelled) {
  std::latch done(1);
  Pool pool(1);
  Gate gate(pool);
  auto held = std::make_shared<int>();
  const Pool::Ticket ticket = pool.Submit(Lane::kBulk, 7, [held](int) { ADD_FAILURE(); });
  EXPECT_THAT(pool.Load(), testing::FieldsAre(1, 1, 107));

  EXPECT_FALSE(pool.Cancel(gate.ticket));
  EXPECT_TRUE(pool.Cancel(ticket));
  EXPECT_FALSE(pool.Cancel(ticket));
  EXPECT_EQ(held.use_count(), 1);
  EXPECT_THAT(pool.Load(), testing::FieldsAre(0, 1, 100));

  pool.Submit(Lane::kBulk, 1, [&](int) { done.count_down(); });
  gate.Open();
  done.wait();
}

TEST(Pool, EveryThreadRunsAtOnceUnderItsOwnIndex) {
  std::array<int, 4> runs{};
  std::latch together(5);
  Pool pool(4);
  for (int i = 0; i < 4; ++i) {
    pool.Submit(Lane::kExpress, 1, [&](int worker) {
      ++runs.at(worker);
      together.arrive_and_wait();
    });
  }
  together.arrive_and_wait();
  EXPECT_THAT(runs, testing::Each(1));
}

TEST(Pool, JobsThatSubmitAndCancelLoseNothing) {
  constexpr int kJobs = 2000;
  std::mutex mutex;
  Cache<int, int> cache(64);
  std::atomic<int> settled = 0;
  std::latch done(2 * kJobs);
  {
    Pool pool(4);
    for (int i = 0; i < kJobs; ++i) {
      pool.Submit(Lane::kBulk, 1, [&, i](int) {
        const auto settle = [&, i](int) {
          const std::lock_guard lock(mutex);
          Touch(cache, i % 100);
          ++settled;
          done.count_down();
        };
        const Pool::Ticket ticket = pool.Submit(Lane::kExpress, 1, settle);
        if (i % 2 == 0 && pool.Cancel(ticket)) settle(0);
        done.count_down();
      });
    }
    done.wait();
  }
  EXPECT_EQ(settled, kJobs);
  EXPECT_EQ(cache.Stats().bytes, 64);
}

}  // namespace
}  // namespace terrace::server
