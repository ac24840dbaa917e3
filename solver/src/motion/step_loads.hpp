// The momentum and scalar that the fluid loses to moving bodies over a whole step.
//
// That is what the stages passed through the wall faces, less what the slivers kept and what cells
// took along when their tags changed. Those two are counted relative to the wall, so that the
// slivers' rough volumes do not shake the force.
#pragma once

#include "solver/src/motion/wall_layer.hpp"
#include "solver/src/step/stepper.hpp"

namespace ghostcell {

template <int Dim>
class StepLoads {
 public:
  using Values = PerAxis<double, Dim + 1>;  ///< of the transported fields

  explicit StepLoads(Stepper<Dim>& stepper);

  /// While the walls and their motions are still those of the last step. swept() counts the
  /// scalar from `level`.
  void begin_step(const Flow<Dim>& flow, double level);
  /// Once the walls are laid anew, and before their ghosts are filled.
  void add_retagging(const Flow<Dim>& flow, const Walls<Dim>& before);
  /// While the flow and the walls' motions are those of the stage's start.
  void begin_stage(const Flow<Dim>& flow, const Stage& stage);
  /// Collective.
  void end_stage(Flow<Dim>& flow, const Stage& stage);

  /// Over the last step; empty before the first.
  const std::vector<BodyLoad<Dim>>& means() const { return means_; }
  /// What the fluid gained by filling the room that the walls left with their own values. No load
  /// holds that.
  Values swept() const;
  void clear();

  /// The means, for a restart. Write into it, and then resume().
  std::span<double> saved();
  void resume(const Flow<Dim>& flow);

 private:
  /// What the fluid has gained at one body.
  struct Gain {
    Vec<Dim> momentum;
    Vec<3> moment;  ///< about the body's pivot as it was given
    double scalar = 0;
    Values swept{};
  };
  /// At a wall: the values from which a gain is counted, and the wall's own beyond those.
  struct WallLevels {
    Values wall{};
    Values base{};
  };

  WallLevels levels_at(const Flow<Dim>& flow, int body, const Vec<Dim>& point,
                       const Vec<Dim>& normal, const Vec<Dim>& x) const;
  void add(std::vector<Gain>& gains, int body, const Vec<Dim>& x, const Values& amounts,
           double factor) const;
  void add_swept(std::vector<Gain>& gains, int body, const Values& values, double volume) const;
  /// Calls visit(link, the face's centre on its body, levels, the values on the face).
  template <class Visit>
  void for_each_face(const Flow<Dim>& flow, const Visit& visit) const;
  /// What the fluid holds at the walls, beyond the sum over its cells.
  void add_contents(std::vector<Gain>& gains, const Flow<Dim>& flow, double factor) const;
  void find_layer(const Flow<Dim>& flow);

  Stepper<Dim>& stepper_;
  /// None before the first step, when the fluid may still slip past the walls.
  std::optional<std::vector<LayerCell<Dim>>> layer_;
  std::vector<Gain> before_stages_;
  std::vector<Gain> gains_;
  std::vector<BodyLoad<Dim>> means_;
  std::vector<double> saved_;
  double level_ = 0;
};

}  // namespace ghostcell
