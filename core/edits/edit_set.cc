// An edit is covered in one of two ways. A single later edit may cover it, as Covers says. Or it is
// a `raise` that is repeated so often afterwards that the ground ends on the highest or lowest
// level anyway, and no raise the other way comes between. Such repeats are kept together, as a
// pile.
#include "core/edits/edit_set.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/base/refuse.h"
#include "core/edits/effects.h"
#include "core/shapes/earthwork.h"

namespace terrace {
namespace {

uint64_t KeyOf(ChunkCoord at) {
  return uint64_t{static_cast<uint32_t>(at.x)} << 32 | static_cast<uint32_t>(at.z);
}

uint64_t IdOf(const EditPtr& edit) { return edit->id; }

bool Shifts(const Edit& edit) { return edit.shape && ShiftsLevel(*edit.shape); }

// Whether two raises go opposite ways, and may share a vertex.
bool Oppose(const Edit& one, const Edit& other) {
  return one.shape->raise * other.shape->raise < 0 &&
         one.outline->bounds.Grown(one.longest_edge + other.longest_edge)
             .Meets(other.outline->bounds);
}

}  // namespace

class EditSet::Index {
 public:
  struct Entry {
    EditPtr edit;
    bool live = false;
    std::optional<uint64_t> cover;
  };
  // Raises with the same content.
  struct Pile {
    EditPtr model;
    std::set<uint64_t> ids;
  };
  struct Cell {
    EditList live;
    int load = 0;
    std::vector<Pile*> piles;
  };

  void Insert(EditPtr added) {
    Entry& entry = entries[added->id];
    const EditPtr& edit = entry.edit = std::move(added);
    if (Shifts(*edit)) JoinPile(edit);
    Refresh(entry);
    if (Shifts(*edit)) RefreshPiles(*edit);
  }

  void Erase(uint64_t id) {
    const auto found = entries.find(id);
    if (found == entries.end()) return;
    const Entry entry = found->second;
    SetLive(found->second, false);
    entries.erase(found);
    if (entry.cover) covered_.erase({*entry.cover, id});
    if (Shifts(*entry.edit)) {
      LeavePile(*entry.edit);
      RefreshPiles(*entry.edit);
    }
    // The latest come back first, since they may cover the rest.
    for (auto next = covered_.upper_bound({id, UINT64_MAX});
         next != covered_.begin() && (--next)->first == id;
         next = covered_.upper_bound({id, UINT64_MAX})) {
      Entry& freed = entries.at(next->second);
      covered_.erase(next);
      freed.cover.reset();
      Refresh(freed);
    }
  }

  // What has changed since the last call.
  Change TakeChange() {
    Change change;
    for (const auto& [id, before] : std::exchange(before_, {})) {
      const auto now = entries.find(id);
      if (before.live == (now != entries.end() && now->second.live)) continue;
      (before.live ? change.no_longer_live : change.now_live).push_back(before.edit);
    }
    return change;
  }

  std::optional<ChunkCoord> FindOverloaded(const Edit& edit) const {
    for (const ChunkCoord at : edit.chunks) {
      const Cell* cell = CellAt(at);
      if (cell != nullptr && cell->load > kMaxChunkEditLoad) return at;
    }
    return std::nullopt;
  }

  const Cell* CellAt(ChunkCoord at) const {
    const auto cell = cells.find(KeyOf(at));
    return cell == cells.end() ? nullptr : &cell->second;
  }

  std::map<uint64_t, Entry> entries;
  std::unordered_map<uint64_t, Cell> cells;
  size_t live_count = 0;

 private:
  void DropIfEmpty(ChunkCoord at) {
    const Cell& cell = cells.at(KeyOf(at));
    if (cell.live.empty() && cell.piles.empty()) cells.erase(KeyOf(at));
  }

  void JoinPile(const EditPtr& edit) {
    const auto [pile, added] = piles_.try_emplace(edit->content, Pile{edit});
    pile->second.ids.insert(edit->id);
    if (!added) return;
    for (const ChunkCoord at : edit->chunks) cells[KeyOf(at)].piles.push_back(&pile->second);
  }

