#include "solver/src/walls/pressure/wall_responses.hpp"

#include <algorithm>

#include "solver/src/box/parallel.hpp"

namespace ghostcell {
namespace {

/// The solves for one band of y's modes, with all those of z.
class BandSolver {
 public:
  BandSolver(const ModalBox& box, PlaneRange band, const CellMatrix& sources,
             const CellMatrix& conditions)
      : box_(box),
        band_(band),
        sources_(sources),
        conditions_(conditions),
        chain_(box.x, box.sealed && band.begin == 0, box.chain, decay_of(box, band), {}),
        phi_(box.chain.core, chain_.modes()),
        z_weights_(box.z.cells, box.z.cells),
        rows_(box.z.cells, band.count()),
        values_(conditions.cells.size() + cells_at_once) {}

  /// For the sources on every `stride`th plane from `first`, each felt `reach` planes away.
  void add_responses(int first, int stride, int reach, DenseMatrix& responses) {
    const PlaneRange core = box_.chain.core;
    std::fill(phi_[core.begin], phi_[core.end], 0);
    for (int p = first; p < sources_.planes.size(); p += stride)
      std::fill_n(phi_[sources_.planes[p].place], chain_.modes(), 1);
    chain_.solve_core(phi_);
    for (int p = first; p < sources_.planes.size(); p += stride) {
      const CellMatrix::Plane& from = sources_.planes[p];
      auto to = std::ranges::lower_bound(conditions_.planes, from.place - reach, {},
                                         &CellMatrix::Plane::place);
      for (; to != conditions_.planes.end() && to->place <= from.place + reach; ++to)
        add_between(from, *to, responses);
    }
  }

 private:
  static constexpr int cells_at_once = 4;  // whose sums hide each other's latency

  static std::vector<double> decay_of(const ModalBox& box, PlaneRange band) {
    std::vector<double> sums;
    for (const double along_z : box.z.decay) {
      for (int m = band.begin; m < band.end; ++m) sums.push_back(along_z + box.y.decay[m]);
    }
    return sums;
  }

  /// [z][mode of y] of phi on a plane, for a source in row `source_z`.
  Rows<const double> rows_of(const CellMatrix::Plane& plane, int source_z) {
    const Rows<const double> amplitudes{phi_[plane.place], band_.count()};
    const AxisModes& z = box_.z;
    if (z.cells == 1) return amplitudes;
    const int low = conditions_.cells[plane.first_cell][2];
    const int high = conditions_.cells[plane.end_cell - 1][2] + 1;
    for (int k = low; k < high; ++k) {
      for (int m = 0; m < z.cells; m += lanes)
        store(z_weights_[k] + m, load(z.shapes[k] + m) * load(z.analysis[source_z] + m));
    }
    multiply({high - low, z.cells, band_.count()}, plain(z_weights_.rows().from(low)), amplitudes,
             rows_.rows().from(low));
    return rows_.rows();
  }

  void add_between(const CellMatrix::Plane& from, const CellMatrix::Plane& to,
                   DenseMatrix& responses) {
    Rows<const double> rows;
    for (int s = from.first_cell; s < from.end_cell; ++s) {
      const Index<3>& source = sources_.cells[s];
      if (s == from.first_cell || source[2] != sources_.cells[s - 1][2])
        rows = rows_of(to, source[2]);
      for (int c = to.first_cell; c < to.end_cell; c += cells_at_once)
        find_values(box_.y.analysis[source[1]] + band_.begin, rows, c, to.end_cell);
      const CellMatrix::Entry& strength = sources_.entries[s];
      double* response = responses[strength.unknown];
      for (int e = to.first_entry; e < to.end_entry; ++e) {
        const CellMatrix::Entry& term = conditions_.entries[e];
        response[term.unknown] += strength.weight * term.weight * values_[term.cell];
      }
    }
  }

