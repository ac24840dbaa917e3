// Forces, torques and fluxes on the bodies, by momentum exchange and by the surface formulas.
#pragma once

#include "solver/src/box/source_values.hpp"
#include "solver/src/walls/ghost_filler.hpp"
#include "solver/src/walls/given_faces.hpp"

namespace ghostcell {

/// `stresses` leaves out what the flow carries through the wall faces and what the slivers store.
enum class LoadTerms : std::uint8_t { all, stresses };

template <int Dim>
class LoadMeter {
 public:
  /// All of these are collective.
  LoadMeter(const Problem<Dim>& problem, const Mesh<Dim>& mesh, const GivenFaces<Dim>& given_faces);

  const std::vector<BodyLoad<Dim>>& loads(Flow<Dim>& flow, const SourceValues<Dim>& sources,
                                          double time, LoadTerms terms = LoadTerms::all);
  const std::vector<SiteValues<Dim>>& site_values(Flow<Dim>& flow);
  /// The part of the last loads' forces that the fluid does not lose: the mean pressure gradient's
  /// push, that of the sides on the slivers, and the momentum that moving walls sweep along.
  Vec<Dim> unfelt_force() const;
  /// The pressure that they were counted from.
  double reference() const { return reference_; }

 private:
  /// A wall face of an owned cell.
  struct Face {
    int link = 0;
    Vec<Dim> arm;              ///< from the pivot
    double mean_pressure = 0;  ///< that of the mean gradient
    Vec<Dim> sliver_end;       ///< its area on the domain's sides, into the fluid
  };
  struct Site {
    int number = 0;
    int blind_link = -1;
    Vec<Dim> arm;
    double mean_pressure = 0;
  };

  void add_stresses(const Flow<Dim>& flow, const SourceValues<Dim>& sources, const Face& face,
                    double reference, double time);
  void add_carried(const Flow<Dim>& flow, const Face& face);
  void add_scalar_flux(const Flow<Dim>& flow, const SourceValues<Dim>& sources, int link_number);
  void exchange_stencil_cells(Flow<Dim>& flow);
  SiteValues<Dim> values_at(const Flow<Dim>& flow, const Site& site) const;

  const Problem<Dim>& problem_;
  const Mesh<Dim>& mesh_;
  const GivenFaces<Dim>& given_faces_;
  CellOffsets<Dim> offsets_;
  Exchange stencil_cells_;
  std::vector<Vec<Dim>> sliver_drives_;  ///< for each body
  Vec<Dim> unfelt_;
  double reference_ = 0;
  std::vector<Face> faces_;
  std::vector<Site> sites_;  ///< those of this rank
  std::vector<BodyLoad<Dim>> loads_;
  std::vector<SiteValues<Dim>> site_values_;
};

}  // namespace ghostcell
