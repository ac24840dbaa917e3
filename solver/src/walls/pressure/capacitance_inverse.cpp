#include <algorithm>
#include <bit>
#include <utility>

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/box/parallel.hpp"
#include "solver/src/walls/pressure/capacitance.hpp"
#include "solver/src/walls/pressure/dense_inverse.hpp"
#include "solver/src/walls/pressure/wall_symmetry.hpp"

namespace ghostcell {
namespace {

class CapacitanceInverse final : public CapacitanceSolver {
 public:
  CapacitanceInverse(const PressureEquations& equations, const AxisModes& z_modes,
                     WallCoupling& coupling, const Communicator& ranks)
      : ranks_(ranks),
        symmetry_(wall_symmetry(equations)),
        blocks_(symmetry_.copies),
        size_(symmetry_.part()),
        to_blocks_(blocks_, blocks_),
        to_copies_(blocks_, blocks_),
        inverses_(blocks_ * size_, size_),
        misfit_(blocks_, size_),
        strengths_(blocks_, size_),
        copies_(blocks_, size_) {
    choose_basis(z_modes);
    std::vector<double> strengths(equations.unknowns());
    std::vector<double> misfit(equations.unknowns());
    if (equations.balances_box()) balance_row_.resize(whole_packs(size_));
    for (int column = 0; column < size_; ++column) {  // of every block at once
      for (int b = 0; b < blocks_; ++b) strengths_[b][column] = 1;
      join_blocks(strengths);
      for (int b = 0; b < blocks_; ++b) strengths_[b][column] = 0;
      coupling.misfit_of_strengths(strengths, misfit);
      split_into_blocks(misfit);
      if (equations.balances_box()) balance_row_[column] = misfit.back();
      for (int r = 0; r < blocks_ * size_; ++r)
        inverses_[r][column] = misfit_[r / size_][r % size_];
    }
    for (int b = 0; b < blocks_; ++b) {
      if (invert_in_place(size_, inverses_.rows().from(b * size_))) continue;
      throw SolveFailed(
          "the pressure's wall conditions are singular; refine the grid at narrow gaps, or move "
          "the bodies by part of a cell");
    }
    if (equations.balances_box()) prepare_balance(coupling, equations.unknowns());
  }

  void cancel(std::span<double> values) override {
    cancel_in_blocks(values);
    if (balance_response_.empty()) return;
    const double unbalanced = std::exchange(values.back(), 0) + balance_of_blocks();
    for (std::size_t i = 0; i < values.size(); ++i) values[i] -= unbalanced * balance_response_[i];
  }

 private:
  /// The unknown that balances a sealed box borders the blocks, and is found by elimination.
  void prepare_balance(WallCoupling& coupling, int unknowns) {
    std::vector<double> unit(unknowns);
    unit.at(unknowns - 1) = 1;
    balance_response_.resize(unknowns);
    coupling.misfit_of_strengths(unit, balance_response_);
    cancel_in_blocks(balance_response_);
    const double pivot = std::exchange(balance_response_.back(), 1) + balance_of_blocks();
    for (double& strength : balance_response_) strength /= pivot;
  }

  /// Only the first block, which is the same in all copies, has a net source.
  double balance_of_blocks() const {
    return dot_product(size_, balance_row_.data(), strengths_[0]);
  }

  void cancel_in_blocks(std::span<double> values) {
    split_into_blocks(values);
    const long rows = long{blocks_} * size_;
    const long first = rows * ranks_.rank() / ranks_.size();
    const long count = rows * (ranks_.rank() + 1) / ranks_.size() - first;
    const std::span<double> all(strengths_[0], strengths_[blocks_]);
    std::fill(all.begin(), all.end(), 0);
    split_among(parts_for(count * size_ / 16), count, [&](int, long begin, long end) {
      for (long r = first + begin; r < first + end; ++r) {
        strengths_[r / size_][r % size_] = -dot_product(size_, inverses_[r], misfit_[r / size_]);
      }
    });
    ranks_.sum(all);
    join_blocks(values);
  }

  void choose_basis(const AxisModes& z_modes) {
    const bool layers = symmetry_.kind == WallSymmetry::Kind::layers;
    for (int copy = 0; copy < blocks_; ++copy) {
      for (int b = 0; b < blocks_; ++b) {
        const double sign = std::popcount(static_cast<unsigned>(copy & b)) % 2 == 0 ? 1 : -1;
        to_copies_[copy][b] = layers ? z_modes.shapes[copy][b] : sign;
        to_blocks_[b][copy] = layers ? z_modes.analysis[copy][b] : sign / blocks_;
      }
    }
  }

  void split_into_blocks(std::span<const double> values) {
    const int* unknown = symmetry_.unknowns.data();
    for (int copy = 0; copy < blocks_; ++copy) {
      for (int i = 0; i < size_; ++i) copies_[copy][i] = values[*unknown++];
    }
    multiply({blocks_, blocks_, size_}, plain(to_blocks_.rows()), copies_.rows(), misfit_.rows());
  }

  void join_blocks(std::span<double> values) {
    multiply({blocks_, blocks_, size_}, plain(to_copies_.rows()), strengths_.rows(),
             copies_.rows());
    const int* unknown = symmetry_.unknowns.data();
    for (int copy = 0; copy < blocks_; ++copy) {
      for (int i = 0; i < size_; ++i) values[*unknown++] = copies_[copy][i];
    }
  }

  Communicator ranks_;
  WallSymmetry symmetry_;
  int blocks_;
  int size_;  ///< of a block
  DenseMatrix to_blocks_;
  DenseMatrix to_copies_;
  DenseMatrix inverses_;
  DenseMatrix misfit_;     ///< by block
  DenseMatrix strengths_;  ///< by block
  DenseMatrix copies_;
  std::vector<double> balance_row_;
  std::vector<double> balance_response_;
};

}  // namespace

std::unique_ptr<CapacitanceSolver> make_capacitance_inverse(const PressureEquations& equations,
                                                            const AxisModes& z_modes,
                                                            WallCoupling& coupling,
                                                            const Communicator& ranks) {
  return std::make_unique<CapacitanceInverse>(equations, z_modes, coupling, ranks);
}

double capacitance_inverse_bytes(const PressureEquations& equations) {
  const double unknowns = equations.unknowns();
  return sizeof(double) * unknowns * unknowns / wall_symmetry(equations).copies;
}

}  // namespace ghostcell
