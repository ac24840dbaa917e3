#include "studies/run/measure/field_scan.hpp"

#include <tbb/blocked_range.h>
#include <tbb/parallel_reduce.h>

#include <algorithm>

#include "studies/run/measure/rigid_wall.hpp"

namespace ghostcell {
namespace {

/// A jet through a gap of one cell stands above both neighbours by right.
template <int Dim>
bool lies_between_walls(const Walls<Dim>& walls, const Index<Dim>& cell, int axis) {
  for (const int step : {-1, 1}) {
    Index<Dim> neighbour = cell;
    neighbour[axis] = walls.grid[axis].wrap(cell[axis] + step);
    if (neighbour[axis] >= 0 && walls.tags(neighbour) == Tag::fluid) return false;
  }
  return true;
}

std::vector<double> spike_weights_along(const Axis& axis) {
  double finest = axis.length();
  for (int i = 0; i < axis.cells(); ++i) finest = std::min(finest, axis.width(i));
  std::vector<double> weights(axis.cells());
  for (int i = 0; i < axis.cells(); ++i)
    weights[i] = std::clamp(4 * finest / axis.width(i), 0.25, 1.0);
  return weights;
}

/// Negative if the value lies between its neighbours.
inline double stands_out_by(const double* value, std::ptrdiff_t stride) {
  const double before = value[-stride];
  const double after = value[stride];
  return std::abs(*value - (before + after) / 2) - std::abs(after - before) / 2;
}

}  // namespace

template <int Dim>
struct FieldScan<Dim>::Sums {
  enum Total { cells, speed_squared, change };
  std::array<double, change + Dim + 1> totals{};
  double spike = 0;
  Index<Dim> spike_cell{};

