// Forces, torques and fluxes on the bodies, by momentum exchange and by the surface formulas.
#pragma once

#include "solver/src/flow.hpp"

namespace ghostcell {

template <int Dim>
class LoadMeter {
 public:
  LoadMeter(const Problem<Dim>& problem, const Mesh<Dim>& mesh, const Surface<Dim>& surface);

  /// Call before each step, so that the change of momentum between faces and wall is known.
  void begin_step(const Flow<Dim>& flow, double dt);
  /// These are collective.
  const std::vector<BodyLoad<Dim>>& loads(Flow<Dim>& flow, double time);
  const std::vector<SiteValues<Dim>>& site_values(Flow<Dim>& flow);
  PerAxis<double, 2 * Dim> side_scalar_fluxes(const Flow<Dim>& flow) const;

 private:
  /// A wall face of an owned cell.
  struct Face {
    int link = 0;
    double area = 0;
    double weight = 0;  ///< of the cell beyond, in a value on the face
    double sliver = 0;  ///< the volume of fluid between face and wall; negative if it is solid
    Vec<Dim> arm;       ///< from the pivot
    Vec<Dim> wall_area;
    Vec<Dim> sliver_velocity_before;
  };
  struct Site {
    int number = 0;
    int blind_link = -1;
    Vec<Dim> arm;
  };

  Vec<Dim> sliver_velocity(const Flow<Dim>& flow, const Face& face) const;
  void add_exchange(const Flow<Dim>& flow, const Face& face, double time);
  void exchange_stencil_cells(Flow<Dim>& flow);
  SiteValues<Dim> values_at(const Flow<Dim>& flow, const Site& site) const;

  const Problem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  const Surface<Dim>& surface_;
  CellOffsets<Dim> offsets_;
  Exchange stencil_cells_;
  std::vector<Face> faces_;
  std::vector<Site> sites_;  ///< those of this rank
  double dt_ = 0;
  std::vector<BodyLoad<Dim>> loads_;
  std::vector<SiteValues<Dim>> site_values_;
};

}  // namespace ghostcell
