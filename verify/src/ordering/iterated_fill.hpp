// The baselines for the dependency levels: sweeps over the ghosts in grid order. They know nothing
// of levels or cycles.
#pragma once

#include <algorithm>
#include <vector>

#include "ghostcell/recon/fill.hpp"
#include "ghostcell/verify/findings.hpp"

namespace ghostcell::verify {

enum class Iteration : std::uint8_t { jacobi, gauss_seidel };

template <int Dim>
class IteratedFill {
 public:
  /// `given` holds the number at each ghost's wall point.
  IteratedFill(const Walls<Dim>& walls, Condition condition, std::vector<double> given)
      : given_(std::move(given)), next_(given_.size()) {
    for (int i = 0; i < std::ssize(walls.ghosts); ++i) {
      relations_.push_back({walls.ghosts[i].cell, i, ghost_row(walls, i, condition)});
    }
    std::ranges::sort(relations_, {}, [&](const auto& one) { return walls.grid.number(one.cell); });
  }

  /// Sweeps from zero until nothing changes. Returns the sweeps that changed something, or NaN if
  /// they do not converge.
  double fill(const FieldView<Dim>& field, Iteration iteration) {
    for (const FillStep<Dim>& relation : relations_) field(relation.cell) = 0;
    for (int sweeps = 0; sweeps < patience; ++sweeps) {
      const double change = sweep(field, iteration);
      if (change <= settled) return sweeps;
      if (!std::isfinite(change)) break;
    }
    return NAN;
  }

  /// How far a filled field is from satisfying every ghost's relation.
  double residual(const FieldView<Dim>& field) const {
    double largest = 0;
    for (const FillStep<Dim>& relation : relations_) {
      largest = worse(largest, miss(field, relation, evaluate(field, relation)));
    }
    return largest;
  }

 private:
  static constexpr int patience = 2000;
  static constexpr double settled = 1e-14;

  double evaluate(const FieldView<Dim>& field, const FillStep<Dim>& relation) const {
    double value = relation.row.wall * given_[relation.ghost];
    for (const auto& term : relation.row.terms) value += term.weight * field(term.cell);
    return value;
  }
  /// Relative to the weight of the wall, with which round-off grows as alpha nears 1.
  static double miss(const FieldView<Dim>& field, const FillStep<Dim>& relation, double value) {
    return std::abs(value - field(relation.cell)) / std::max(1.0, std::abs(relation.row.wall));
  }
  double sweep(const FieldView<Dim>& field, Iteration iteration) {
    double change = 0;
    for (const FillStep<Dim>& relation : relations_) {
      const double value = evaluate(field, relation);
      change = worse(change, miss(field, relation, value));
      (iteration == Iteration::jacobi ? next_[relation.ghost] : field(relation.cell)) = value;
    }
    if (iteration == Iteration::jacobi) {
      for (const FillStep<Dim>& relation : relations_) field(relation.cell) = next_[relation.ghost];
    }
    return change;
  }

  std::vector<FillStep<Dim>> relations_;
  std::vector<double> given_;
  std::vector<double> next_;
};

}  // namespace ghostcell::verify
