#include "solver/src/walls/flux_walls.hpp"

#include <map>

namespace ghostcell {

template <int Dim>
FluxWalls<Dim>::FluxWalls(const Problem<Dim>& problem, const Mesh<Dim>& mesh) : mesh_(mesh) {
  if (!problem.scalar) return;
  std::map<std::pair<int, int>, int> numbers;  // by region and body
  const auto key = [&](const WallFace<Dim>& face) {
    return std::pair(mesh.walls.tags.region(face.cell), face.body);
  };
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    if (gives_scalar_flux(problem, face)) numbers[key(face)] = 0;
  }
  // The leaks of a sealed region's walls cancel, and so must the scalar that they carry.
  for (auto& [place, number] : numbers) {
    number = static_cast<int>(pools_.size());
    const bool sealed = !has_outflow(problem, mesh.walls.regions[place.first]);
    pools_.push_back(sealed ? numbers.lower_bound({place.first, 0})->second : number);
  }
  sums_.resize(pools_.size());
  missing_.resize(pools_.size());
  counted_.resize(pools_.size());
  capacities_.resize(pools_.size());
  std::vector<double> areas(pools_.size());
  std::map<Offset, double> slivers;
  for (int k = 0; k < mesh.links.size(); ++k) {
    const auto found = numbers.find(key(*mesh.links[k].wall));
    if (!mesh.links[k].owned || found == numbers.end()) continue;
    faces_.push_back({k, found->second});
    areas[found->second] += mesh.links[k].projected_area();
    slivers[mesh.links[k].inner] += mesh.links[k].sliver();
  }
  mesh.layout.ranks.sum(areas);
  for (Face& face : faces_) {
    const WallLink<Dim>& link = mesh.links[face.link];
    const double area = areas[face.wall];
    face.share = area > 0 ? link.projected_area() / area / link.volume : 0;
    face.kept = link.volume / std::max(link.volume + slivers[link.inner], link.volume / 4);
    capacities_[face.wall] += face.share * slivers[link.inner];
  }
  mesh.layout.ranks.sum(capacities_);
  for (double& capacity : capacities_) capacity = std::max(1 + capacity, 0.25);
}

template <int Dim>
void FluxWalls<Dim>::correct_fluxes(Flow<Dim>& flow, const SourceValues<Dim>& sources,
                                    const Stage& stage) {
  if (pools_.empty()) return;
  Transported<Dim>& scalar = flow.scalar();
  std::ranges::fill(sums_, Sums{});
  for (const Face& face : faces_) {
    const WallLink<Dim>& link = mesh_.links[face.link];
    const double inner = scalar.value[link.inner];
    const double jump = value_beyond(scalar, mesh_, face.link) - inner;
    const double wall_area = norm(link.wall_area);
    const double blown = blown_in(flow, mesh_, face.link);
    const double leak = -outflow(flow, link) - blown;
    Sums& missing = sums_[face.wall];
    missing.diffused -=
        scalar.diffusivity * (wall_area * scalar.at_links.now[face.link] +
                              link.area * slope_to_wall(mesh_, face.link, scalar.value,
                                                        given_at(scalar, mesh_, face.link)));
    missing.advected += link.sliver() * sources.scalar_source(flow, link.inner) -
                        leak * (inner + jump / 2) +
                        blown * (value_on_flux_wall(scalar, mesh_, face.link) - inner - jump / 2);
    missing.leak += leak;
    sums_[pools_[face.wall]].pool_content += wall_area * inner;
    sums_[pools_[face.wall]].pool_area += wall_area;
  }
  sum_records(mesh_.layout.ranks, sums_);
  for (const Face& face : faces_) {
    const Offset at = mesh_.links[face.link].inner;
    const Sums& missing = sums_[face.wall];
    const Sums& pool = sums_[pools_[face.wall]];
    const double leaked =
        pool.pool_area > 0 ? pool.pool_content / pool.pool_area : scalar.value[at];
    scalar.add_explicit(at, face.share * (missing.advected + missing.leak * leaked), stage);
    scalar.rhs[at] += stage.length * face.share * missing.diffused;
  }
}

template <int Dim>
void FluxWalls<Dim>::count_in_slivers(const Field& change) {
  std::ranges::fill(counted_, 0);
  for (const Face& face : faces_) {
    const WallLink<Dim>& link = mesh_.links[face.link];
    counted_[face.wall] += link.sliver() * change[link.inner];
  }
}

template <int Dim>
void FluxWalls<Dim>::balance_ends(std::span<const double> terms, const Field& change, double weight,
                                  std::span<const double> slope_changes) {
  if (pools_.empty()) return;
  count_in_slivers(change);
  std::ranges::transform(counted_, missing_.begin(), std::negate{});
  for (const Face& face : faces_) {
    const WallLink<Dim>& link = mesh_.links[face.link];
    const double slope = slope_changes.empty() ? 0 : slope_changes[face.link];
    missing_[face.wall] -= weight * slope * norm(link.wall_area) + link.volume * terms[face.link];
  }
  mesh_.layout.ranks.sum(missing_);
}

template <int Dim>
void FluxWalls<Dim>::add_balance(Field& rhs, double sign) const {
  for (const Face& face : faces_) {
    rhs[mesh_.links[face.link].inner] += sign * face.share * missing_[face.wall];
  }
}

template <int Dim>
void FluxWalls<Dim>::fill_slivers(Flow<Dim>& flow) {
  if (pools_.empty()) return;
  Transported<Dim>& scalar = flow.scalar();
  // What is taken changes the slivers in turn. The first round allows for that, but for the cells
  // that two walls share, and the second takes the small rest cell by cell.
  for (const bool first : {true, false}) {
    missing_ = counted_;
    for (const Face& face : faces_) {
      const WallLink<Dim>& link = mesh_.links[face.link];
      missing_[face.wall] -=
          link.sliver() * (scalar.value[link.inner] - scalar.previous[link.inner]);
    }
    mesh_.layout.ranks.sum(missing_);
    for (const Face& face : faces_) {
      const WallLink<Dim>& link = mesh_.links[face.link];
      const double added =
          face.share * missing_[face.wall] * (first ? 1 / capacities_[face.wall] : face.kept);
      scalar.value[link.inner] += added;
      counted_[face.wall] -= link.volume * added;
    }
  }
}

template <int Dim>
double FluxWalls<Dim>::leaked(double level) const {
  double sum = 0;
  for (std::size_t w = 0; w < pools_.size(); ++w) {
    const Sums& pool = sums_[pools_[w]];
    if (pool.pool_area > 0) sum += sums_[w].leak * (pool.pool_content / pool.pool_area - level);
  }
  return sum;
}

template class FluxWalls<2>;
template class FluxWalls<3>;

}  // namespace ghostcell