  void LeavePile(const Edit& edit) {
    Pile& pile = piles_.at(edit.content);
    pile.ids.erase(edit.id);
    if (!pile.ids.empty()) return;
    for (const ChunkCoord at : edit.chunks) {
      std::erase(cells.at(KeyOf(at)).piles, &pile);
      DropIfEmpty(at);
    }
    piles_.erase(edit.content);
  }

  template <typename Visit>
  void ForEachOpposingPile(const Edit& edit, Visit visit) const {
    // Refreshing may drop cells, so they are read first.
    std::vector<const Pile*> opposing;
    for (const ChunkCoord at : edit.chunks) {
      const Cell* cell = CellAt(at);
      if (cell == nullptr) continue;
      // Only a later raise can be affected by this one, or affect it.
      std::ranges::copy_if(cell->piles, std::back_inserter(opposing), [&](const Pile* pile) {
        return *pile->ids.rbegin() > edit.id && Oppose(edit, *pile->model);
      });
    }
    for (const Pile* pile : opposing) visit(*pile);
  }

  bool IsRepeatedToLimit(const Edit& edit) const {
    if (edit.repeats_to_limit == 0) return false;
    const std::set<uint64_t>& ids = piles_.at(edit.content).ids;
    auto last = ids.find(edit.id);
    for (int i = 0; i < edit.repeats_to_limit; ++i) {
      if (++last == ids.end()) return false;
    }
    bool opposed = false;
    ForEachOpposingPile(
        edit, [&](const Pile& pile) { opposed |= *pile.ids.upper_bound(edit.id) < *last; });
    return !opposed;
  }

  // Looks again at the raises whose repeats may include or straddle this one.
  void RefreshPiles(const Edit& edit) {
    const auto refresh = [&](const Pile& pile) {
      auto next = pile.ids.lower_bound(edit.id);
      for (int i = 0; i < pile.model->repeats_to_limit && next != pile.ids.begin(); ++i) {
        Refresh(entries.at(*--next));
      }
    };
    if (const auto own = piles_.find(edit.content); own != piles_.end()) refresh(own->second);
    ForEachOpposingPile(edit, refresh);
  }

  void Cover(Entry& entry, uint64_t by) {
    entry.cover = by;
    covered_.emplace(by, entry.edit->id);
    SetLive(entry, false);
  }

  void Refresh(Entry& entry) {
    const Edit& edit = *entry.edit;
    if (entry.cover || IsRepeatedToLimit(edit)) return SetLive(entry, false);
    if (entry.live) return;
    // Whatever covers it reaches all of its chunks.
    if (const Cell* cell = edit.chunks.empty() ? nullptr : CellAt(edit.chunks[0])) {
      const auto cover =
          std::find_if(std::ranges::upper_bound(cell->live, edit.id, {}, IdOf), cell->live.end(),
                       [&](const EditPtr& later) { return Covers(*later, edit); });
      if (cover != cell->live.end()) return Cover(entry, (*cover)->id);
    }
    SetLive(entry, true);
    std::vector<uint64_t> beneath;
    for (const ChunkCoord at : edit.chunks) {
      for (const EditPtr& earlier : CellAt(at)->live) {
        if (earlier->chunks[0] == at && Covers(edit, *earlier)) beneath.push_back(earlier->id);
      }
    }
    for (const uint64_t id : beneath) Cover(entries.at(id), edit.id);
  }

  void SetLive(Entry& entry, bool live) {
    if (entry.live == live) return;
    const EditPtr& edit = entry.edit;
    before_.try_emplace(edit->id, entry);
    entry.live = live;
    live_count += live ? 1 : -1;
    for (const ChunkCoord at : edit->chunks) {
      Cell& cell = cells[KeyOf(at)];
      cell.load += live ? edit->load : -edit->load;
      const auto place = std::ranges::lower_bound(cell.live, edit->id, {}, IdOf);
      if (live) {
        cell.live.insert(place, edit);
      } else {
        cell.live.erase(place);
        DropIfEmpty(at);
      }
    }
  }

