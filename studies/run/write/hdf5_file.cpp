#include "studies/run/write/hdf5_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <bit>
#include <cerrno>
#include <utility>

#include "studies/output/collective.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {
namespace {

constexpr std::size_t slab_values = std::size_t{1} << 17;
constexpr double metadata_bytes = 1 << 15;

class Hdf5Id {
 public:
  explicit Hdf5Id(hid_t id) : id_(id) {}
  Hdf5Id(const Hdf5Id&) = delete;
  Hdf5Id& operator=(const Hdf5Id&) = delete;
  ~Hdf5Id() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

std::unique_lock<std::recursive_mutex> lock_hdf5() {
  static std::recursive_mutex mutex;
  std::unique_lock lock(mutex);
  H5dont_atexit();  // its clean-up crashes on a file that could not be closed
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

hid_t file_access(const Communicator& ranks) {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);  // metadata with checksums
  H5Pset_file_locking(access, false, true);
  if (ranks.size() > 1) H5Pset_fapl_mpio(access, ranks.handle(), MPI_INFO_NULL);
  return access;
}

hid_t slab_transfer(const Communicator& ranks) {
  const hid_t transfer = H5Pcreate(H5P_DATASET_XFER);
  if (ranks.size() > 1) H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE);
  return transfer;
}

std::vector<hsize_t> hdf5_sizes(const std::vector<std::size_t>& sizes) {
  return {sizes.begin(), sizes.end()};
}

hid_t whole_space(const std::vector<std::size_t>& shape) {
  return H5Screate_simple(static_cast<int>(shape.size()), hdf5_sizes(shape).data(), nullptr);
}

hid_t space_of_slab(const ArrayPart& slab) {
  const hid_t space = whole_space(slab.shape);
  H5Sselect_hyperslab(space, H5S_SELECT_SET, hdf5_sizes(slab.begin).data(), nullptr,
                      hdf5_sizes(slab.count).data(), nullptr);
  if (slab.size() == 0) H5Sselect_none(space);
  return space;
}

/// All ranks make the same number of visits, the last ones perhaps with empty slabs.
void for_each_slab(const ArrayPart& part, const Communicator& ranks, const SlabVisitor& visit) {
  const std::size_t layers = part.size() == 0 ? 0 : part.count[0];
  const std::size_t thickness = layers == 0 ? 1 : slab_values / (part.size() / layers) + 1;
  const std::size_t own_slabs = (layers + thickness - 1) / thickness;
  const auto slabs = static_cast<std::size_t>(ranks.max(static_cast<double>(own_slabs)));
  std::vector<double> buffer;
  ArrayPart slab = part;
  for (std::size_t s = 0; s < slabs; ++s) {
    const std::size_t done = std::min(s * thickness, layers);
    slab.begin[0] = part.begin[0] + done;
    slab.count[0] = std::min(thickness, layers - done);
    buffer.resize(slab.size() + 1);  // HDF5 wants a buffer even for no values
    visit(slab, {buffer.data(), slab.size()});
  }
}

/// The finaliser of SplitMix64.
std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27U) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31U;
}

/// A sum over values and their places, so that it does not depend on how the array is split.
std::uint64_t slab_checksum(const ArrayPart& slab, std::span<const double> values) {
  std::uint64_t sum = 0;
  std::vector<std::size_t> at = slab.begin;
  for (const double value : values) {
    std::uint64_t place = 0;
    for (std::size_t a = 0; a < at.size(); ++a) place = place * slab.shape[a] + at[a];
    sum += scrambled(std::bit_cast<std::uint64_t>(value) + scrambled(place + 1));
    for (std::size_t a = at.size(); a-- > 0 && ++at[a] == slab.begin[a] + slab.count[a];) {
      at[a] = slab.begin[a];
    }
  }
  return sum;
}

/// An equal share of the layers for each rank.
ArrayPart even_share(const std::vector<std::size_t>& shape, const Communicator& ranks) {
  ArrayPart part{shape, std::vector<std::size_t>(shape.size()), shape};
  part.begin[0] = shape[0] * ranks.rank() / ranks.size();
  part.count[0] = shape[0] * (ranks.rank() + 1) / ranks.size() - part.begin[0];
  return part;
}

bool write_attribute(hid_t owner, const std::string& name, hid_t type, const void* value) {
  const Hdf5Id space(H5Screate(H5S_SCALAR));
  const Hdf5Id attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  return attribute >= 0 && H5Awrite(attribute, type, value) >= 0;
}

