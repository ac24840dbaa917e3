// Fills this rank's ghost cells, exchanging with other ranks on the way.
#pragma once

#include <functional>

#include "ghostcell/recon/fill.hpp"
#include "ghostcell/solver/simulation.hpp"
#include "solver/src/box/exchange.hpp"
#include "solver/src/walls/mesh.hpp"
#include "solver/src/walls/stored_rows.hpp"

namespace ghostcell {

/// The wall condition of one field, for each of GhostFiller::ghosts().
template <int Dim>
struct GhostValues {
  std::vector<WallValue> given;
  StoredRows rows;  ///< none where the closed form is evaluated
  std::vector<std::size_t>
      round_begin;  ///< the first of those rows in each round, then their count
};

template <int Dim>
class GhostFiller {
 public:
  GhostFiller(const Mesh<Dim>& mesh, GhostFill kind);

  const std::vector<Ghost<Dim>>& ghosts() const { return ghosts_; }
  /// Their places in Walls::ghosts.
  const std::vector<int>& numbers() const { return numbers_; }
  const CellOffsets<Dim>& offsets() const { return offsets_; }
  /// Zero values, under each body's condition.
  GhostValues<Dim> zero_values(const std::vector<Condition>& conditions) const;
  GhostValues<Dim> zero_values(Condition condition) const {
    return zero_values(std::vector(walls_.bodies.size(), condition));
  }

  /// For the pressure itself, whose rows need not be those of its increment.
  GhostValues<Dim> pressure_values() const;

  /// Several fields at once share their messages. Collective.
  void fill(std::span<double* const> fields, std::span<const GhostValues<Dim>* const> values);
  void fill(Field& field, const GhostValues<Dim>& values) {
    fill(std::array{field.data()}, std::array{&values});
  }
  const FillTraffic& traffic() const { return traffic_; }

 private:
  /// An exchange, and the levels that can be filled before this rank needs the next one.
  struct Round {
    Exchange exchange;
    std::size_t begin = 0;
    std::size_t end = 0;
  };

  void fetch_stencil(const double* field, std::size_t ghost) const;
  void keep_ghost(std::size_t number);
  void plan_levels(const Layout<Dim>& layout);
  void plan_sweeps(const Layout<Dim>& layout, const Transfers<Dim>& stencil_cells);
  /// `row_of` takes a number in the walls.
  void store_rows(GhostValues<Dim>& values, const std::function<GhostRow<Dim>(int)>& row_of) const;
  void exchange(Exchange& plan, std::span<double* const> fields);
  void sweep(std::span<double* const> fields, std::span<const GhostValues<Dim>* const> values);

  const Walls<Dim>& walls_;
  Communicator ranks_;
  CellOffsets<Dim> offsets_;
  bool iterates_;
  std::vector<Ghost<Dim>> ghosts_;
  std::vector<int> numbers_;  ///< of those ghosts in walls_
  std::vector<Round> rounds_;
  Exchange full_halo_;
  FillTraffic traffic_;
};

}  // namespace ghostcell