  void join(const Sums& other) {
    for (std::size_t i = 0; i < totals.size(); ++i) totals[i] += other.totals[i];
    if (other.spike > spike) spike_cell = other.spike_cell;
    spike = std::max(spike, other.spike);
  }
};

template <int Dim>
FieldScan<Dim>::FieldScan(const Simulation<Dim>& simulation)
    : simulation_(simulation), lines_(simulation) {
  const Walls<Dim>& walls = simulation.walls();
  find_fluid();
  for (int a = 0; a < Dim; ++a) spike_weights_[a] = spike_weights_along(walls.grid[a]);
  if (simulation.scalar().data) {
    double own = -INFINITY;
    for (const FluidRun& run : runs_) {
      const double* values = &simulation.scalar()(run.first);
      own = std::max(own, *std::max_element(values, values + run.count));
    }
    scalar_.offset = simulation.communicator().max(own);
  }
  keep();
}

template <int Dim>
void FieldScan<Dim>::find_fluid() {
  const Walls<Dim>& walls = simulation_.walls();
  runs_.clear();
  const int along = lines_.axis();
  lines_.for_each([&](Index<Dim> cell) {
    bool in_run = false;
    for (int i = 0; i < lines_.length(); ++i, ++cell[along]) {
      const bool fluid = walls.tags(cell) == Tag::fluid;
      if (fluid && !in_run) runs_.push_back({cell, 0});
      if (fluid) ++runs_.back().count;
      in_run = fluid;
    }
  });
}

template <int Dim>
void FieldScan<Dim>::keep_field(const FieldView<Dim, const double>& field, Copy& copy) const {
  if (field.data == nullptr) return;
  copy.values.resize(lines_.cells());
  copy.view = lines_.template view<const float>(copy.values.data());
  float* to = copy.values.data();
  lines_.for_each([&](const Index<Dim>& first) {
    to = std::transform(
        &field(first), &field(first) + lines_.length(), to,
        [offset = copy.offset](double value) { return static_cast<float>(value - offset); });
  });
}

template <int Dim>
void FieldScan<Dim>::keep() {
  for (int a = 0; a < Dim; ++a) keep_field(simulation_.velocity(a), velocity_[a]);
  if constexpr (Dim == 2) keep_field(simulation_.pressure(), pressure_);
  keep_field(simulation_.scalar(), scalar_);
  kept_time_ = simulation_.clock().time;
}

template <int Dim>
std::vector<CellField<Dim>> FieldScan<Dim>::kept_fields() const {
  PerAxis<FieldView<Dim, const float>, Dim> views;
  for (int a = 0; a < Dim; ++a) views[a] = velocity_[a].view;
  std::vector fields{vector_field<Dim>("velocity", views)};
  if (pressure_.view.data) fields.push_back(scalar_field("pressure", pressure_.view));
  if (scalar_.view.data) {
    fields.push_back({{"scalar"}, [this](const Index<Dim>& cell, int) {
                        const bool solid = simulation_.walls().tags(cell) == Tag::solid;
                        return solid ? 0 : scalar_.view(cell) + scalar_.offset;
                      }});
  }
  return fields;
}

template <int Dim>
void FieldScan<Dim>::serialise(Archive<Dim>& archive) {
  archive.numbers("kept", kept_time_, scalar_.offset);
  std::vector<double> widened;
  const auto pass = [&](const std::string& name, Copy& copy) {
    if (copy.values.empty()) return;
    widened.assign(copy.values.begin(), copy.values.end());
    const CellBox<Dim> owned = simulation_.owned();
    archive.array({"kept_" + name, simulation_.walls().grid.box().end, owned, owned,
                   lines_.view(widened.data())},
                  Stored::single);
    std::copy(widened.begin(), widened.end(), copy.values.begin());
  };
  for (int a = 0; a < Dim; ++a) pass({"uvw"[a]}, velocity_[a]);
  pass("p", pressure_);
  pass("scalar", scalar_);
}

template <int Dim>
void FieldScan<Dim>::find_spike(const FluidRun& run, const FieldView<Dim, const double>& field,
                                Sums& sums) const {
  const int along = lines_.axis();
  const double* values = &field(run.first);
  for (int a = 0; a < Dim; ++a) {
    const std::ptrdiff_t stride = field.strides[a];
    const bool across = a != along;
    const double least = across ? sums.spike / spike_weights_[a][run.first[a]] : sums.spike;
    long candidates = 0;  // few runs have any, and this loop takes whole packs
    for (int i = 0; i < run.count; ++i) candidates += stands_out_by(values + i, stride) > least;
    if (candidates == 0) continue;
    for (int i = 0; i < run.count; ++i) {
      const double height = stands_out_by(values + i, stride);
      if (height <= sums.spike) continue;
      Index<Dim> cell = run.first;
      cell[along] += i;
      const double spike = spike_weights_[a][cell[a]] * height;
      if (spike <= sums.spike) continue;
      if (std::isnan(spike) || lies_between_walls(simulation_.walls(), cell, a)) continue;
      sums.spike = spike;
      sums.spike_cell = cell;
    }
  }
}

template <int Dim>
void FieldScan<Dim>::add_run(const FluidRun& run, Sums& sums) const {
  sums.totals[Sums::cells] += run.count;
  for (int c = 0; c <= Dim; ++c) {
    const FieldView<Dim, const double> field =
        c < Dim ? simulation_.velocity(c) : simulation_.scalar();
    if (field.data == nullptr) continue;
    const Copy& copy = c < Dim ? velocity_[c] : scalar_;
    const double* values = &field(run.first);
    const float* kept = &copy.view(run.first);
    double squares = 0;
    double change = 0;
    for (int i = 0; i < run.count; ++i) {
      squares += values[i] * values[i];
      // Rounding both alike leaves a change far below float's resolution right on average.
      change += std::abs(static_cast<float>(values[i] - copy.offset) - kept[i]);
    }
    sums.totals[Sums::change + c] += change;
    if (c == Dim) continue;
    sums.totals[Sums::speed_squared] += squares;
    find_spike(run, field, sums);
  }
}

template <int Dim>
FieldMeasures<Dim> FieldScan<Dim>::measure() const {
  using Range = tbb::blocked_range<std::size_t>;
  Sums sums = tbb::parallel_deterministic_reduce(
      Range(0, runs_.size(), 128), Sums{},
      [this](const Range& range, Sums part) {
        for (std::size_t r = range.begin(); r < range.end(); ++r) add_run(runs_[r], part);
        return part;
      },
      [](Sums left, const Sums& right) { return left.join(right), left; });

  const Communicator& ranks = simulation_.communicator();
  ranks.sum(sums.totals);
  FieldMeasures<Dim> flow;
  const auto& totals = sums.totals;
  for (int a = 0; a <= Dim; ++a) flow.change[a] = totals[Sums::change + a] / totals[Sums::cells];
  flow.rms_speed = std::sqrt(totals[Sums::speed_squared] / totals[Sums::cells]);
  flow.spike = ranks.max(sums.spike);
  const double finder = ranks.max(sums.spike == flow.spike ? ranks.rank() : -1);
  if (ranks.rank() == finder) flow.spike_at = simulation_.walls().grid.centre(sums.spike_cell);
  ranks.sum(flow.spike_at);
  return flow;
}

template <int Dim>
double imposed_speed(const Simulation<Dim>& simulation) {
  constexpr int samples = 7;
  const Problem<Dim>& problem = simulation.problem();
  const Walls<Dim>& walls = simulation.walls();
  const double time = simulation.clock().time;
  double speed = 0;
  for (int side = 0; side < 2 * Dim; ++side) {
    CellBox<Dim> lattice;
    for (int a = 0; a < Dim; ++a) lattice.end[a] = a == side / 2 ? 1 : samples;
    for_each_cell(lattice, [&](const Index<Dim>& node) {
      Vec<Dim> point;
      for (int a = 0; a < Dim; ++a) {
        const double share = a == side / 2 ? side % 2 : (node[a] + 0.5) / samples;
        point[a] = walls.grid[a].low() + share * walls.grid[a].length();
      }
      speed = std::max(speed, norm(problem.sides[side].velocity(point, time)));
    });
  }
  const auto& sites = simulation.surface().sites;
  for (std::size_t s = 0; s < sites.size(); s += sites.size() / (samples * samples) + 1) {
    const RigidWall<Dim> wall(simulation, sites[s].body);
    const Vec<Dim> own =
        problem.obstacles[sites[s].body].velocity(wall.own_point(sites[s].point), time);
    speed = std::max(speed, norm(own + wall.own_vector(wall.velocity_at(sites[s].point))));
  }
  return speed;
}

template class FieldScan<2>;
template class FieldScan<3>;
template double imposed_speed(const Simulation<2>&);
template double imposed_speed(const Simulation<3>&);

}  // namespace ghostcell
