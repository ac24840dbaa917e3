#include "solver/src/box/outflow_pressure.hpp"

#include <Eigen/SparseCholesky>

namespace ghostcell {

/// Every rank holds all outflow faces, also those that a body covers.
template <int Dim>
struct OutflowPressure<Dim>::Fit {
  struct Face {
    Vec<Dim> centre;
    double area = 0;
    int group = 0;  ///< the lowest side to which its own is joined by edges
  };
  struct Drive {
    Vec<Dim> acceleration;
    double fluid = 0;  ///< 1 or 0
  };
  struct Edge {
    int from = 0;
    int to = 0;
    Vec<Dim> step;
    double weight = 0;
    double share = 0.5;  ///< of the step that lies in `from`
  };

  std::vector<Face> faces;
  std::vector<Edge> edges;
  PerAxis<int, 2 * Dim> first_face{};
  std::vector<Drive> drives;
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factors;
  Eigen::VectorXd pressures;  ///< in the factors' order

  int number(const Grid<Dim>& grid, int side, const Index<Dim>& cell) const {
    int place = 0;
    for (int a = Dim - 1; a >= 0; --a) {
      if (a != side / 2) place = place * grid[a].cells() + cell[a];
    }
    return first_face[side] + place;
  }
  double& pressure(int face) { return pressures[factors.permutationP().indices()[face]]; }

  void add_edges(const Problem<Dim>& problem, int side, const Index<Dim>& cell) {
    const Grid<Dim>& grid = problem.grid;
    const int from = number(grid, side, cell);
    for (int other = 0; other < 2 * Dim; ++other) {
      const int a = other / 2;
      if (a == side / 2) continue;
      Index<Dim> next = cell;
      next[a] = grid[a].wrap(cell[a] + (other % 2 == 0 ? -1 : 1));
      const double width = grid[a].width(cell[a]);
      Edge edge{from, -1, {}, 0, 0.5};
      if (next[a] >= 0 && other % 2 == 1) {
        edge.to = number(grid, side, next);
        edge.step[a] = (width + grid[a].width(next[a])) / 2;
        edge.share = width / 2 / edge.step[a];
      } else if (next[a] < 0 && other > side && problem.sides[other].type == SideType::outflow) {
        edge.to = number(grid, other, cell);
        edge.step = faces[edge.to].centre - faces[from].centre;
      }
      edge.weight = faces[from].area / width / norm(edge.step);
      if (edge.to >= 0) edges.push_back(edge);
    }
  }

  /// The first face of each group is tied to zero, which makes the matrix regular.
  void factorise() {
    std::vector<Eigen::Triplet<double>> entries;
    for (const Edge& edge : edges) {
      for (const auto& [row, other] : {std::pair(edge.from, edge.to), {edge.to, edge.from}}) {
        entries.emplace_back(row, row, edge.weight);
        entries.emplace_back(row, other, -edge.weight);
      }
    }
    for (int f = 0; f < faces.size(); ++f) {
      if (f == first_face[faces[f].group]) entries.emplace_back(f, f, edges.front().weight);
    }
    Eigen::SparseMatrix<double> matrix(faces.size(), faces.size());
    matrix.setFromTriplets(entries.begin(), entries.end());
    factors.compute(matrix);
    pressures.resize(matrix.rows());
    drives.resize(faces.size());
  }

  /// Behind a body the outflow's mean acceleration stands in.
  void fill_covered_faces() {
    Vec<Dim> sum;
    double area = 0;
    for (std::size_t f = 0; f < faces.size(); ++f) {
      sum += faces[f].area * drives[f].acceleration;
      area += drives[f].fluid * faces[f].area;
    }
    for (std::size_t f = 0; f < faces.size() && area > 0; ++f) {
      if (drives[f].fluid == 0) drives[f].acceleration = sum / area;
    }
  }

