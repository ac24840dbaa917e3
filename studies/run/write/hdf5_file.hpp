// HDF5 files of checksummed arrays, which all ranks write or read together.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "ghostcell/recon/basics.hpp"
#include "ghostcell/solver/communicator.hpp"

namespace ghostcell {

/// One rank's part of an array. The last axis runs fastest.
struct ArrayPart {
  std::vector<std::size_t> shape;  ///< of the whole array
  std::vector<std::size_t> begin;
  std::vector<std::size_t> count;

  std::size_t size() const;
};

/// A box of cells: z, y, x, and then the components if there are several.
template <int Dim>
ArrayPart cell_part(const Index<Dim>& shape, const CellBox<Dim>& box, int components = 1) {
  ArrayPart part;
  const auto add_axis = [&part](int whole, int begin, int count) {
    part.shape.push_back(whole);
    part.begin.push_back(begin);
    part.count.push_back(count);
  };
  for (int a = Dim - 1; a >= 0; --a) add_axis(shape[a], box.begin[a], box.extent(a));
  if (components > 1) add_axis(components, 0, components);
  return part;
}

/// The cells of a part that cell_part made.
template <int Dim>
CellBox<Dim> cells_of(const ArrayPart& part) {
  CellBox<Dim> box;
  for (int a = 0; a < Dim; ++a) {
    box.begin[a] = static_cast<int>(part.begin[Dim - 1 - a]);
    box.end[a] = box.begin[a] + static_cast<int>(part.count[Dim - 1 - a]);
  }
  return box;
}

/// Arrays pass through a small buffer, one slab of a part at a time.
using SlabVisitor = std::function<void(const ArrayPart& slab, std::span<double> values)>;

enum class Stored : std::uint8_t { real, single, int8, int32 };

/// What a file holds, and the version of its layout.
struct FileKind {
  const char* name;
  int format;
};

/// Every function is collective. A process has one such file open at a time, because HDF5 need
/// not be thread-safe: the others wait.
class Hdf5Writer {
 public:
  /// `bytes` is about what the arrays will take. The file stays a draft until commit().
  Hdf5Writer(std::filesystem::path file, const FileKind& kind, double bytes,
             const Communicator& ranks);
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;
  ~Hdf5Writer();

  /// These three take what all ranks know alike.
  void number(const std::string& name, double value);
  void text(const std::string& name, const std::string& value);
  void list(const std::string& name, std::span<const double> values, std::size_t columns = 1,
            Stored stored = Stored::real);
  void array(const std::string& name, const ArrayPart& part, const SlabVisitor& fill,
             Stored stored = Stored::real);
  void commit();

 private:
  void check(bool succeeded);

  std::unique_lock<std::recursive_mutex> lock_;
  std::filesystem::path file_;
  Communicator ranks_;
  std::int64_t id_ = -1;
};

/// Throws BadInput for a file that is missing, damaged, of another kind or of a newer format.
class Hdf5Reader {
 public:
  Hdf5Reader(std::filesystem::path file, const FileKind& kind, const Communicator& ranks);
  Hdf5Reader(const Hdf5Reader&) = delete;
  Hdf5Reader& operator=(const Hdf5Reader&) = delete;
  ~Hdf5Reader();

  bool has(const std::string& name) const;
  double number(const std::string& name) const;
  std::string text(const std::string& name) const;
  std::vector<double> list(const std::string& name) const;
  /// The ranks' parts may overlap, and need not cover the array.
  void array(const std::string& name, const ArrayPart& part, const SlabVisitor& take) const;
  /// Compares an array with its checksum.
  void verify(const std::string& name) const;

 private:
  void check(bool succeeded, const std::string& what) const;
  std::vector<std::size_t> shape(const std::string& name) const;

  std::unique_lock<std::recursive_mutex> lock_;
  std::filesystem::path file_;
  Communicator ranks_;
  std::int64_t id_ = -1;
};

}  // namespace ghostcell
