#include "solver/src/implicit_diffusion.hpp"

#include <optional>

#include "solver/src/line_ring.hpp"

namespace ghostcell {

/// The lines of one bundle. Along y each start is a row, and along another axis a pack of a row.
struct BundlePlan {
  std::vector<Offset> starts;
  std::vector<std::uint8_t> flags;  ///< empty if no wall cuts these lines
};

/// A right-hand side, which becomes the change that it causes.
template <int Dim>
struct DiffusedField {
  const Transported<Dim>* rules = nullptr;
  double* data = nullptr;
  const double* base =
      nullptr;  ///< the value to add it to; null for a change with fixed boundaries
  bool is_scalar = false;
};

namespace {

template <int Dim>
std::vector<BundlePlan> plan_bundles(const Mesh<Dim>& mesh, int axis) {
  CellBox<Dim> section = mesh.layout.owned;
  section.end[axis] = section.begin[axis] + 1;
  const std::size_t starts_per_bundle = axis == row_axis ? bundle_lines : bundle_packs;
  std::vector<BundlePlan> plans;
  for_each_section_cell(section, [&](const Index<Dim>& cell) {
    if ((cell[row_axis] - section.begin[row_axis]) % lanes != 0) return;
    if (plans.empty() || plans.back().starts.size() == starts_per_bundle) plans.emplace_back();
    plans.back().starts.push_back(mesh.layout.offset(cell));
  });
  plans.back().starts.resize(starts_per_bundle, Offset{plans.back().starts.back()});
  return plans;
}

/// Sets a flag of one face of a cell, in each line that holds the cell. Other ranks' are ignored.
template <int Dim>
void flag_line_face(std::vector<BundlePlan>& plans, const Layout<Dim>& layout, int axis,
                    Index<Dim> cell, int direction, int flag) {
  if (!layout.owned.contains(cell)) return;
  const int row = cell[axis] - layout.owned.begin[axis];
  const int lane = axis == row_axis ? 0 : (cell[row_axis] - layout.owned.begin[row_axis]) % lanes;
  cell[axis] -= row;
  const Offset start = layout.offset(cell) - lane;
  BundlePlan& plan = *std::ranges::partition_point(
      plans, [&](const BundlePlan& earlier) { return earlier.starts.back() < start; });
  plan.flags.resize(layout.owned.extent(axis) * bundle_lines + row_alignment);
  const std::size_t lines_per_start = bundle_lines / plan.starts.size();
  for (std::size_t k = 0; k < plan.starts.size(); ++k) {
    if (plan.starts[k] != start) continue;
    plan.flags[row * bundle_lines + k * lines_per_start + lane] |= direction > 0 ? flag << 1 : flag;
  }
}

template <int Dim>
void flag_walls(std::vector<BundlePlan>& plans, const Problem<Dim>& problem, const Mesh<Dim>& mesh,
                int axis) {
  const auto flag_face = [&](Index<Dim> cell, int direction, int flag) {
    flag_line_face(plans, mesh.layout, axis, cell, direction, flag);
    cell[axis] = mesh.grid()[axis].wrap(cell[axis] + direction);
    // A fluid cell behind a thin part has a wall face of its own.
    if (cell[axis] < 0) return;
    if (flag != line_flag::stiffened && mesh.walls.tags(cell) == Tag::fluid) return;
    flag_line_face(plans, mesh.layout, axis, cell, -direction, flag);
  };
  for (const WallFace<Dim>& face : mesh.walls.faces) {
    const bool gives_flux =
        problem.scalar && problem.obstacles[face.body].scalar.condition == Condition::neumann;
    if (face.axis == axis) {
      flag_face(face.cell, face.direction,
                line_flag::wall | (gives_flux ? line_flag::flux_wall : 0));
    }
    if (!gives_flux) continue;
    for (const int direction : {-1, 1}) flag_face(face.cell, direction, line_flag::stiffened);
  }
}

template <int Dim>
std::optional<LineRing> ring_along(const Mesh<Dim>& mesh, int axis, Offset bundles) {
  const Decomposition<Dim>& split = mesh.layout.decomposition;
  if (split.ranks[axis] == 1 && !mesh.grid()[axis].periodic()) return {};
  std::vector<int> ring;
  for (Index<Dim> at = split.place(mesh.layout.ranks.rank()); ring.size() < split.ranks[axis];
       at[axis] = (at[axis] + 1) % split.ranks[axis]) {
    ring.push_back(split.rank_at(at));
  }
  return LineRing(mesh.layout.ranks.handle(), std::move(ring),
                  split.cells[axis] / split.ranks[axis], bundles);
}

}  // namespace

/// The solves along one axis.
template <int Dim>
class AxisSweep {
 public:
  AxisSweep(const Problem<Dim>& problem, const Mesh<Dim>& mesh, int axis, int fields)
      : mesh_(mesh),
        axis_(axis),
        length_(mesh.layout.owned.extent(axis)),
        largest_laplace_(mesh.layout.ranks.max(
            std::max(std::ranges::max(mesh.metrics[axis].laplace_below.values),
                     std::ranges::max(mesh.metrics[axis].laplace_above.values)))),
        plans_(plan_bundles(mesh, axis)),
        lines_(fields, {std::vector<LineRow>(length_)}),
        scratch_(thread_count(), std::vector<Across>(2 * aligned_length(length_))),
        ring_(ring_along(mesh, axis, plans_.size() * fields)) {
    flag_walls(plans_, problem, mesh, axis);
  }

