#include "solver/src/walls/pressure/pressure_solver.hpp"

#include "solver/src/wall_motion.hpp"
#include "solver/src/walls/pressure/fast_solver.hpp"
#include "solver/src/walls/pressure/hypre_solver.hpp"

namespace ghostcell {
namespace {

using PressureKind = PressureOptions::Solver;

/// The inverse is faster than iterating, but every rank must hold it, and its set-up grows with it.
bool inverse_is_affordable(const PressureEquations& equations, double cells) {
  constexpr double always = 200e6;
  constexpr double per_cell = 64;
  constexpr double never = 512e6;
  return capacitance_inverse_bytes(equations) <= std::clamp(per_cell * cells, always, never);
}

/// Moving walls would need a new inverse at every step.
template <int Dim>
PressureKind choose_pressure_solver(const Problem<Dim>& problem, const Walls<Dim>& walls,
                                    const PressureEquations& equations) {
  const auto cells = static_cast<double>(walls.grid.cells());
  if (problem.pressure.solver == PressureKind::hypre) require_multigrid(cells);
  if (problem.pressure.solver != PressureKind::automatic) return problem.pressure.solver;
  const bool direct = !walls_move(problem, walls) && inverse_is_affordable(equations, cells);
  return direct ? PressureKind::direct : PressureKind::krylov;
}

template <int Dim>
RegionMap region_map(const Walls<Dim>& walls) {
  return [&walls](const Index<3>& cell) {
    Index<Dim> index;
    std::copy_n(cell.begin(), Dim, index.begin());
    return walls.tags(index) == Tag::fluid ? walls.tags.region(index) : -1;
  };
}

/// The room that moving walls get to move in.
constexpr int spare_planes = 4;

/// Hands a Field of either dimension to a back end.
template <int Dim, class BackEnd>
class PressureBackEnd final : public PressureSolver<Dim> {
 public:
  template <class... Arguments>
  PressureBackEnd(const Layout<Dim>& layout, PressureKind kind, Arguments&&... arguments)
      : layout_(layout), kind_(kind), back_end_(std::forward<Arguments>(arguments)...) {}

  void solve(Field& field) override {
    back_end_.solve(
        {field.data() + layout_.origin, with_z(layout_.strides), with_z(layout_.owned.begin)});
  }
  PressureKind kind() const override { return kind_; }

 private:
  const Layout<Dim>& layout_;
  PressureKind kind_;
  BackEnd back_end_;
};

}  // namespace

template <int Dim>
PressurePlan plan_pressure(const Problem<Dim>& problem, const Walls<Dim>& walls, int ranks) {
  const PressureEquations equations = pressure_equations(problem, walls);
  const auto cells = static_cast<double>(walls.grid.cells());
  const PressureKind kind = choose_pressure_solver(problem, walls, equations);
  if (kind == PressureKind::direct) return {kind, capacitance_inverse_bytes(equations)};
  if (kind == PressureKind::krylov) return {kind, capacitance_gmres_bytes(equations.unknowns())};
  constexpr double hypre_bytes_per_cell = Dim == 2 ? 600 : 900;
  return {kind, hypre_bytes_per_cell * cells / ranks};
}

template <int Dim>
std::unique_ptr<BoxPoisson> make_box_poisson(const Problem<Dim>& problem, const Walls<Dim>& walls,
                                             const Layout<Dim>& layout) {
  if (problem.pressure.solver == PressureKind::hypre) return {};
  return std::make_unique<BoxPoisson>(box_operator(problem, walls),
                                      choose_pencils(in_space(layout.decomposition)),
                                      with_z(layout.strides), layout.ranks);
}

template <int Dim>
std::unique_ptr<PressureSolver<Dim>> make_pressure_solver(const Problem<Dim>& problem,
                                                          const Walls<Dim>& walls,
                                                          const Layout<Dim>& layout,
                                                          BoxPoisson* box) {
  const PressureEquations equations = pressure_equations(problem, walls);
  PressureOptions options = problem.pressure;
  options.solver = choose_pressure_solver(problem, walls, equations);
  if (options.solver == PressureKind::hypre) {
    return std::make_unique<PressureBackEnd<Dim, HypreSolver>>(
        layout, options.solver, equations, region_map(walls), options,
        in_space(layout.decomposition), layout.ranks);
  }
  return std::make_unique<PressureBackEnd<Dim, FastSolver>>(
      layout, options.solver, equations, options, *box,
      walls_move(problem, walls) ? spare_planes : 0);
}

template PressurePlan plan_pressure(const Problem<2>&, const Walls<2>&, int);
template std::unique_ptr<BoxPoisson> make_box_poisson(const Problem<2>&, const Walls<2>&,
                                                      const Layout<2>&);
template std::unique_ptr<PressureSolver<2>> make_pressure_solver(const Problem<2>&, const Walls<2>&,
                                                                 const Layout<2>&, BoxPoisson*);
template PressurePlan plan_pressure(const Problem<3>&, const Walls<3>&, int);
template std::unique_ptr<BoxPoisson> make_box_poisson(const Problem<3>&, const Walls<3>&,
                                                      const Layout<3>&);
template std::unique_ptr<PressureSolver<3>> make_pressure_solver(const Problem<3>&, const Walls<3>&,
                                                                 const Layout<3>&, BoxPoisson*);

}  // namespace ghostcell
