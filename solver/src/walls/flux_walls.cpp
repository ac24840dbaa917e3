#include "solver/src/walls/flux_walls.hpp"

#include <map>

#include "solver/src/walls/stencils.hpp"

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
  stored_.resize(pools_.size());
  taken_.resize(pools_.size());
  std::map<Offset, double> slivers;
  for (int k = 0; k < mesh.links.size(); ++k) {
    const auto found = numbers.find(key(*mesh.links[k].wall));
    if (!mesh.links[k].owned || found == numbers.end()) continue;
    faces_.push_back({k, found->second});
    stored_[found->second] += mesh.links[k].projected_area();
    slivers[mesh.links[k].inner] += mesh.links[k].sliver();
  }
  mesh.layout.ranks.sum(stored_);
  for (Face& face : faces_) {
    const WallLink<Dim>& link = mesh.links[face.link];
    const double area = stored_[face.wall];
    face.share = area > 0 ? link.projected_area() / area / link.volume : 0;
    face.kept = link.volume / std::max(link.volume + slivers[link.inner], link.volume / 4);
  }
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
    missing.diffused -= scalar.diffusivity * (wall_area * scalar.at_links.now[face.link] +
                                              link.area / link.distance * jump);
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
void FluxWalls<Dim>::add_flux_change(Flow<Dim>& flow, const Stage& stage) {
  if (pools_.empty() || !flow.scalar().at_links.changing) return;
  Transported<Dim>& scalar = flow.scalar();
  const double weight = -stage.length * scalar.diffusivity / 2;
  std::ranges::fill(stored_, 0);
  for (const Face& face : faces_) {
    const WallLink<Dim>& link = mesh_.links[face.link];
    const double change = weight * scalar.at_links.change[face.link];
    scalar.rhs[link.inner] += change * link.projected_area() / link.volume;
    stored_[face.wall] += change * (norm(link.wall_area) - link.projected_area());
  }
  mesh_.layout.ranks.sum(stored_);
  for (const Face& face : faces_) {
    scalar.rhs[mesh_.links[face.link].inner] += face.share * stored_[face.wall];
  }
}

// What is taken diffuses like any other flux, and in turn changes what the slivers hold. One
// factor for all walls allows for that, and the small rest is taken from the cells at each wall.
template <int Dim>
void FluxWalls<Dim>::fill_slivers(Flow<Dim>& flow, ImplicitDiffusion<Dim>& diffusion,
                                  const Stage& stage) {
  if (pools_.empty()) return;
  Transported<Dim>& scalar = flow.scalar();
  const auto sum_over_slivers = [&](std::vector<double>& sums, const auto& value) {
    std::ranges::fill(sums, 0);
    for (const Face& face : faces_) {
      const WallLink<Dim>& link = mesh_.links[face.link];
      sums[face.wall] += link.sliver() * value(link.inner);
    }
    mesh_.layout.ranks.sum(sums);
  };
  Field& change = flow.increment;
  sum_over_slivers(stored_, [&](Offset at) { return scalar.value[at] - scalar.previous[at]; });
  std::fill_n(change.data(), change.size(), 0);
  for (const Face& face : faces_) {
    change[mesh_.links[face.link].inner] += face.share * stored_[face.wall];
  }
  diffusion.spread(change, scalar, stage);
  sum_over_slivers(taken_, [&](Offset at) { return change[at]; });
  double product = 0;
  double square = 0;
  for (std::size_t w = 0; w < pools_.size(); ++w) {
    taken_[w] += stored_[w];
    product += stored_[w] * taken_[w];
    square += taken_[w] * taken_[w];
  }
  if (!(square > 0)) return;
  const double factor = product / square;
  for_each_pack(mesh_, mesh_.layout.owned, [&, factor](const Place<Dim>& place) {
    const Pack taken = place.has(mesh_, cell_flag::inactive) ? Pack{} : factor * place(change);
    place.put(scalar.value, place(scalar.value) - taken);
  });

  for (std::size_t w = 0; w < pools_.size(); ++w) stored_[w] -= factor * taken_[w];
  for (const Face& face : faces_) {
    scalar.value[mesh_.links[face.link].inner] -= face.share * face.kept * stored_[face.wall];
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
