// Fluxes through the faces that bound the fluid, such that no wall leaks.
//
// A face passes what the wall itself gives, and what flows in the sliver between face and wall.
// That flow is the circulation of a potential round the face. Each edge (in 2D, node) has one
// potential, so it cancels round any wall, whatever the velocity field and the scheme.
#pragma once

#include <functional>
#include <memory>

#include "ghostcell/recon/motion.hpp"

namespace ghostcell {

template <int Dim>
struct WallFluxOptions {
  /// The sides (x_min, x_max, y_min, ...) through which a sliding wall drags fluid in or out.
  PerAxis<bool, 2 * Dim> open_sides{};
  /// The cells that this process holds; by default all.
  std::optional<CellBox<Dim>> part{};
  bool advancing = false;  ///< keeps what `advance_walls` needs
  /// With 4, the fluxes suit a divergence whose face velocity is (7 (b + c) - (a + d)) / 12 of the
  /// four cells round the face.
  int order = 2;
  /// The cells of that divergence, if their nodes are not quite those of the walls' grid.
  std::optional<Grid<Dim>> control_grid{};
};

/// A place at which the wall's velocity is needed.
template <int Dim>
struct WallSample {
  Vec<Dim> point;   ///< where its body was given, as from Walls::on_body
  Vec<Dim> normal;  ///< into the fluid
  int body = 0;
};

template <int Dim>
class WallFluxes {
 public:
  using Velocity = PerAxis<FieldView<Dim, const double>, Dim>;
  /// Replaces each number by its sum over all processes.
  using Sum = std::function<void(std::span<double>)>;

  /// The walls start at rest, and must outlive this.
  explicit WallFluxes(const Walls<Dim>& walls, const WallFluxOptions<Dim>& options = {});
  WallFluxes(WallFluxes&&) noexcept;
  WallFluxes& operator=(WallFluxes&&) noexcept;
  ~WallFluxes();

  /// The volume flux out of the fluid through each of Walls::faces. Only fluid cells are read.
  /// With a `part`, give a `sum`.
  const std::vector<double>& evaluate(const Velocity& velocity, const Sum& sum = {});

  const std::vector<WallSample<Dim>>& samples();
  /// The walls' velocity is the rigid motion of their bodies, plus what is `given` at each of
  /// samples(). Either may be empty. Throws BadInput for another length.
  void set_wall_velocity(std::span<const Vec<Dim>> given,
                         std::span<const RigidMotion<Dim>> motions = {});
  /// For walls that have moved on by part of a cell: how far each lies along its normal. It moves
  /// the samples there, so set the walls' velocity afterwards.
  void advance_walls(const std::function<double(const WallSample<Dim>&)>& distance);

  /// The part of each flux that comes from the wall's velocity. The rest adds up to zero over
  /// each body in each region of the fluid.
  const std::vector<double>& own_fluxes() const;
  /// The volume flux that sliding walls drag in through each open side, beside the cells' faces.
  const PerAxis<double, 2 * Dim>& side_inflows() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ghostcell