bool read_attribute(hid_t owner, const std::string& name, hid_t type, void* value) {
  const Hdf5Id attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT));
  const Hdf5Id space(H5Aget_space(attribute));
  return H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
}

hid_t text_type(std::size_t length) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  H5Tset_size(type, length + 1);
  H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

hid_t stored_type(Stored stored) {
  if (stored == Stored::real) return H5T_IEEE_F64LE;
  if (stored == Stored::single) return H5T_IEEE_F32LE;
  return stored == Stored::int8 ? H5T_STD_I8LE : H5T_STD_I32LE;
}

}  // namespace

std::size_t ArrayPart::size() const {
  std::size_t values = 1;
  for (const std::size_t extent : count) values *= extent;
  return values;
}

Hdf5Writer::Hdf5Writer(std::filesystem::path file, const FileKind& kind, double bytes,
                       const Communicator& ranks)
    : lock_(lock_hdf5()), file_(std::move(file)), ranks_(ranks) {
  // Parallel HDF5 does not recover from a write that fails, so a full disk must show before.
  on_first_rank(ranks_, [&] { require_room(file_, bytes + metadata_bytes); });
  errno = 0;
  id_ = H5Fcreate(draft_of(file_).c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, Hdf5Id(file_access(ranks)));
  check(id_ >= 0);
  text("kind", kind.name);
  check(write_attribute(id_, "format", H5T_NATIVE_INT, &kind.format));
}

Hdf5Writer::~Hdf5Writer() {
  if (id_ < 0) return;
  if (ranks_.size() == 1) H5Fclose(id_);  // closing is collective, and this rank may be alone
  std::error_code ignored;
  std::filesystem::remove(draft_of(file_), ignored);
}

void Hdf5Writer::check(bool succeeded) {
  const int reason = errno != 0 ? errno : EIO;
  on_all_ranks(ranks_, [&] {
    if (!succeeded) fail_to_write(file_, reason);
  });
  errno = 0;
}

void Hdf5Writer::number(const std::string& name, double value) {
  check(write_attribute(id_, name, H5T_NATIVE_DOUBLE, &value));
}

void Hdf5Writer::text(const std::string& name, const std::string& value) {
  check(write_attribute(id_, name, Hdf5Id(text_type(value.size())), value.c_str()));
}

void Hdf5Writer::list(const std::string& name, std::span<const double> values, std::size_t columns,
                      Stored stored) {
  std::vector<std::size_t> shape{values.size() / columns};
  if (columns > 1) shape.push_back(columns);
  const auto fill = [&](const ArrayPart& slab, std::span<double> out) {
    std::copy_n(values.data() + slab.begin[0] * columns, out.size(), out.begin());
  };
  array(name, even_share(shape, ranks_), fill, stored);
}

void Hdf5Writer::array(const std::string& name, const ArrayPart& part, const SlabVisitor& fill,
                       Stored stored) {
  const Hdf5Id data(H5Dcreate2(id_, name.c_str(), stored_type(stored),
                               Hdf5Id(whole_space(part.shape)), H5P_DEFAULT, H5P_DEFAULT,
                               H5P_DEFAULT));
  check(data >= 0);
  const Hdf5Id transfer(slab_transfer(ranks_));
  std::uint64_t checksum = 0;
  for_each_slab(part, ranks_, [&](const ArrayPart& slab, std::span<double> values) {
    fill(slab, values);
    checksum += slab_checksum(slab, values);
    // A conversion inside H5Dwrite would end collective I/O.
    check(H5Tconvert(H5T_NATIVE_DOUBLE, stored_type(stored), values.size(), values.data(), nullptr,
                     H5P_DEFAULT) >= 0);
    check(H5Dwrite(data, stored_type(stored), Hdf5Id(whole_space(slab.count)),
                   Hdf5Id(space_of_slab(slab)), transfer, values.data()) >= 0);
  });
  checksum = wrapping_sum(ranks_, checksum);
  check(write_attribute(data, "checksum", H5T_NATIVE_UINT64, &checksum));
}

void Hdf5Writer::commit() {
  if (ranks_.size() > 1) check(H5Fflush(id_, H5F_SCOPE_GLOBAL) >= 0);  // syncs every node
  check(H5Fclose(std::exchange(id_, -1)) >= 0);
  on_first_rank(ranks_, [&] { commit_draft(file_); });
}