  void solve(std::span<const DiffusedField<Dim>> fields, double stage_length, bool add_base) {
    double coupling = 0;
    for (std::size_t f = 0; f < fields.size(); ++f) {
      const double weight = stage_length * fields[f].rules->diffusivity / 2;
      set_rows(lines_[f], fields[f], weight);
      if (fields[f].base != nullptr) add_boundary_changes(fields[f], weight);
      coupling =
          std::max(coupling, weight * largest_laplace_ * (fields[f].is_scalar ? stiffening : 1));
    }
    if (ring_) {
      for_each_bundle(fields, false, [&](int f, Offset job, const LineBundle& bundle, Across*) {
        ring_->own_ends(job) = find_line_ends(lines_[f], bundle);
      });
      ring_->exchange(diffusion_reach(coupling, mesh_.grid()[axis_].cells()));
    }
    for_each_bundle(
        fields, true, [&](int f, Offset job, const LineBundle& bundle, Across* scratch) {
          solve_lines(lines_[f], bundle, ring_ ? ring_->neighbours(job) : LineNeighbours{},
                      add_base ? fields[f].base : nullptr, scratch);
        });
  }

 private:
  void set_rows(LineRows& line, const DiffusedField<Dim>& field, double weight) const {
    const AxisMetrics& metrics = mesh_.metrics[axis_];
    for (int i = 0; i < length_; ++i) {
      const int index = mesh_.layout.owned.begin[axis_] + i;
      const double below = weight * metrics.laplace_below[index];
      const double above = weight * metrics.laplace_above[index];
      line.rows[i] = {below, above, 1 + below + above};
    }
    const auto close = [&](int side, LineRow& row, double& coupling) {
      if (mesh_.sides[side].offsets.empty()) return;
      row.diagonal -= field.rules->sides[side].factor * coupling;
      coupling = 0;
    };
    close(2 * axis_, line.rows.front(), line.rows.front().below);
    close(2 * axis_ + 1, line.rows.back(), line.rows.back().above);
    line.factorise(field.is_scalar);
  }

  /// Past a given value, delta = 2 (the value's change over the stage) - (delta inside).
  void add_boundary_changes(const DiffusedField<Dim>& field, double weight) const {
    const Transported<Dim>& one = *field.rules;
    const AxisMetrics& metrics = mesh_.metrics[axis_];
    for (const int side : {2 * axis_, 2 * axis_ + 1}) {
      const SideCells<Dim>& cells = mesh_.sides[side];
      const BoundaryNumbers& addends = one.sides[side].addends;
      for (std::size_t k = 0; addends.changing && k < cells.offsets.size(); ++k) {
        if (!mesh_.active(cells.offsets[k])) continue;
        field.data[cells.offsets[k]] +=
            weight * metrics.laplace(cells.direction)[cells.index()] * addends.change[k];
      }
    }
    for (std::size_t k = 0; one.at_links.changing && k < mesh_.links.size(); ++k) {
      const WallLink<Dim>& link = mesh_.links[k];
      const bool is_value = one.conditions[link.wall->body] == Condition::dirichlet;
      if (!link.owned || link.axis() != axis_ || !is_value) continue;
      field.data[link.inner] +=
          2 * weight * metrics.laplace(link.direction())[link.index()] * one.at_links.change[k];
    }
  }

