#include <algorithm>
#include <bit>
#include <utility>

#include "ghostcell/solver/simulation.hpp"
#include "solver/src/box/parallel.hpp"
#include "solver/src/walls/pressure/capacitance.hpp"
#include "solver/src/walls/pressure/dense_inverse.hpp"
#include "solver/src/walls/pressure/wall_responses.hpp"
#include "solver/src/walls/pressure/wall_symmetry.hpp"

namespace ghostcell {
namespace {

class CapacitanceInverse final : public CapacitanceSolver {
 public:
  CapacitanceInverse(const PressureEquations& equations, BoxPoisson& box, WallCoupling& coupling)
      : ranks_(box.ranks()),
        symmetry_(wall_symmetry(equations)),
        blocks_(symmetry_.copies),
        size_(symmetry_.part()),
        to_blocks_(blocks_, blocks_),
        to_copies_(blocks_, blocks_),
        inverses_(blocks_ * size_, size_),
        misfit_(blocks_, size_),
        strengths_(blocks_, size_),
        copies_(blocks_, size_) {
    const ModalBox modal{equations.box[0], box.y_modes(), box.layers().all_modes(),
                         equations.box.sealed(), box.chain().planes()};
    choose_basis(modal.z);
    if (symmetry_.kind == WallSymmetry::Kind::layers) {
      fill_layer_blocks(equations, modal);
    } else {
      fill_mirror_blocks(equations, modal, coupling);
    }
    for (int b = 0; b < blocks_; ++b) {
      if (invert_in_place(size_, inverses_.rows().from(b * size_))) continue;
      throw SolveFailed(
          "the pressure's wall conditions are singular; refine the grid at narrow gaps, or move "
          "the bodies by part of a cell");
    }
    if (equations.balances_box()) prepare_balance(equations, coupling);
  }

  void cancel(std::span<double> values) override {
    cancel_in_blocks(values);
    if (balance_response_.empty()) return;
    const double unbalanced = std::exchange(values.back(), 0) + balance_of_blocks();
    for (std::size_t i = 0; i < values.size(); ++i) values[i] -= unbalanced * balance_response_[i];
  }

 private:
  /// The sources of the first copy's wall rows, numbered as the columns of a block.
  std::vector<WallTerm> sources_of_part(const PressureEquations& equations) const {
    std::vector<WallTerm> sources;
    for (int column = 0; column < size_ && symmetry_.unknowns[column] < equations.rows.size();
         ++column) {
      const WallRow& row = equations.rows[symmetry_.unknowns[column]];
      sources.push_back({row.cell, column, row.scale});
    }
    return sources;
  }

  /// Each block is a 2D problem, with the decay of its mode of z.
  void fill_layer_blocks(const PressureEquations& equations, const ModalBox& box) {
    const std::vector<WallTerm> sources = sources_of_part(equations);
    std::vector<WallTerm> terms = condition_terms(equations);
    std::erase_if(terms, [&](const WallTerm& term) { return term.unknown >= size_; });
    AxisModes layer = axis_modes({});
    for (int b = 0; b < blocks_; ++b) {
      layer.decay = {box.z.decay[b]};
      DenseMatrix responses = wall_responses({box.x, box.y, layer, box.sealed && b == 0, box.chain},
                                             sources, terms, size_, ranks_);
      for (int column = 0; column < size_; ++column) {
        if (equations.rows[column].fluid) responses[column][column] += 1;
        for (int r = 0; r < size_; ++r) inverses_[b * size_ + r][column] = responses[column][r];
      }
    }
  }

  /// A source in the first copy alone is an equal part of one in every block.
  void fill_mirror_blocks(const PressureEquations& equations, const ModalBox& box,
                          WallCoupling& coupling) {
    const int unknowns = equations.unknowns();
    const std::vector<WallTerm> sources = sources_of_part(equations);
    DenseMatrix responses =
        wall_responses(box, sources, condition_terms(equations), unknowns, ranks_);
    std::vector<double> misfit(unknowns);
    for (int column = 0; column < size_; ++column) {
      const int unknown = symmetry_.unknowns[column];
      if (column < sources.size()) {
        std::copy_n(responses[column], unknowns, misfit.begin());
        if (equations.rows[unknown].fluid) misfit[unknown] += 1;
      } else {  // the source of a pocket covers many cells
        misfit = misfit_of_unit(coupling, unknown, unknowns);
      }
      split_into_blocks(misfit);
      for (int b = 0; b < blocks_; ++b) {
        for (int r = 0; r < size_; ++r) inverses_[b * size_ + r][column] = blocks_ * misfit_[b][r];
      }
    }
  }

  static std::vector<double> misfit_of_unit(WallCoupling& coupling, int unknown, int unknowns) {
    std::vector<double> unit(unknowns);
    unit.at(unknown) = 1;
    std::vector<double> misfit(unknowns);
    coupling.misfit_of_strengths(unit, misfit);
    return misfit;
  }

  /// The unknown that balances a sealed box borders the blocks, and is found by elimination.
  void prepare_balance(const PressureEquations& equations, WallCoupling& coupling) {
    const int unknowns = equations.unknowns();
    std::vector<double> net_sources(unknowns);
    for (const WallTerm& term : source_terms(equations)) {
      double volume = 1;
      for (int a = 0; a < 3; ++a) volume *= equations.box[a].widths[term.cell[a]];
      net_sources[term.unknown] += term.weight * volume;
    }
    balance_row_.resize(whole_packs(size_));
    for (int k = 0; k < blocks_ * size_; ++k) {
      balance_row_[k % size_] +=
          to_copies_[k / size_][0] * net_sources[symmetry_.unknowns[k]] / net_sources.back();
    }
    balance_response_ = misfit_of_unit(coupling, unknowns - 1, unknowns);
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
                                                            BoxPoisson& box,
                                                            WallCoupling& coupling) {
  return std::make_unique<CapacitanceInverse>(equations, box, coupling);
}

double capacitance_inverse_bytes(const PressureEquations& equations) {
  const double unknowns = equations.unknowns();
  return sizeof(double) * unknowns * unknowns / wall_symmetry(equations).copies;
}

}  // namespace ghostcell