  void solve() {
    pressures.setZero();
    for (const Edge& edge : edges) {
      const Vec<Dim> mean = edge.share * drives[edge.from].acceleration +
                            (1 - edge.share) * drives[edge.to].acceleration;
      pressure(edge.to) += edge.weight * dot(mean, edge.step);
      pressure(edge.from) -= edge.weight * dot(mean, edge.step);
    }
    factors.matrixL().solveInPlace(pressures);
    factors.matrixU().solveInPlace(pressures);
    PerAxis<double, 2 * Dim> force{};
    PerAxis<double, 2 * Dim> area{};
    for (int f = 0; f < faces.size(); ++f) {
      force[faces[f].group] += faces[f].area * pressure(f);
      area[faces[f].group] += faces[f].area;
    }
    for (int f = 0; f < faces.size(); ++f) {
      pressure(f) -= force[faces[f].group] / area[faces[f].group];
    }
  }
};

template <int Dim>
OutflowPressure<Dim>::OutflowPressure(const Problem<Dim>& problem, const Domain<Dim>& domain)
    : problem_(problem), domain_(domain) {
  for (int side = 0; side < 2 * Dim; ++side) {
    if (problem.sides[side].type == SideType::outflow) outflows_.push_back(side);
  }
  if (outflows_.empty() || !is_forced(problem)) return;
  fit_ = std::make_unique<Fit>();
  const Grid<Dim>& grid = problem.grid;
  const bool joined = outflows_.front() / 2 != outflows_.back() / 2;
  for (const int side : outflows_) {
    fit_->first_face[side] = static_cast<int>(fit_->faces.size());
    for_each_cell(side_layer(grid, side), [&](const Index<Dim>& cell) {
      fit_->faces.push_back({point_on_side(grid, grid.centre(cell), side),
                             grid.face_area(cell, side / 2), joined ? outflows_.front() : side});
    });
  }
  for (const int side : outflows_) {
    for_each_cell(side_layer(grid, side),
                  [&](const Index<Dim>& cell) { fit_->add_edges(problem, side, cell); });
  }
  fit_->factorise();
}

template <int Dim>
OutflowPressure<Dim>::~OutflowPressure() = default;

template <int Dim>
void OutflowPressure<Dim>::update(const Flow<Dim>& flow, const CellFlags& flags, double time) {
  const bool buoyant = problem_.scalar && norm(problem_.scalar->gravity) > 0;
  const bool current =
      time_ && (!problem_.force || std::min(*time_, time) >= problem_.force.varies_until);
  if (current && !buoyant) return;
  time_ = time;
  std::ranges::fill(fit_->drives, typename Fit::Drive{});
  for (const int side : outflows_) {
    for_each_section_cell(domain_.sides[side].box, [&](const Index<Dim>& cell) {
      const Offset at = domain_.layout.offset(cell);
      if ((flags[at] & cell_flag::inactive) != 0) return;
      const int face = fit_->number(domain_.grid, side, cell);
      Vec<Dim> acceleration = driving_force(problem_, fit_->faces[face].centre, time);
      if (buoyant) acceleration += flow.scalar().value[at] * problem_.scalar->gravity;
      fit_->drives[face] = {acceleration, 1};
    });
  }
  sum_records(domain_.layout.ranks, fit_->drives);
  fit_->fill_covered_faces();
  fit_->solve();
}

template <int Dim>
void OutflowPressure<Dim>::add_to_halo(Flow<Dim>& flow, const CellFlags& flags, double time) {
  if (!fit_) return;
  update(flow, flags, time);
  for (const int side : outflows_) {
    const SideCells<Dim>& cells = domain_.sides[side];
    for_each_section_cell(cells.box, [&](const Index<Dim>& cell) {
      flow.pressure[domain_.layout.offset(cell) + cells.outward] +=
          2 * fit_->pressure(fit_->number(domain_.grid, side, cell));
    });
  }
}

template class OutflowPressure<2>;
template class OutflowPressure<3>;

}  // namespace ghostcell