  /// Calls work(field, job, bundle, scratch). Lines along y are turned into columns first.
  template <class Work>
  void for_each_bundle(std::span<const DiffusedField<Dim>> diffused, bool writes,
                       const Work& work) {
    const int fields = static_cast<int>(diffused.size());
    const int parts = std::min<int>(parts_for(mesh_.layout.owned.count()), scratch_.size());
    split_among(parts, plans_.size() * fields, [&](int part, Offset begin, Offset end) {
      Across* scratch = scratch_[part].data();
      Across* columns = scratch + aligned_length(length_);
      for (Offset job = begin; job < end; ++job) {
        const BundlePlan& plan = plans_[job / fields];
        const int f = static_cast<int>(job % fields);
        double* data = diffused[f].data;
        LineBundle bundle{data,
                          {},
                          mesh_.layout.strides[axis_],
                          plan.flags.empty() ? nullptr : plan.flags.data(),
                          diffused[f].is_scalar};
        for (int k = 0; k < bundle_packs; ++k) {
          bundle.starts[k] = axis_ == row_axis ? k * lanes : plan.starts[k];
        }
        if (axis_ == row_axis) {
          rows_to_columns(data, plan.starts.data(), length_, columns);
          bundle.data = reinterpret_cast<double*>(columns);
          bundle.stride = bundle_lines;
        } else if (job / fields + 1 < plans_.size()) {
          bundle.ahead = plans_[job / fields + 1].starts[0] - plan.starts[0];
        }
        work(f, job, bundle, scratch);
        if (axis_ == row_axis && writes)
          columns_to_rows(columns, plan.starts.data(), length_, data);
      }
    });
  }

  const Mesh<Dim>& mesh_;
  int axis_;
  int length_;
  double largest_laplace_;  ///< on any rank
  std::vector<BundlePlan> plans_;
  std::vector<LineRows> lines_;
  std::vector<std::vector<Across>> scratch_;
  std::optional<LineRing> ring_;  ///< none if the lines end on this rank
};

template <int Dim>
ImplicitDiffusion<Dim>::ImplicitDiffusion(const Problem<Dim>& problem, const Mesh<Dim>& mesh)
    : stiff_walls_(mesh) {
  const int fields = Dim + (problem.scalar ? 1 : 0);
  // y first, so that the last sweep, which adds the old value, works on the field itself.
  for (int k = 0; k < Dim; ++k) {
    sweeps_.push_back(
        std::make_unique<AxisSweep<Dim>>(problem, mesh, (row_axis + k) % Dim, fields));
  }
}

template <int Dim>
ImplicitDiffusion<Dim>::~ImplicitDiffusion() = default;

template <int Dim>
void ImplicitDiffusion<Dim>::advance(Flow<Dim>& flow, const Stage& stage) {
  PerAxis<DiffusedField<Dim>, Dim + 1> fields;
  for (std::size_t f = 0; f < flow.carried.size(); ++f) {
    Transported<Dim>& one = flow.carried[f];
    stiff_walls_.scale(one, stage);
    fields[f] = {&one, one.next.data(), one.value.data(), f == Dim};
  }
  for (int k = 0; k < Dim; ++k) {
    sweeps_[k]->solve({fields.data(), flow.carried.size()}, stage.length, k == Dim - 1);
  }
  for (Transported<Dim>& one : flow.carried) std::swap(one.value, one.next);
}

template <int Dim>
void ImplicitDiffusion<Dim>::spread(Field& source, const Transported<Dim>& scalar,
                                    const Stage& stage) {
  const std::array fields{DiffusedField<Dim>{&scalar, source.data(), nullptr, true}};
  for (const auto& sweep : sweeps_) sweep->solve(fields, stage.length, false);
}

template class ImplicitDiffusion<2>;
template class ImplicitDiffusion<3>;

}  // namespace ghostcell
