// A wall scheme as an object. Register your own, and everything that takes a Scheme takes it too.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ghostcell/recon/walls.hpp"

namespace ghostcell {

/// What a scheme may ask about the cells round one ghost. A cell is named by its index as seen
/// from the ghost, so it may lie past a periodic side.
template <int Dim>
class Surroundings {
 public:
  virtual ~Surroundings() = default;
  virtual const Grid<Dim>& grid() const = 0;
  virtual bool is_fluid(const Index<Dim>& cell) const = 0;
  /// Whether the cell is another one of the domain, with no wall but the ghost's own in the box
  /// that the two span. It need not be fluid: a solid cell that a row reads becomes a ghost.
  virtual bool can_read(const Index<Dim>& cell) const = 0;
};

/// Gives the rows of a ghost, which comes with its wall point, its normal and the paper's stencil.
/// It is called while the walls are built, on one thread, and perhaps more than once for a cell.
/// With no rows, or rows that name a cell which cannot be read, the ghost falls back.
template <int Dim>
using RowMaker =
    std::function<std::optional<SchemeRows<Dim>>(const Ghost<Dim>&, const Surroundings<Dim>&)>;

/// What `ghostcell verify` holds a scheme to. An order of 0 claims nothing, and is only reported.
struct SchemeClaims {
  double value_walls = 0;    ///< the order of a solution whose walls give its value
  double flux_walls = 0;     ///< the order of one whose walls give its normal derivative
  double wall_gradient = 0;  ///< the order of the gradient on the wall, and so of the shear
  double wall_pressure = 0;
  /// The rows are exact for every product of powers of x, y and z up to this one; 0 for no claim.
  int exact_degree = 0;
  /// The largest alpha at which central advection with RK3 is stable, at a Courant number. A run
  /// warns beyond it. Leave it empty if there is no such limit, or none is known.
  std::function<double(double courant)> stable_alpha{};
  /// A run warns where h sqrt(Re) / D is above this. 0 for no warning of the scheme's own.
  double coarsest_boundary_layer = 0;
};

struct WallScheme {
  std::string name;  ///< of lower-case letters, digits and underscores
  /// Which cells are ghosts: the solid cells that touch the fluid, once the fluid cells within
  /// `band` dn of the wall that touch deeper solid cells are ghosts too. From 0 (cgc) to 0.5 (hgc).
  double band = 0.5;
  /// The paper's stencil is extended to keep alpha at most this; if empty, Method::alpha_limit.
  std::optional<double> alpha_limit = 0.5;
  /// With neither, the scheme has the paper's closed form, and no weight is stored.
  RowMaker<2> rows_2d{};
  RowMaker<3> rows_3d{};
  /// Fill by Gauss-Seidel sweeps, not in one pass by levels: for rows that make large cycles.
  bool swept = false;
  SchemeClaims claims{};
};

/// Returns the scheme's number. A name that is taken is replaced, unless it is one of the first
/// five. Throws BadInput for an unusable name or setting. Under MPI every rank must register the
/// same schemes.
Scheme register_scheme(WallScheme scheme);

/// The object stays valid until the program ends. Throws BadInput for an unknown number.
const WallScheme& wall_scheme(Scheme scheme);

/// Throws BadInput, listing the names, if there is no such scheme.
Scheme scheme_named(std::string_view name);

/// Of all registered schemes, in the order of their numbers.
std::vector<std::string> scheme_names();

}  // namespace ghostcell
