#include "solver/src/walls/wall_ends.hpp"

namespace ghostcell {
namespace {

template <int Dim>
std::vector<Offset> cells_read_at_walls(const Mesh<Dim>& mesh) {
  const Walls<Dim>& walls = mesh.walls;
  std::vector<bool> taken(walls.faces.empty() ? 0 : mesh.layout.size);
  std::vector<Offset> cells;
  const auto take = [&](const Index<Dim>& cell) {
    const Index<Dim> wrapped = walls.grid.wrap(cell);
    if (!mesh.layout.owned.contains(wrapped)) return;
    const Offset at = mesh.layout.offset(wrapped);
    if (!taken[at]) cells.push_back(at);
    taken[at] = true;
  };
  for (const WallFace<Dim>& face : walls.faces) take(face.cell);
  for (std::size_t g = 0; g < walls.ghosts.size() && !taken.empty(); ++g) {
    for (int c = 0; c < stencil_corners<Dim>; ++c) take(walls.ghosts[g].corner(c));
    if (!walls.rows.empty()) for_each_dependency(walls.rows[g], take);
  }
  std::ranges::sort(cells);
  return cells;
}

template <int Dim>
Transfers<Dim> ghosts_in_halos(const Mesh<Dim>& mesh) {
  const Decomposition<Dim>& split = mesh.layout.decomposition;
  Transfers<Dim> transfers;
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    Index<Dim> beyond = face.cell;
    beyond[face.axis] += face.direction;
    const Transfer<Dim> transfer{split.owner(beyond), split.owner(face.cell), beyond};
    if (face.blind() || (transfer.from == transfer.to && split.wrapped(beyond) == beyond)) continue;
    transfers.push_back(transfer);
  }
  return transfers;
}

}  // namespace

template <int Dim>
WallEnds<Dim>::WallEnds(const Mesh<Dim>& mesh, WallConditions<Dim>& conditions,
                        FluxWalls<Dim>& flux_walls, std::size_t fields)
    : mesh_(mesh),
      conditions_(conditions),
      flux_walls_(flux_walls),
      cells_(cells_read_at_walls(mesh)),
      ghosts_beyond_(mesh.layout, ghosts_in_halos(mesh)),
      predicted_(fields, std::vector<double>(cells_.size())),
      terms_(fields, std::vector<double>(mesh.links.size())) {
  for (int k = 0; k < std::ssize(mesh.links); ++k) {
    const WallLink<Dim>& link = mesh.links[k];
    if (!link.owned) continue;
    ends_[link.axis()].push_back({link.inner, k,
                                  mesh.metrics[link.axis()].laplace(link.direction())[link.index()],
                                  1.0 * ghost_response(mesh.walls, *link.wall)});
  }
  shares_.fill(1);
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    if (mesh.order == 2 && mesh.walls.rows.empty()) break;
    stiff_width_ = std::min(stiff_width_, mesh.grid()[face.axis].width(face.cell[face.axis]));
  }
  for (std::vector<End>& ends : ends_) std::ranges::stable_sort(ends, {}, &End::inner);
}

template <int Dim>
void WallEnds<Dim>::predict_cells(const Flow<Dim>& flow, const Stage& stage) {
  for (std::size_t f = 0; f < predicted_.size(); ++f) {
    shares_[f] =
        prediction_share(stage, flow.transported[f].diffusivity, stiff_width_, mesh_.order);
    for (std::size_t k = 0; k < cells_.size(); ++k)
      predicted_[f][k] = stage.length * flow.rate_at(f, cells_[k]);
  }
}

template <int Dim>
void WallEnds<Dim>::predict_ghosts(Flow<Dim>& flow, int field, DiffusionWeights weights) {
  for (std::size_t k = 0; k < cells_.size(); ++k) flow.increment[cells_[k]] = predicted_[field][k];
  find_terms(flow, field, flow.increment, weights, true);
  if (shares_[field] == 1) return;
  // What is not predicted changes like the wall.
  const Transported<Dim>& one = flow.transported[field];
  for (const std::vector<End>& ends : ends_) {
    for (const End& end : ends) {
      if (given_at(one, mesh_, end.link).condition == Condition::neumann) continue;
      const double change = one.at_links.now[end.link] - one.at_links.before(end.link);
      double& term = terms_[field][end.link];
      term = std::lerp(weights.implicit * end.laplace * (1 + end.response) * change, term,
                       shares_[field]);
    }
  }
}

template <int Dim>
void WallEnds<Dim>::find_terms(const Flow<Dim>& flow, int field, Field& change,
                               DiffusionWeights weights, bool of_walls) {
  conditions_.fill_change(field, change, of_walls);
  ghosts_beyond_(change);
  const Transported<Dim>& one = flow.transported[field];
  of_walls = of_walls && one.at_links.changing;
  for (const std::vector<End>& ends : ends_) {
    for (const End& end : ends) {
      const WallLink<Dim>& link = mesh_.links[end.link];
      const WallValue given{one.conditions[link.wall->body],
                            of_walls ? one.at_links.change[end.link] : 0};
      const double response = given.condition == Condition::neumann ? -1 : end.response;
      terms_[field][end.link] = weights.implicit * end.laplace *
                                (value_beyond(link, change, given) + response * change[end.inner]);
    }
  }
  if (field < Dim) return;
  flux_walls_.balance_ends(terms_[field], change, weights.half,
                           of_walls ? one.at_links.change : std::span<const double>{});
}

template <int Dim>
void WallEnds<Dim>::add_terms(int field, int axis, Field& rhs, Offset begin, Offset end) const {
  const std::vector<End>& ends = ends_[axis];
  for (auto one = std::ranges::lower_bound(ends, begin, {}, &End::inner);
       one != ends.end() && one->inner < end; ++one) {
    rhs[one->inner] += terms_[field][one->link];
  }
}

template <int Dim>
void WallEnds<Dim>::close_lines(const Transported<Dim>& scalar, const Field& change, double weight,
                                Field& result) const {
  for (const std::vector<End>& ends : ends_) {
    for (const End& end : ends) {
      result[end.inner] -= terms_[Dim][end.link];
      if (given_at(scalar, mesh_, end.link).condition == Condition::neumann) continue;
      result[end.inner] += weight * end.laplace * (1 + end.response) * change[end.inner];
    }
  }
}

template <int Dim>
void keep_rates(Flow<Dim>& flow) {
  if (flow.rates_kept) return;
  for (std::size_t f = 0; f < flow.transported.size(); ++f) {
    Field& rates = flow.transported[f].tendency;
    for (Offset at = 0; at < rates.size(); ++at) rates[at] = flow.rate_at(f, at);
  }
  flow.rates_kept = true;
}

template class WallEnds<2>;
template class WallEnds<3>;
template void keep_rates(Flow<2>&);
template void keep_rates(Flow<3>&);

}  // namespace ghostcell
