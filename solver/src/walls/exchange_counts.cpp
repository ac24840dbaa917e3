#include "ghostcell/solver/exchange_counts.hpp"

#include "solver/src/walls/stencil_transfers.hpp"

namespace ghostcell {
namespace {

template <int Dim>
void add_traffic(Transfers<Dim> transfers, Traffic& traffic) {
  tidy_transfers(transfers);
  const Transfer<Dim>* previous = nullptr;
  for (const Transfer<Dim>& transfer : transfers) {
    if (transfer.from == transfer.to) continue;
    traffic.bytes += sizeof(double);
    if (!previous || previous->from != transfer.from || previous->to != transfer.to) {
      ++traffic.messages;
    }
    previous = &transfer;
  }
}

}  // namespace

template <int Dim>
ExchangeCounts count_exchanges(const Walls<Dim>& walls, int ranks) {
  const Decomposition<Dim> split = decompose_into_blocks(walls.grid, ranks);
  ExchangeCounts counts;
  for (const Transfers<Dim>& round : level_transfers(walls, split)) {
    add_traffic(round, counts.levels);
    if (!round.empty()) ++counts.rounds;
  }
  std::vector<Transfers<Dim>> received(ranks);
  for (const Transfer<Dim>& one : stencil_transfers(walls, split)) received[one.to].push_back(one);
  for (int rank = 0; rank < ranks; ++rank) {
    Transfers<Dim> halo = halo_received(walls.grid, split, rank, 1);
    add_traffic(halo, counts.halo);
    halo.insert(halo.end(), received[rank].begin(), received[rank].end());
    add_traffic(halo, counts.sweep);
  }
  return counts;
}

template ExchangeCounts count_exchanges(const Walls<2>&, int);
template ExchangeCounts count_exchanges(const Walls<3>&, int);

}  // namespace ghostcell
