#include "studies/run/write/surface_files.hpp"

#include <numeric>

#include "ghostcell/verify/table.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

constexpr FileKind surface_file{"ghostcell surface", 1};

template <int Dim>
Table surface_table(const Case& setup, const Simulation<Dim>& simulation, const WallFlow<Dim>& mean,
                    const WallFlow<Dim>& last) {
  const Surface<Dim>& surface = simulation.surface();
  Table table;
  const auto add_vector = [&table](const std::string& prefix) {
    for (int a = 0; a < Dim; ++a) table.add_column(prefix + "xyz"[a]);
  };
  for (const char* name : {"body", "curve"}) table.add_column(name);
  for (const char* prefix : {"", "n"}) add_vector(prefix);
  for (const char* name : {"area", "arc", "angle", "cp", "cf"}) table.add_column(name);
  add_vector("cf_");
  for (const char* name : {"cp_last", "cf_last", "pressure"}) table.add_column(name);
  if (setup.scalar) table.add_column("scalar"), table.add_column("nusselt");
  if (setup.has_motion()) {
    for (const char* prefix : {"own_", "own_n"}) add_vector(prefix);
  }

  double arc = 0;
  for (std::size_t s = 0; s < surface.sites.size(); ++s) {
    const WallSite<Dim>& site = surface.sites[s];
    const WallSite<Dim>& before = surface.sites[s > 0 ? s - 1 : s];
    const bool same_curve = before.body == site.body && before.curve == site.curve;
    arc = same_curve ? arc + norm(site.point - before.point) : 0;
    const WallCoefficients<Dim> usual = wall_coefficients(setup, site, mean, s);
    const WallCoefficients<Dim> latest = wall_coefficients(setup, site, last, s);
    const SiteValues<Dim> values = mean.site(s);

    std::vector row{static_cast<double>(site.body), static_cast<double>(site.curve)};
    row.insert(row.end(), site.point.begin(), site.point.end());
    row.insert(row.end(), site.normal.begin(), site.normal.end());
    row.insert(row.end(),
               {norm(site.area), Dim == 2 ? arc : 0,
                angle_from_front(setup, simulation, site.body, site.point), usual.cp, usual.cf});
    row.insert(row.end(), usual.friction.begin(), usual.friction.end());
    row.insert(row.end(), {latest.cp, latest.cf, values.pressure});
    if (setup.scalar)
      row.insert(row.end(), {values.scalar, nusselt_number(setup, values.scalar_flux)});
    if (setup.has_motion()) {
      const RigidWall<Dim> wall(simulation, site.body);
      for (const Vec<Dim>& own : {wall.own_point(site.point), wall.own_vector(site.normal)})
        row.insert(row.end(), own.begin(), own.end());
    }
    table.add_row(row);
  }
  return table;
}

void write_wall_patches(const std::filesystem::path& folder, const Surface<3>& surface,
                        const Table& sites, bool scalar) {
  std::vector<XdmfArray> arrays{{"body", 1, Stored::int32}, {"cp"}, {"cf"}, {"friction", 3}};
  if (scalar) arrays.insert(arrays.end(), {{"scalar"}, {"nusselt"}});
  const std::size_t count = surface.patches.size();
  Hdf5Writer writer(folder / "surface.h5", surface_file, 200.0 * count, {});
  std::vector<double> values;
  for (const WallPatch<3>& patch : surface.patches) {
    for (const Vec<3>& corner : patch.corners)
      values.insert(values.end(), corner.begin(), corner.end());
  }
  writer.list("points", values, 3);
  values.resize(4 * count);
  std::iota(values.begin(), values.end(), 0);
  writer.list("corners", values, 4, Stored::int32);
  for (const XdmfArray& array : arrays) {
    const std::size_t first = sites.column(array.name == "friction" ? "cf_x" : array.name);
    values.clear();
    for (const WallPatch<3>& patch : surface.patches) {
      for (int c = 0; c < array.components; ++c) values.push_back(sites(patch.site, first + c));
    }
    writer.list(array.name, values, array.components, array.stored);
  }
  writer.commit();
  write_file(folder / "surface.xdmf", quadrilaterals_xdmf(count, arrays, "surface.h5"));
}

}  // namespace

template <int Dim>
void write_surface_files(const std::filesystem::path& folder, const Case& setup,
                         const Simulation<Dim>& simulation, const WallFlow<Dim>& mean,
                         const WallFlow<Dim>& last) {
  const Table table = surface_table(setup, simulation, mean, last);
  write_file(folder / "surface.csv", table.csv());
  if constexpr (Dim == 3) {
    if (table.rows() > 0)
      write_wall_patches(folder, simulation.surface(), table, setup.scalar.has_value());
  }
}

template void write_surface_files(const std::filesystem::path&, const Case&, const Simulation<2>&,
                                  const WallFlow<2>&, const WallFlow<2>&);
template void write_surface_files(const std::filesystem::path&, const Case&, const Simulation<3>&,
                                  const WallFlow<3>&, const WallFlow<3>&);

}  // namespace ghostcell
