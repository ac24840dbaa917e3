// The steps of a fill, laid out for one rank's fields.
#pragma once

#include <vector>

#include "ghostcell/recon/fill.hpp"
#include "solver/src/walls/cell_offsets.hpp"

namespace ghostcell {

class StoredRows {
 public:
  std::size_t size() const { return steps_.size(); }

  template <int Dim>
  void add(const FillStep<Dim>& step, const CellOffsets<Dim>& offsets) {
    const std::size_t begin = terms_.size();
    for (const auto& term : step.row.terms) terms_.push_back({offsets(term.cell), term.weight});
    steps_.push_back({offsets(step.cell), step.row.wall, begin, terms_.size(), step.ghost});
  }

  /// Takes the steps from `begin` up to `end`.
  void fill(double* field, const WallValue* given, std::size_t begin, std::size_t end) const {
    for (const Step& step : std::span(steps_).subspan(begin, end - begin)) {
      double value = step.wall * given[step.ghost].value;
      for (const Term& term : terms_of(step)) value += term.weight * field[term.cell];
      field[step.cell] = value;
    }
  }

  /// Takes them all, as one Gauss-Seidel sweep.
  void sweep(double* field, const WallValue* given, SweepChange& change) const {
    const auto at = [field](Offset cell) -> double& { return field[cell]; };
    for (const Step& step : steps_) {
      detail::relax(step.cell, terms_of(step), step.wall * given[step.ghost].value, at, change);
    }
  }

 private:
  struct Term {
    Offset cell = 0;
    double weight = 0;
  };
  struct Step {
    Offset cell = 0;
    double wall = 0;
    std::size_t begin = 0;  // of its terms
    std::size_t end = 0;
    int ghost = 0;
  };

  std::span<const Term> terms_of(const Step& step) const {
    return {terms_.data() + step.begin, terms_.data() + step.end};
  }

  std::vector<Step> steps_;
  std::vector<Term> terms_;
};

}  // namespace ghostcell
