#include "recon/src/fluxes/sliver_flow.hpp"

#include <algorithm>

namespace ghostcell::detail {
namespace {

/// Falls smoothly to zero, so that a cell joins a moving wall's fit without a jolt. Its long tail
/// is cut off.
double fit_weight(double squared_share_of_radius) {
  const double left = std::max(1 - squared_share_of_radius, 0.0);
  return std::max(left * left * left * left - 1e-3, 0.0);
}

}  // namespace

/// Numbers the fluid cells as they are asked for. Neighbours along x share a page.
template <int Dim>
class SliverFlow<Dim>::CellNumbers {
 public:
  explicit CellNumbers(SliverFlow& owner) : owner_(owner) {}

  /// Negative if the cell is not fluid.
  int operator()(const Index<Dim>& cell) {
    const Walls<Dim>& walls = owner_.lattice_.walls;
    const std::size_t place = walls.grid.number(cell);
    if (page_ == nullptr || place / page_size != page_number_) {
      page_number_ = place / page_size;
      page_ = &pages_[page_number_];
    }
    std::optional<int>& number = (*page_)[place % page_size];
    if (number) return *number;
    const auto& run = walls.tags.run(cell);
    if (run.tag != Tag::fluid) return number.emplace(-1);
    const auto& part = owner_.options_.part;
    owner_.cells_.push_back({cell, run.region, !part || part->contains(cell)});
    owner_.feet_.emplace_back(owner_.lattice_.solid, walls.grid.centre(cell));
    return number.emplace(static_cast<int>(owner_.cells_.size()) - 1);
  }

 private:
  static constexpr std::size_t page_size = 16;
  using Page = std::array<std::optional<int>, page_size>;

