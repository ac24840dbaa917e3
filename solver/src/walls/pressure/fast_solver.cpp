#include "solver/src/walls/pressure/fast_solver.hpp"

namespace ghostcell {

FastSolver::FastSolver(const PressureEquations& equations, const PressureOptions& options,
                       BoxPoisson& box, int margin)
    : box_(box), strengths_(equations.unknowns()) {
  std::vector<bool> planes = planes_with_walls(equations);
  if (equations.box.sealed()) {
    pin_ = equations.sealed.front().first_cell;
    planes[equations.sealed.front().first_cell[0]] = true;
  }
  box.open_planes(planes, margin);
  if (strengths_.empty()) return;
  WallCoupling& coupling = coupling_.emplace(equations, box);
  capacitance_ = options.solver == PressureOptions::Solver::direct
                     ? make_capacitance_inverse(equations, box, coupling)
                     : make_capacitance_gmres(equations.unknowns(), coupling, options);
}

void FastSolver::solve(const BoxView& field) {
  Spectrum& source = box_.begin_solve(field);
  if (coupling_) {
    coupling_->misfit_of_source(source, strengths_);
    capacitance_->cancel(strengths_);
    coupling_->add_sources(strengths_, source);
  }
  box_.finish_solve(field, pin_);
}

}  // namespace ghostcell