Hdf5Reader::Hdf5Reader(std::filesystem::path file, const FileKind& kind, const Communicator& ranks)
    : lock_(lock_hdf5()), file_(std::move(file)), ranks_(ranks) {
  on_all_ranks(ranks_, [&] {
    if (!is_regular_file(file_)) throw BadInput(fmt::format("there is no file {}", file_.string()));
  });
  // Each rank opens the file for itself, so that none waits inside HDF5 for one that met damage.
  id_ = H5Fopen(file_.c_str(), H5F_ACC_RDONLY, Hdf5Id(file_access({})));
  try {
    check(id_ >= 0, "it does not open as HDF5");
    if (H5Aexists(id_, "kind") == 0 || text("kind") != kind.name) {
      throw BadInput(fmt::format("{} is not a {} file", file_.string(), kind.name));
    }
    require_known_format(file_, number("format"), kind.format);
  } catch (...) {
    if (id_ >= 0) H5Fclose(id_);
    throw;
  }
}

Hdf5Reader::~Hdf5Reader() { H5Fclose(id_); }

void Hdf5Reader::check(bool succeeded, const std::string& what) const {
  on_all_ranks(ranks_, [&] {
    if (succeeded) return;
    throw BadInput(fmt::format("{} is damaged: {}. Restore a copy of it, or run the case afresh",
                               file_.string(), what));
  });
}

bool Hdf5Reader::has(const std::string& name) const {
  const htri_t found = H5Lexists(id_, name.c_str(), H5P_DEFAULT);
  check(found >= 0, "its contents cannot be listed");
  return found > 0;
}

double Hdf5Reader::number(const std::string& name) const {
  double value = 0;
  check(read_attribute(id_, name, H5T_NATIVE_DOUBLE, &value), "cannot read '" + name + "'");
  return value;
}

std::string Hdf5Reader::text(const std::string& name) const {
  const Hdf5Id attribute(H5Aopen(id_, name.c_str(), H5P_DEFAULT));
  std::string value(H5Aget_storage_size(attribute), '\0');
  check(read_attribute(id_, name, Hdf5Id(text_type(value.size())), value.data()),
        "cannot read '" + name + "'");
  return value.substr(0, value.find('\0'));
}

std::vector<std::size_t> Hdf5Reader::shape(const std::string& name) const {
  const Hdf5Id data(H5Dopen2(id_, name.c_str(), H5P_DEFAULT));
  std::array<hsize_t, H5S_MAX_RANK> extents{};
  const int axes = H5Sget_simple_extent_dims(Hdf5Id(H5Dget_space(data)), extents.data(), nullptr);
  check(axes > 0, "cannot read '" + name + "'");
  return {extents.begin(), extents.begin() + axes};
}

std::vector<double> Hdf5Reader::list(const std::string& name) const {
  verify(name);
  std::vector<double> values;
  array(name, even_share(shape(name), {}), [&](const ArrayPart&, std::span<double> slab) {
    values.insert(values.end(), slab.begin(), slab.end());
  });
  return values;
}

void Hdf5Reader::array(const std::string& name, const ArrayPart& part,
                       const SlabVisitor& take) const {
  check(shape(name) == part.shape, "'" + name + "' has the wrong size");
  const Hdf5Id data(H5Dopen2(id_, name.c_str(), H5P_DEFAULT));
  bool read = true;
  for_each_slab(part, {}, [&](const ArrayPart& slab, std::span<double> values) {
    read = read && H5Dread(data, H5T_NATIVE_DOUBLE, Hdf5Id(whole_space(slab.count)),
                           Hdf5Id(space_of_slab(slab)), H5P_DEFAULT, values.data()) >= 0;
    if (read) take(slab, values);
  });
  check(read, "cannot read '" + name + "'");
}

void Hdf5Reader::verify(const std::string& name) const {
  std::uint64_t found = 0;
  array(name, even_share(shape(name), ranks_),
        [&](const ArrayPart& slab, std::span<double> values) {
          found += slab_checksum(slab, values);
        });
  found = wrapping_sum(ranks_, found);
  std::uint64_t stored = 0;
  const Hdf5Id data(H5Dopen2(id_, name.c_str(), H5P_DEFAULT));
  check(read_attribute(data, "checksum", H5T_NATIVE_UINT64, &stored) && stored == found,
        "'" + name + "' fails its checksum");
}

}  // namespace ghostcell
