// XDMF files, which tell ParaView what an HDF5 file holds.
#pragma once

#include <string>
#include <vector>

#include "studies/run/write/hdf5_file.hpp"

namespace ghostcell {

/// A data set with one value, or one vector, for each cell.
struct XdmfArray {
  std::string name;
  int components = 1;
  Stored stored = Stored::real;
};

/// An HDF5 file, by its path from the XDMF file, with the grid's nodes in x, y and z.
struct XdmfFrame {
  std::string file;
  double time = 0;
};

/// A rectilinear grid of two or three axes. Several frames make a series in time.
std::string grid_xdmf(const std::vector<int>& cells, const std::vector<XdmfArray>& arrays,
                      const std::vector<XdmfFrame>& frames);

/// Quadrilaterals, from the data sets `points` and `corners`.
std::string quadrilaterals_xdmf(std::size_t count, const std::vector<XdmfArray>& arrays,
                                const std::string& file);

}  // namespace ghostcell