  /// Phi in a few cells from `first`, for a source with these modes of y.
  [[gnu::flatten]] void find_values(const double* source, Rows<const double> rows, int first,
                                    int end) {
    std::array<const double*, cells_at_once> amplitudes{};
    std::array<const double*, cells_at_once> shapes{};
    unrolled<cells_at_once>([&](int k) {
      const Index<3>& cell = conditions_.cells[std::min(first + k, end - 1)];
      amplitudes[k] = rows[cell[2]];
      shapes[k] = box_.y.shapes[cell[1]] + band_.begin;
    });
    std::array<Pack, cells_at_once> sums{};
    for (int m = 0; m < band_.end - band_.begin; m += lanes) {
      const Pack strength = load(source + m);
      unrolled<cells_at_once>(
          [&](int k) { sums[k] += strength * load(amplitudes[k] + m) * load(shapes[k] + m); });
    }
    unrolled<cells_at_once>([&](int k) { values_[first + k] = sum_of_lanes(sums[k]); });
  }

  const ModalBox& box_;
  PlaneRange band_;
  const CellMatrix& sources_;
  const CellMatrix& conditions_;
  ModeChain chain_;
  Spectrum phi_;
  DenseMatrix z_weights_;
  DenseMatrix rows_;
  std::vector<double> values_;  ///< of the conditions' cells
};

/// The planes within which the longest wave of a band falls below round-off.
int reach_of_band(const ModalBox& box, PlaneRange band) {
  constexpr double e_foldings = 38;
  const double decay =
      *std::min_element(&box.y.decay[band.begin], &box.y.decay[band.begin] + band.count()) +
      std::ranges::min(box.z.decay);
  const double width = std::ranges::min(box.x.widths);
  const double per_plane = std::acosh(1 + decay * width * width / 2);
  const int all = box.chain.core.count();
  if (box.x.periodic || per_plane * all <= e_foldings) return all;
  return static_cast<int>(std::ceil(e_foldings / per_plane));
}

/// Narrow enough to stay in the cache, and to be a small part of a large 3D grid.
int band_count(const ModalBox& box) {
  constexpr double widest = 128;
  constexpr double most_amplitudes = 1 << 22;
  const double width = std::min(widest, most_amplitudes / box.chain.x.size() / box.z.cells);
  return std::min(static_cast<int>(std::ceil(box.y.slots / width)), box.y.slots / lanes);
}

}  // namespace

DenseMatrix wall_responses(const ModalBox& box, const std::vector<WallTerm>& sources,
                           const std::vector<WallTerm>& terms, int conditions,
                           const Communicator& ranks) {
  ChainPlanes chain = box.chain;
  chain.owned = {0, static_cast<int>(chain.x.size())};
  const ModalBox whole{box.x, box.y, box.z, box.sealed, chain};
  const CellMatrix from(sources, chain);
  const CellMatrix to(terms, chain);
  const int count = static_cast<int>(sources.size());
  DenseMatrix responses(count, conditions);
  const int bands = band_count(whole);
  const int packs = box.y.slots / lanes;
  int next_rank = 0;
  for (int b = 0; b < bands; ++b) {
    const PlaneRange band{packs * b / bands * lanes, packs * (b + 1) / bands * lanes};
    const int reach = reach_of_band(whole, band);
    const int solves = std::min(2 * reach + 1, static_cast<int>(from.planes.size()));
    std::vector<int> own_solves;
    for (int solve = 0; solve < solves; ++solve, next_rank = (next_rank + 1) % ranks.size()) {
      if (next_rank == ranks.rank()) own_solves.push_back(solve);
    }
    if (own_solves.empty()) continue;
    // A source belongs to one solve, so no sum runs across threads.
    const int parts =
        std::min<int>(parts_for(sources.size() * terms.size() / 16), own_solves.size());
    run_parts(parts, [&](int part) {
      BandSolver solver(whole, band, from, to);
      for (int k = part; k < own_solves.size(); k += parts)
        solver.add_responses(own_solves[k], solves, reach, responses);
    });
  }
  ranks.sum({responses[0], responses[count]});
  return responses;
}

}  // namespace ghostcell
