// As many doubles as one vector register holds, with the arithmetic of a double.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <utility>

namespace ghostcell {

#if defined(__AVX512F__)
inline constexpr int lanes = 8;
#elif defined(__AVX__)
inline constexpr int lanes = 4;
#else
inline constexpr int lanes = 2;
#endif

using Pack [[gnu::vector_size(lanes * sizeof(double))]] = double;
/// The result of comparing packs: `chosen ? a : b` then selects lane by lane.
using Lanes [[gnu::vector_size(lanes * sizeof(double))]] = std::int64_t;

inline Pack load(const double* from) {
  Pack pack;
  std::memcpy(&pack, from, sizeof pack);
  return pack;
}

inline void store(double* to, Pack pack) {
  using Unaligned [[gnu::vector_size(sizeof(Pack)), gnu::aligned(sizeof(double))]] = double;
  *reinterpret_cast<Unaligned*>(to) = pack;  // unlike memcpy, this cannot alias a pointer
}

inline Pack broadcast(double value) { return value - Pack{}; }
inline Pack larger(Pack left, Pack right) { return left > right ? left : right; }
inline Pack magnitude(Pack pack) { return larger(pack, -pack); }
inline Pack square_root(Pack pack) {
  for (int lane = 0; lane < lanes; ++lane) pack[lane] = std::sqrt(pack[lane]);
  return pack;
}

/// The lanes whose byte, counted from `flags`, has a bit of `flag` set.
[[gnu::always_inline]] inline Lanes flagged(const std::uint8_t* flags, int flag) {
  std::int64_t bytes = 0;
  std::memcpy(&bytes, flags, sizeof bytes);
  constexpr Lanes shifts = []<int... Lane>(std::integer_sequence<int, Lane...>) {
    return Lanes{8 * Lane...};
  }
  (std::make_integer_sequence<int, lanes>{});
  return (bytes & (flag + Lanes{}) << shifts) != 0;
}

inline double sum_of_lanes(Pack pack) {
  double sum = pack[0];
#pragma GCC unroll 8
  for (int lane = 1; lane < lanes; ++lane) sum += pack[lane];
  return sum;
}

/// Calls visit(0), ..., visit(Count - 1) with compile-time constants, so that arrays indexed by
/// them stay in registers.
template <int Count, class Visit>
[[gnu::always_inline]] inline void unrolled(Visit&& visit) {
  [&]<int... I>(std::integer_sequence<int, I...>) __attribute__((always_inline)) {
    (visit(std::integral_constant<int, I>{}), ...);
  }
  (std::make_integer_sequence<int, Count>{});
}

/// Blocks of `Block` lanes from each pack in turn: the even ones for `Odd` = 0, or else the odd.
template <int Block, int Odd, int... I>
[[gnu::always_inline]] inline Pack interleave(Pack left, Pack right,
                                              std::integer_sequence<int, I...>) {
  return __builtin_shufflevector(left, right,
                                 ((I & ~Block) + Odd * Block + I / Block % 2 * lanes)...);
}

/// Swaps the rows and columns of a square tile.
template <int Block = 1>
[[gnu::always_inline]] inline void transpose(std::array<Pack, lanes>& tile) {
  constexpr auto order = std::make_integer_sequence<int, lanes>{};
#pragma GCC unroll 8
  for (int i = 0; i < lanes; ++i) {
    if ((i & Block) != 0) continue;
    const Pack even = interleave<Block, 0>(tile[i], tile[i + Block], order);
    tile[i + Block] = interleave<Block, 1>(tile[i], tile[i + Block], order);
    tile[i] = even;
  }
  if constexpr (2 * Block < lanes) transpose<2 * Block>(tile);
}

}  // namespace ghostcell
