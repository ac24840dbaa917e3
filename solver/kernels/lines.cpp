#include "solver/kernels/lines.hpp"

#include <algorithm>

namespace ghostcell {
namespace {

struct PackRow {
  Pack below;
  Pack above;
  Pack diagonal;
};

[[gnu::always_inline]] inline PackRow row_with_walls(const LineRow& row, const LineBundle& bundle,
                                                     int i, int k) {
  PackRow plain{broadcast(row.below), broadcast(row.above), broadcast(row.diagonal)};
  if (bundle.flags == nullptr) return plain;
  const std::uint8_t* flags = bundle.flags + i * bundle_lines + k * lanes;
  Pack diagonal = plain.diagonal;
  const auto coupling = [&](Pack open, int above) {
    const Lanes wall = flagged(flags, line_flag::wall << above);
    Pack closed = flagged(flags, line_flag::twice << above) ? 2 * open : open;
    closed = flagged(flags, line_flag::fourfold << above) ? 4 * closed : closed;
    if (bundle.is_scalar) closed = flagged(flags, line_flag::flux_wall << above) ? -open : closed;
    diagonal += wall ? closed : Pack{};
    return wall ? Pack{} : open;
  };
  const Pack below = coupling(plain.below, 0);
  const Pack above = coupling(plain.above, 1);
  return {below, above, diagonal};
}

[[gnu::always_inline]] inline Across load_across(const double* data, const LineBundle& bundle,
                                                 int i) {
  Across row;
  unrolled<bundle_packs>(
      [&](int k) { row[k] = load(data + bundle.starts[k] + i * bundle.stride); });
  return row;
}

[[gnu::always_inline]] inline void store_across(const LineBundle& bundle, int i,
                                                const Across& row) {
  unrolled<bundle_packs>(
      [&](int k) { store(bundle.data + bundle.starts[k] + i * bundle.stride, row[k]); });
}

[[gnu::always_inline]] inline void fetch_across(const double* data, const LineBundle& bundle,
                                                int i) {
  constexpr int packs_per_line = row_alignment / lanes;
  unrolled<bundle_packs / packs_per_line>([&](int k) {
    __builtin_prefetch(data + bundle.starts[k * packs_per_line] + i * bundle.stride, 0, 2);
  });
}

/// The rows whose factors the walls change: from the first wall until the last is out of reach.
std::pair<int, int> cut_rows(const LineRows& line, const std::uint8_t* flags) {
  const int length = static_cast<int>(line.rows.size());
  if (flags == nullptr) return {length, length};
  const auto is_open = [&](int i) {
    constexpr std::array<std::uint8_t, bundle_lines> none{};
    return std::memcmp(flags + i * bundle_lines, none.data(), bundle_lines) == 0;
  };
  int first = 0;
  int end = length;
  while (first < end && is_open(first)) ++first;
  while (first < end && is_open(end - 1)) --end;
  return {first, std::min(length, end + line.reach)};
}

/// Thomas's algorithm, on some of the rows. After the elimination x[i] = r[i] + ratio[i] x[i+1].
template <bool Cut>
[[gnu::always_inline]] inline void eliminate_rows(const LineRows& line, const LineBundle& bundle,
                                                  int begin, int end, Across& carry,
                                                  Across* ratios) {
  const LineRow* rows = line.rows.data();
  Across ratio;
  ratio.fill(broadcast(begin == 0 ? 0 : rows[begin - 1].ratio));
  for (int i = begin; i < end; ++i) {
    const LineRow& row = rows[i];
    if (bundle.ahead != 0) fetch_across(bundle.data + bundle.ahead, bundle, i);
    if (bundle.soon != nullptr) bundle.soon->fetch(1);
    const Across given = load_across(bundle.data, bundle, i);
    unrolled<bundle_packs>([&](int k) {
      if constexpr (Cut) {
        const PackRow walled = row_with_walls(row, bundle, i, k);
        const Pack inverse_pivot = 1 / (walled.diagonal - walled.below * ratio[k]);
        carry[k] = (given[k] + walled.below * carry[k]) * inverse_pivot;
        ratios[i][k] = ratio[k] = walled.above * inverse_pivot;
      } else {
        carry[k] = row.carried * carry[k] + row.inverse_pivot * given[k];
      }
    });
    store_across(bundle, i, carry);
  }
}

template <bool Cut>
[[gnu::always_inline]] inline void substitute_rows(const LineRows& line, const LineBundle& bundle,
                                                   int begin, int end, Across& carry,
                                                   const Across* ratios, const double* base) {
  const LineRow* rows = line.rows.data();
  for (int i = end - 1; i >= begin; --i) {
    if (bundle.soon != nullptr) bundle.soon->fetch(1);
    const Pack shared_ratio = broadcast(rows[i].ratio);
    Across result = load_across(bundle.data, bundle, i);
    unrolled<bundle_packs>([&](int k) {
      result[k] = carry[k] = result[k] + (Cut ? ratios[i][k] : shared_ratio) * carry[k];
    });
    if (base != nullptr) {
      if (bundle.ahead != 0) fetch_across(base + bundle.ahead, bundle, i);
      const Across added = load_across(base, bundle, i);
      unrolled<bundle_packs>([&](int k) { result[k] += added[k]; });
    }
    store_across(bundle, i, result);
  }
}

[[gnu::flatten]] void thomas(const LineRows& line, const LineBundle bundle,
                             const LineNeighbours& outside, const double* base, Across* ratios) {
  const int length = static_cast<int>(line.rows.size());
  const auto [first_cut, end_cut] = cut_rows(line, bundle.flags);
  Across carry = outside.below;
  eliminate_rows<false>(line, bundle, 0, first_cut, carry, ratios);
  eliminate_rows<true>(line, bundle, first_cut, end_cut, carry, ratios);
  eliminate_rows<false>(line, bundle, end_cut, length, carry, ratios);
  carry = outside.above;
  substitute_rows<false>(line, bundle, end_cut, length, carry, ratios, base);
  substitute_rows<true>(line, bundle, first_cut, end_cut, carry, ratios, base);
  substitute_rows<false>(line, bundle, 0, first_cut, carry, ratios, base);
}

/// Eliminates towards the last row, or the first, from as far away as can matter.
template <bool Upwards>
[[gnu::flatten]] void find_end(const LineRows& line, const LineBundle& bundle, BundleEnds& ends) {
  const int length = static_cast<int>(line.rows.size());
  if ((Upwards ? line.rows.back().above : line.rows.front().below) == 0) return;
  Across constant{};
  Across ahead{};
  Across behind;
  behind.fill(broadcast(line.reach == length ? 1 : 0));
  for (int left = line.reach; left > 0; --left) {
    const int i = Upwards ? length - left : left - 1;
    const Across given = load_across(bundle.data, bundle, i);
    unrolled<bundle_packs>([&](int k) {
      const PackRow row = row_with_walls(line.rows[i], bundle, i, k);
      const Pack back = Upwards ? row.below : row.above;
      const Pack inverse_pivot = 1 / (row.diagonal - back * ahead[k]);
      constant[k] = (given[k] + back * constant[k]) * inverse_pivot;
      behind[k] *= back * inverse_pivot;
      ahead[k] = (Upwards ? row.above : row.below) * inverse_pivot;
    });
  }
  for (int k = 0; k < bundle_packs; ++k) {
    if (Upwards) ends[k].last = {constant[k], behind[k], ahead[k]};
    if (!Upwards) ends[k].first = {constant[k], ahead[k], behind[k]};
  }
}

/// Two adjacent stretches as one.
LineEnds join_stretches(const LineEnds& low, const LineEnds& high) {
  const Pack scale = 1 / (1 - low.last.per_above * high.first.per_below);
  const LineEnd under{scale * (low.last.constant + low.last.per_above * high.first.constant),
                      scale * low.last.per_below,
                      scale * low.last.per_above * high.first.per_above};
  const auto in_high = [&](const LineEnd& end) {
    return LineEnd{end.constant + end.per_below * under.constant, end.per_below * under.per_below,
                   end.per_above + end.per_below * under.per_above};
  };
  const LineEnd over = in_high(high.first);
  return {{low.first.constant + low.first.per_above * over.constant,
           low.first.per_below + low.first.per_above * over.per_below,
           low.first.per_above * over.per_above},
          in_high(high.last)};
}

/// The first and last unknowns of a stretch whose ends are each other's neighbours.
std::pair<Pack, Pack> close_ring(const LineEnds& ring) {
  const Pack first_diagonal = 1 - ring.first.per_above;
  const Pack last_diagonal = 1 - ring.last.per_below;
  const Pack scale =
      1 / (first_diagonal * last_diagonal - ring.first.per_below * ring.last.per_above);
  return {
      scale * (last_diagonal * ring.first.constant + ring.first.per_below * ring.last.constant),
      scale * (first_diagonal * ring.last.constant + ring.last.per_above * ring.first.constant)};
}

}  // namespace

int diffusion_reach(double coupling, int length) {
  constexpr double negligible = 1e-20;
  const double decay = coupling / (1 + coupling);  // the slowest that diagonal dominance allows
  const double rows = decay < 1 ? std::log(negligible) / std::log(decay) + 1 : length;
  return static_cast<int>(std::min<double>(length, std::ceil(rows)));
}

void LineRows::factorise() {
  double ratio = 0;
  double coupling = 0;
  for (LineRow& row : rows) {
    row.inverse_pivot = 1 / (row.diagonal - row.below * ratio);
    row.carried = row.below * row.inverse_pivot;
    row.ratio = ratio = row.above * row.inverse_pivot;
    coupling = std::max({coupling, row.below, row.above});
  }
  reach = diffusion_reach(coupling, static_cast<int>(rows.size()));
}

void solve_lines(const LineRows& line, const LineBundle& bundle, const LineNeighbours& outside,
                 const double* base, Across* scratch) {
  thomas(line, bundle, outside, base, scratch);
}

BundleEnds find_line_ends(const LineRows& line, const LineBundle& bundle) {
  BundleEnds ends{};
  find_end<true>(line, bundle, ends);
  find_end<false>(line, bundle, ends);
  return ends;
}

LineNeighbours solve_ring(const BundleEnds* stretches, Offset stride, int count) {
  LineNeighbours outside;
  for (int k = 0; k < bundle_packs; ++k) {
    const auto ring_from = [&](int start) {
      LineEnds ring = stretches[start % count * stride][k];
      for (int next = start + 1; next < start + count; ++next) {
        ring = join_stretches(ring, stretches[next % count * stride][k]);
      }
      return close_ring(ring);
    };
    outside.below[k] = ring_from(0).second;
    outside.above[k] = ring_from(1).first;
  }
  return outside;
}

void rows_to_columns(const double* field, const Offset* rows, int length, Across* columns) {
  for (int k = 0; k < bundle_packs; ++k, rows += lanes) {
    const double* next_rows = field + rows[0] + lanes * (rows[1] - rows[0]);
    for (int j = 0; j < length; j += lanes) {
      std::array<Pack, lanes> tile;
      for (int line = 0; line < lanes * lanes; line += row_alignment) {
        __builtin_prefetch(next_rows + j * lanes + line);
      }
      unrolled<lanes>([&](int lane) { tile[lane] = load(field + rows[lane] + j); });
      transpose(tile);
      unrolled<lanes>([&](int lane) { columns[j + lane][k] = tile[lane]; });
    }
  }
}

void columns_to_rows(const Across* columns, const Offset* rows, int length, double* field) {
  for (int k = 0; k < bundle_packs; ++k, rows += lanes) {
    for (int j = 0; j < length; j += lanes) {
      std::array<Pack, lanes> tile;
      unrolled<lanes>([&](int lane) { tile[lane] = columns[j + lane][k]; });
      transpose(tile);
      unrolled<lanes>([&](int lane) { store(field + rows[lane] + j, tile[lane]); });
    }
  }
}

}  // namespace ghostcell
