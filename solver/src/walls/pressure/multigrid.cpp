#include "solver/src/walls/pressure/multigrid.hpp"

#ifdef GHOSTCELL_HAS_HYPRE

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include <cstdlib>
#include <limits>
#include <mutex>
#include <numeric>

#include "solver/src/walls/pressure/not_converged.hpp"

namespace ghostcell {
namespace {

/// hypre keeps global state, so simulations that share a process take turns.
std::mutex hypre_turn;

void start_hypre() {
  static std::once_flag once;
  std::call_once(once, [] {
    int started = 0;
    MPI_Initialized(&started);
    if (started == 0) {
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);  // one process needs no daemon
      int provided = 0;
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
      std::atexit([] {
        int finished = 0;
        MPI_Finalized(&finished);
        if (finished == 0) MPI_Finalize();
      });
    }
    HYPRE_Init();
  });
}

class BoomerGmres final : public Multigrid {
 public:
  BoomerGmres(SparseRows rows, const PressureOptions& options, const Communicator& ranks)
      : options_(options), ranks_(ranks), numbers_(rows.lengths.size()) {
    for (std::size_t row = 0, at = 0; row < numbers_.size(); at += rows.lengths[row++]) {
      diagonal_.push_back(rows.values[at]);
    }
    const std::scoped_lock turn(hypre_turn);
    start_hypre();
    const MPI_Comm handle = ranks.size() == 1 ? MPI_COMM_SELF : ranks.handle();
    const auto first = static_cast<HYPRE_BigInt>(rows.first);
    std::iota(numbers_.begin(), numbers_.end(), first);
    std::vector<HYPRE_Int> lengths(rows.lengths.begin(), rows.lengths.end());
    std::vector<HYPRE_BigInt> columns(rows.columns.begin(), rows.columns.end());
    const HYPRE_BigInt last = numbers_.back();
    HYPRE_IJMatrixCreate(handle, first, last, first, last, &matrix_);
    HYPRE_IJMatrixSetObjectType(matrix_, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(matrix_, lengths.data());
    HYPRE_IJMatrixInitialize(matrix_);
    HYPRE_IJMatrixSetValues(matrix_, count(), lengths.data(), numbers_.data(), columns.data(),
                            rows.values.data());
    HYPRE_IJMatrixAssemble(matrix_);
    rows = {};
    for (HYPRE_IJVector* vector : {&source_, &phi_}) {
      HYPRE_IJVectorCreate(handle, first, last, vector);
      HYPRE_IJVectorSetObjectType(*vector, HYPRE_PARCSR);
      HYPRE_IJVectorInitialize(*vector);
      HYPRE_IJVectorAssemble(*vector);
    }
    create_solvers(handle);
  }
  BoomerGmres(const BoomerGmres&) = delete;
  BoomerGmres& operator=(const BoomerGmres&) = delete;

  ~BoomerGmres() override {
    const std::scoped_lock turn(hypre_turn);
    HYPRE_ParCSRGMRESDestroy(gmres_);
    HYPRE_BoomerAMGDestroy(cycle_);
    HYPRE_IJVectorDestroy(phi_);
    HYPRE_IJVectorDestroy(source_);
    HYPRE_IJMatrixDestroy(matrix_);
  }

  void solve(const std::vector<double>& source, std::vector<double>& phi) override {
    const std::scoped_lock turn(hypre_turn);
    HYPRE_IJVectorSetValues(source_, count(), numbers_.data(), source.data());
    HYPRE_IJVectorSetValues(phi_, count(), numbers_.data(), phi.data());
    HYPRE_ParCSRGMRESSolve(gmres_, assembled(matrix_), assembled(source_), assembled(phi_));
    HYPRE_ClearAllErrors();
    HYPRE_Int iterations = 0;
    double residual = 0;
    HYPRE_ParCSRGMRESGetNumIterations(gmres_, &iterations);
    HYPRE_ParCSRGMRESGetFinalRelativeResidualNorm(gmres_, &residual);
    HYPRE_IJVectorGetValues(phi_, count(), numbers_.data(), phi.data());
    if (!(residual <= options_.tolerance || residual <= round_off(source, phi))) {
      throw not_converged(residual, static_cast<int>(iterations), options_.tolerance);
    }
  }

 private:
  static HYPRE_ParCSRMatrix assembled(HYPRE_IJMatrix matrix) {
    void* object = nullptr;
    HYPRE_IJMatrixGetObject(matrix, &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }
  static HYPRE_ParVector assembled(HYPRE_IJVector vector) {
    void* object = nullptr;
    HYPRE_IJVectorGetObject(vector, &object);
    return static_cast<HYPRE_ParVector>(object);
  }
  HYPRE_Int count() const { return static_cast<HYPRE_Int>(numbers_.size()); }

  /// The relative residual that rounding alone leaves. For a smooth source it grows with the grid.
  double round_off(const std::vector<double>& source, const std::vector<double>& phi) const {
    std::array<double, 2> squares{};
    for (std::size_t i = 0; i < phi.size(); ++i) {
      squares[0] += std::pow(diagonal_[i] * phi[i], 2);
      squares[1] += std::pow(source[i], 2);
    }
    ranks_.sum(squares);
    return 4 * std::numeric_limits<double>::epsilon() * std::sqrt(squares[0] / squares[1]);
  }

  void create_solvers(MPI_Comm handle) {
    HYPRE_BoomerAMGCreate(&cycle_);
    HYPRE_BoomerAMGSetMaxIter(cycle_, 1);
    HYPRE_BoomerAMGSetTol(cycle_, 0);
    HYPRE_ParCSRGMRESCreate(handle, &gmres_);
    HYPRE_ParCSRGMRESSetKDim(gmres_, 15);
    HYPRE_ParCSRGMRESSetTol(gmres_, options_.tolerance);
    HYPRE_ParCSRGMRESSetMaxIter(gmres_, options_.most_iterations);
    HYPRE_ParCSRGMRESSetPrecond(gmres_, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, cycle_);
    HYPRE_ParCSRGMRESSetup(gmres_, assembled(matrix_), assembled(source_), assembled(phi_));
  }

  PressureOptions options_;
  Communicator ranks_;
  std::vector<double> diagonal_;
  std::vector<HYPRE_BigInt> numbers_;
  HYPRE_IJMatrix matrix_ = nullptr;
  HYPRE_IJVector source_ = nullptr;
  HYPRE_IJVector phi_ = nullptr;
  HYPRE_Solver cycle_ = nullptr;
  HYPRE_Solver gmres_ = nullptr;
};

}  // namespace

bool has_hypre() { return true; }

void require_multigrid(double rows) {
  if (rows <= static_cast<double>(std::numeric_limits<HYPRE_BigInt>::max())) return;
  throw BadInput("the grid has more cells than this hypre can number; build with a 64-bit hypre");
}

std::unique_ptr<Multigrid> make_multigrid(SparseRows rows, const PressureOptions& options,
                                          const Communicator& ranks) {
  return std::make_unique<BoomerGmres>(std::move(rows), options, ranks);
}

}  // namespace ghostcell

#else

namespace ghostcell {

bool has_hypre() { return false; }

void require_multigrid(double) {
  throw BadInput(
      "this build has no hypre; install it and build again, or use another pressure solver");
}

std::unique_ptr<Multigrid> make_multigrid(SparseRows, const PressureOptions&, const Communicator&) {
  require_multigrid(0);
  return nullptr;
}

}  // namespace ghostcell

#endif