  SliverFlow& owner_;
  std::unordered_map<std::size_t, Page> pages_;
  Page* page_ = nullptr;
  std::size_t page_number_ = 0;
};

template <int Dim>
SliverFlow<Dim>::SliverFlow(const Lattice<Dim>& lattice, const WallFluxOptions<Dim>& options)
    : lattice_(lattice), options_(options), potentials_(lattice.edges.size()) {
  CellNumbers numbers(*this);
  for (const WallEdge<Dim>& edge : lattice.edges) {
    const std::size_t first = term_cells_.size();
    const auto keep_terms = [&](std::size_t count) {
      term_cells_.resize(count);
      samples_.resize(options.advancing ? count : 0);
    };
    keep_terms(first);
    const Foot<Dim> foot(lattice.solid, lattice.position(edge.middle));
    if (can_fit(edge, foot)) {
      EdgeFit<Dim> fit = fit_for(edge, foot);
      const Found found = gather(numbers, edge, foot, options.order == 4 ? 4 : 3);
      fit.roomy = !found.corner && !found.other_wall;
      if (found.corner) {
        // The flow round a corner is no polynomial, so only the nearest cells speak for it.
        keep_terms(first);
        gather(numbers, edge, foot, 2);
        fit.degree = 0;
      }
      const auto is_held = [&](int cell) { return cells_[cell].held; };
      if (std::none_of(term_cells_.begin() + first, term_cells_.end(), is_held)) keep_terms(first);
      term_weights_.resize(term_cells_.size());
      fit.solve(std::span(samples_).last(term_cells_.size() - first), 0,
                std::span(term_weights_).subspan(first));
      if (options.advancing) {
        fitted_.push_back({fit, foot.sample(), static_cast<int>(term_begin_.size()) - 1});
      }
    }
    term_begin_.push_back(term_cells_.size());
  }
  relative_.resize(cells_.size());
}

/// Elsewhere the potential is zero: on a side, at a thin part, where two walls meet, and in a gap
/// of one cell, whose pressure would answer the flux too strongly.
template <int Dim>
bool SliverFlow<Dim>::can_fit(const WallEdge<Dim>& edge, const Foot<Dim>& foot) const {
  if (edge.face_count != 2 || edge.side >= 0) return false;
  const Grid<Dim>& grid = lattice_.walls.grid;
  bool bent = false;
  for (const int number : edge.faces) {
    const WallFace<Dim>& face = lattice_.walls.faces[number];
    const double agreement = dot(face.normal, foot.normal);
    if (face.blind() || face.body != foot.body || agreement < 0.48) return false;
    Index<Dim> behind = face.cell;
    behind[face.axis] -= face.direction;
    if (!grid.holds(behind) || lattice_.walls.tags(grid.wrap(behind)) != Tag::fluid) return false;
    bent = bent || agreement < 0.98;
  }
  return !bent || lattice_.solid.is_clear(foot.x, foot);
}

template <int Dim>
EdgeFit<Dim> SliverFlow<Dim>::fit_for(const WallEdge<Dim>& edge, const Foot<Dim>& foot) const {
  EdgeFit<Dim> fit{options_.order,
                   options_.order / 2,
                   true,
                   lattice_.spacing(edge.middle),
                   lattice_.span(edge),
                   {}};
  fit.lines.fill({foot.x - foot.point, foot.normal, foot.distance});
  if (Dim == 2 || options_.order == 2) return fit;
  for (const int k : {0, 2}) {
    const Vec<Dim> x = lattice_.position(stepped<Dim>(edge.middle, edge.axis, k - 1));
    const Contact<Dim> wall = lattice_.solid.nearest(x);
    fit.lines[k] = {x - foot.point, wall.normal, wall.distance};
  }
  return fit;
}

// The weights along the edge and across it are a product, so an extruded wall has those of 2D.
template <int Dim>
auto SliverFlow<Dim>::gather(CellNumbers& numbers, const WallEdge<Dim>& edge, const Foot<Dim>& foot,
                             double radius) -> Found {
  const Walls<Dim>& walls = lattice_.walls;
  const Vec<Dim> spacing = lattice_.spacing(edge.middle);
  const int region = walls.tags.region(walls.faces[edge.faces[0]].cell);
  Vec<Dim> radii;
  CellBox<Dim> near;
  for (int a = 0; a < Dim; ++a) {
    const Axis& axis = walls.grid[a];
    radii[a] = radius;
    if (a == edge.axis) {
      const int at = edge.middle[a] / 2;
      const bool by_side = axis.wrap(at - 1) < 0 || axis.wrap(at + 1) < 0;
      radii[a] = std::lerp(by_side ? 1.0 : 2.0, radius, std::abs(foot.normal[a]));
    }
    const auto within = [&](int i, int way) {
      return axis.wrap(i) >= 0 && way * (axis.centre(i) - foot.point[a]) < radii[a] * spacing[a];
    };
    near.begin[a] = near.end[a] = edge.middle[a] / 2;
    while (within(near.begin[a] - 1, -1)) --near.begin[a];
    while (within(near.end[a], 1)) ++near.end[a];
  }
  Found found;
  for_each_cell(near, [&](const Index<Dim>& cell) {
    Vec<Dim> place = walls.grid.centre(cell) - foot.point;
    std::array<double, 2> squares{};  // across the edge, and along it
    for (int a = 0; a < Dim; ++a) {
      place[a] /= spacing[a];
      squares[a == edge.axis ? 1 : 0] += place[a] * place[a] / (radii[a] * radii[a]);
    }
    const double weight = fit_weight(squares[0]) * fit_weight(squares[1]);
    const int number = weight > 0 ? numbers(walls.grid.wrap(cell)) : -1;
    if (number < 0 || cells_[number].region != region) return;
    const Foot<Dim>& own = feet_[number];
    if (own.body != foot.body || opposed(own.normal, foot.normal)) {
      found.other_wall = true;
      return;
    }
    // A corner is a bend of under two cells' radius. The facets of a mesh are none.
    Vec<Dim> apart = place;
    for (int a = 0; a < Dim; ++a) apart[a] -= own.distance * own.normal[a] / spacing[a];
    if (norm(own.normal - foot.normal) > 0.3 + norm(apart) / 2) found.corner = true;
    if (!lattice_.solid.same_wall(own, foot)) return;
    term_cells_.push_back(number);
    samples_.push_back({place, weight, own.distance});
  });
  return found;
}

template <int Dim>
void SliverFlow<Dim>::set_wall_velocity(std::span<const Vec<Dim>> given,
                                        std::span<const LinearVelocity<Dim>> linear) {
  for (std::size_t k = 0; k < cells_.size(); ++k) {
    const Foot<Dim>& foot = feet_[k];
    cells_[k].wall_velocity =
        (given.empty() ? Vec<Dim>{} : given[k]) + linear[foot.body].at(foot.x - foot.shift);
  }
}

template <int Dim>
void SliverFlow<Dim>::advance_walls(const WallAdvance<Dim>& distance) {
  for (Foot<Dim>& foot : feet_) foot.advance_by(distance);
  for (std::size_t term = 0; term < term_cells_.size(); ++term) {
    const int cell = term_cells_[term];
    samples_[term].distance = feet_[cell].distance - feet_[cell].advance;
  }
  for (const Fitted& one : fitted_) {
    const std::size_t first = term_begin_[one.edge];
    const std::size_t count = term_begin_[one.edge + 1] - first;
    one.fit.solve(std::span(samples_).subspan(first, count), distance(one.foot),
                  std::span(term_weights_).subspan(first, count));
  }
}

template <int Dim>
std::span<double> SliverFlow<Dim>::potentials(const typename WallFluxes<Dim>::Velocity& velocity) {
  for (std::size_t k = 0; k < cells_.size(); ++k) {
    const Cell& cell = cells_[k];
    for (int a = 0; a < Dim && cell.held; ++a) {
      relative_[k][a] = velocity[a](cell.index) - cell.wall_velocity[a];
    }
  }
  for (std::size_t edge = 0; edge < potentials_.size(); ++edge) {
    double sum = 0;
    for (std::size_t term = term_begin_[edge]; term < term_begin_[edge + 1]; ++term) {
      sum += dot(term_weights_[term], relative_[term_cells_[term]]);
    }
    potentials_[edge] = sum;
  }
  return potentials_;
}

template class SliverFlow<2>;
template class SliverFlow<3>;

}  // namespace ghostcell::detail
