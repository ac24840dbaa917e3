// Carries out a list of transfers: one message for each pair of ranks, whatever the fields.
#pragma once

#include <span>

#include "solver/src/box/layout.hpp"
#include "solver/src/box/transfers.hpp"

namespace ghostcell {

class Exchange {
 public:
  static constexpr int most_fields = 4;

  Exchange() = default;
  /// Transfers between other ranks are ignored; those within this rank become copies.
  template <int Dim>
  Exchange(const Layout<Dim>& layout, Transfers<Dim> transfers);

  void operator()(std::span<double* const> fields);
  void operator()(Field& field) { (*this)(std::array{field.data()}); }

  bool idle() const { return sends_.empty() && receives_.empty() && copy_to_.runs.empty(); }
  long messages_sent() const { return static_cast<long>(sends_.size()); }
  long values_sent() const;

 private:
  struct Run {
    Offset first = 0;
    Offset length = 0;
  };
  struct Message {
    int peer = 0;
    std::vector<Run> runs;
    std::vector<double> buffer;
    Offset values = 0;

    void add(Offset at, bool may_join = true);
  };

  MPI_Comm handle_ = MPI_COMM_NULL;
  std::vector<Message> sends_;
  std::vector<Message> receives_;
  Message copy_from_;
  Message copy_to_;
  std::vector<MPI_Request> requests_;
};

template <int Dim>
Exchange halo_exchange(const Grid<Dim>& grid, const Layout<Dim>& layout, int depth) {
  return {layout, halo_transfers(grid, layout.decomposition, layout.ranks.rank(), depth)};
}

}  // namespace ghostcell
