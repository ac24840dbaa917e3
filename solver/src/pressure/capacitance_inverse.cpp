#include <algorithm>

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/parallel.hpp"
#include "solver/src/pressure/capacitance.hpp"
#include "solver/src/pressure/dense_inverse.hpp"

namespace ghostcell {
namespace {

class CapacitanceInverse final : public CapacitanceSolver {
 public:
  CapacitanceInverse(const PressureEquations& equations, const AxisModes& z_modes,
                     WallCoupling& coupling, const Communicator& ranks)
      : z_(z_modes),
        ranks_(ranks),
        blocks_(equations.equal_layers()),
        size_(equations.unknowns() / blocks_),
        inverses_(blocks_ * size_, size_),
        misfit_(blocks_, size_),
        strengths_(blocks_, size_),
        layers_(blocks_, size_) {
    std::vector<double> strengths(equations.unknowns());
    std::vector<double> misfit(equations.unknowns());
    for (int column = 0; column < size_; ++column) {  // of every block at once
      for (int b = 0; b < blocks_; ++b) strengths_[b][column] = 1;
      join_blocks(strengths);
      for (int b = 0; b < blocks_; ++b) strengths_[b][column] = 0;
      coupling.misfit_of_strengths(strengths, misfit);
      split_into_blocks(misfit);
      for (int r = 0; r < blocks_ * size_; ++r)
        inverses_[r][column] = misfit_[r / size_][r % size_];
    }
    for (int b = 0; b < blocks_; ++b) {
      if (invert_in_place(size_, inverses_.rows().from(b * size_))) continue;
      throw SolveFailed(
          "the pressure's wall conditions are singular; refine the grid at narrow gaps, or move "
          "the bodies by part of a cell");
    }
  }

  void cancel(std::span<double> values) override {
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

 private:
  void split_into_blocks(std::span<const double> values) {
    DenseMatrix& layers = blocks_ == 1 ? misfit_ : layers_;
    for (int k = 0; k < blocks_; ++k) std::copy_n(&values[k * size_], size_, layers[k]);
    if (blocks_ == 1) return;
    multiply({blocks_, blocks_, size_}, transposed(z_.analysis.rows()), layers.rows(),
             misfit_.rows());
  }

  void join_blocks(std::span<double> values) {
    if (blocks_ > 1) {
      multiply({blocks_, blocks_, size_}, plain(z_.shapes.rows()), strengths_.rows(),
               layers_.rows());
    }
    const DenseMatrix& layers = blocks_ == 1 ? strengths_ : layers_;
    for (int k = 0; k < blocks_; ++k) std::copy_n(layers[k], size_, &values[k * size_]);
  }

  const AxisModes& z_;
  Communicator ranks_;
  int blocks_;
  int size_;  ///< of a block
  DenseMatrix inverses_;
  DenseMatrix misfit_;
  DenseMatrix strengths_;
  DenseMatrix layers_;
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
  return sizeof(double) * unknowns * unknowns / equations.equal_layers();
}

}  // namespace ghostcell
