// XDMF files, which tell ParaView what an HDF5 file holds.
#pragma once

#include <string>
#include <vector>

#include "studies/output/files.hpp"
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

/// A rectilinear grid of two or three axes, to put into a document or add to a series.
std::string xdmf_frame(const std::vector<int>& cells, const std::vector<XdmfArray>& arrays,
                       const XdmfFrame& frame);
std::string xdmf_document(const std::string& grid);
GrowingFile xdmf_series(const std::filesystem::path& file);

/// Quadrilaterals, from the data sets `points` and `corners`.
std::string quadrilaterals_xdmf(std::size_t count, const std::vector<XdmfArray>& arrays,
                                const std::string& file);

}  // namespace ghostcell
