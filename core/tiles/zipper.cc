#include "core/tiles/zipper.h"

#include <algorithm>

namespace terrace {
namespace {

class Zipper {
 public:
  Zipper(std::span<Point> inner, Point outward, const Box& zone,
         std::vector<LooseTriangle>& triangles)
      : inner_(inner), outward_(outward), zone_(zone), triangles_(triangles) {}

  int32_t Along(Point p) const { return p.x * outward_.z - p.z * outward_.x; }

  void Sort(std::span<Point> row) const {
    const auto before = [this](Point a, Point b) { return Along(a) < Along(b); };
    if (before(row.back(), row.front())) std::reverse(row.begin(), row.end());
    if (!std::is_sorted(row.begin(), row.end(), before)) std::sort(row.begin(), row.end(), before);
  }

  // Of the inner points from `first` up to `end`, the one that makes a Delaunay triangle to the
  // left of the edge, or `end` if none beats `rival`.
  size_t Apex(Point from, Point to, size_t first, size_t end, const Point* rival) const {
    size_t best = end;
    for (size_t i = first; i < end; ++i) {
      if (Orient(from, to, inner_[i]) > 0 &&
          (rival == nullptr || InCircle(from, to, *rival, inner_[i]))) {
        rival = &inner_[best = i];
      }
    }
    return best;
  }

  void Add(Point a, Point b, Point c) {
    const Point center = Circumcenter(a, b, c);
    if (zone_.Contains(center)) triangles_.push_back({{a, b, c}, center});
  }

  // Fills the bay that an edge between two inner points cuts off.
  void FillBay(size_t first, size_t last) {
    const size_t apex = Apex(inner_[first], inner_[last], first + 1, last, nullptr);
    if (apex == last) return;
    FillBay(first, apex);
    Add(inner_[first], inner_[last], inner_[apex]);
    FillBay(apex, last);
  }

 private:
  std::span<Point> inner_;
  Point outward_;
  Box zone_;
  std::vector<LooseTriangle>& triangles_;
};

}  // namespace

void Zip(std::span<Point> inner, std::span<Point> outer, Point outward, bool ragged,
         const Box& zone, std::vector<LooseTriangle>& triangles) {
  Zipper zipper(inner, outward, zone, triangles);
  zipper.Sort(inner);
  zipper.Sort(outer);
  const auto [start, end] = std::minmax({zipper.Along(zone.min), zipper.Along(zone.max)});

  // The triangle on an outer edge before the zone gives the first rung between the rows.
  size_t out = 1;
  while (zipper.Along(outer[out + 1]) <= start - kLooseCircumradius) ++out;
  size_t past = 1;
  while (past < inner.size() && zipper.Along(inner[past - 1]) < start) ++past;
  size_t in = zipper.Apex(outer[out - 1], outer[out], 0, past, nullptr);

  while (zipper.Along(outer[out - 1]) < end + kLooseCircumradius) {
    past = std::min(in + 2, inner.size());
    const int32_t farthest = zipper.Along(inner[in]) + (ragged ? 2 * kLooseCircumradius : 0);
    while (past < inner.size() && zipper.Along(inner[past]) <= farthest) ++past;
    const size_t apex = zipper.Apex(inner[in], outer[out], in + 1, past, &outer[out + 1]);
    if (apex == past) {
      zipper.Add(inner[in], outer[out], outer[out + 1]);
      ++out;
    } else {
      zipper.FillBay(in, apex);
      zipper.Add(inner[in], outer[out], inner[apex]);
      in = apex;
    }
  }
}

}  // namespace terrace