  std::unordered_map<std::string, Pile> piles_;      // By content.
  std::set<std::pair<uint64_t, uint64_t>> covered_;  // An edit, and one that it covers.
  std::map<uint64_t, Entry> before_;                 // Of those that SetLive has changed.
};

EditSet::EditSet() : index_(std::make_unique<Index>()) {}

EditSet::EditSet(const EditSet& other) : EditSet() {
  for (const auto& [id, entry] : other.index_->entries) index_->Insert(entry.edit);
  index_->TakeChange();
}

EditSet::EditSet(EditSet&& other) noexcept = default;
EditSet::~EditSet() = default;

EditSet& EditSet::operator=(EditSet other) noexcept {
  index_ = std::move(other.index_);
  return *this;
}

absl::StatusOr<EditSet::Change> EditSet::Add(EditPtr edit) {
  if (const EditPtr known = Find(edit->id)) {
    if (known->content == edit->content) return Change();
    return Refuse("edit %d: another edit has this id; give it a new one, or withdraw the other",
                  edit->id);
  }
  const uint64_t id = edit->id;
  index_->Insert(std::move(edit));
  const std::optional<ChunkCoord> full =
      IsLive(id) ? index_->FindOverloaded(*Find(id)) : std::nullopt;
  if (!full) return index_->TakeChange();
  Withdraw(id);
  return Refuse(
      "edit %d: the edits that reach chunk %d,%d would have a load of over %d; withdraw some, or "
      "cover them with one that sets a level",
      id, full->x, full->z, kMaxChunkEditLoad);
}

EditSet::Change EditSet::Withdraw(uint64_t id) {
  index_->Erase(id);
  return index_->TakeChange();
}

EditPtr EditSet::Find(uint64_t id) const {
  const auto entry = index_->entries.find(id);
  return entry == index_->entries.end() ? nullptr : entry->second.edit;
}

bool EditSet::IsLive(uint64_t id) const {
  const auto entry = index_->entries.find(id);
  return entry != index_->entries.end() && entry->second.live;
}

EditList EditSet::Reaching(ChunkCoord at) const {
  const Index::Cell* cell = index_->CellAt(at);
  return cell == nullptr ? EditList() : cell->live;
}

EditList EditSet::Reaching(const ChunkRect& area) const {
  EditList edits;
  if (area.Width() < 1 || area.Depth() < 1) return edits;
  const auto known = static_cast<int64_t>(index_->cells.size());
  if (area.Width() > known || area.Depth() > known || area.Count() > known) {
    for (const auto& [id, entry] : index_->entries) {
      if (entry.live && entry.edit->Reaches(area)) edits.push_back(entry.edit);
    }
    return edits;
  }
  for (int64_t z = area.min.z; z <= area.max.z; ++z) {
    for (int64_t x = area.min.x; x <= area.max.x; ++x) {
      const Index::Cell* cell = index_->CellAt({static_cast<int32_t>(x), static_cast<int32_t>(z)});
      if (cell != nullptr) edits.insert(edits.end(), cell->live.begin(), cell->live.end());
    }
  }
  std::ranges::sort(edits, {}, IdOf);
  edits.erase(std::unique(edits.begin(), edits.end()), edits.end());
  return edits;
}

EditList EditSet::Live() const {
  EditList edits;
  edits.reserve(LiveCount());
  for (const auto& [id, entry] : index_->entries) {
    if (entry.live) edits.push_back(entry.edit);
  }
  return edits;
}

EditList EditSet::All() const {
  EditList edits;
  edits.reserve(Count());
  for (const auto& [id, entry] : index_->entries) edits.push_back(entry.edit);
  return edits;
}

size_t EditSet::LiveCount() const { return index_->live_count; }
size_t EditSet::Count() const { return index_->entries.size(); }

EditList EditSet::Showing(const ChunkRect& chunks, int lod) const {
  EditList edits =
      Reaching(ChunkRect{EditedArea({chunks.min, lod}).min, EditedArea({chunks.max, lod}).max});
  std::erase_if(edits, [lod](const EditPtr& edit) { return edit->most_lod < lod; });
  return edits;
}

}  // namespace terrace
