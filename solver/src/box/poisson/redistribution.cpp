#include "solver/src/box/poisson/redistribution.hpp"

#include "solver/src/box/layout.hpp"
#include "solver/src/box/owned_communicator.hpp"

namespace ghostcell {
namespace {

CellBox<3> common_cells(CellBox<3> box, const CellBox<3>& other) {
  for (int a = 0; a < 3; ++a) {
    box.begin[a] = std::max(box.begin[a], other.begin[a]);
    box.end[a] = std::min(box.end[a], other.end[a]);
  }
  return box;
}

MPI_Datatype datatype_of(const CellBox<3>& box, const PerAxis<Offset, 3>& strides) {
  constexpr MPI_Aint bytes = sizeof(double);
  MPI_Datatype plane = MPI_DATATYPE_NULL;
  MPI_Datatype planes = MPI_DATATYPE_NULL;
  MPI_Type_create_hvector(box.extent(2), box.extent(1), strides[2] * bytes, MPI_DOUBLE, &plane);
  MPI_Type_create_hvector(box.extent(0), 1, strides[0] * bytes, plane, &planes);
  MPI_Type_commit(&planes);
  MPI_Type_free(&plane);
  return planes;
}

}  // namespace

Redistribution::Redistribution(const Distribution& from, const Distribution& to,
                               const Communicator& ranks)
    : ranks_(ranks),
      kept_(common_cells(from.box_of(ranks.rank()), to.box_of(ranks.rank()))),
      of_from_(overlaps(from, to)),
      of_to_(overlaps(to, from)),
      requests_(of_from_.size() + of_to_.size()) {}

Redistribution::~Redistribution() {
  if (!mpi_is_running()) return;
  for (Overlap& overlap : of_from_) MPI_Type_free(&overlap.cells);
  for (Overlap& overlap : of_to_) MPI_Type_free(&overlap.cells);
}

/// Each rank starts with the next, so that not all send to the same one at once.
std::vector<Redistribution::Overlap> Redistribution::overlaps(const Distribution& own,
                                                              const Distribution& other) const {
  const CellBox<3> mine = own.box_of(ranks_.rank());
  std::vector<Overlap> found;
  for (int ahead = 1; ahead < ranks_.size(); ++ahead) {
    const int peer = (ranks_.rank() + ahead) % ranks_.size();
    const CellBox<3> box = common_cells(mine, other.box_of(peer));
    if (box.count() > 0) found.push_back({peer, box.begin, datatype_of(box, own.strides)});
  }
  return found;
}

void Redistribution::move(const BoxView& source, const std::vector<Overlap>& sent,
                          const BoxView& target, const std::vector<Overlap>& received) {
  constexpr int tag = 72;
  MPI_Request* request = requests_.data();
  for (const Overlap& part : received)
    MPI_Irecv(&target(part.first), 1, part.cells, part.peer, tag, ranks_.handle(), request++);
  for (const Overlap& part : sent)
    MPI_Isend(&source(part.first), 1, part.cells, part.peer, tag, ranks_.handle(), request++);
  for_each_row(kept_, [&](const Index<3>& first) {
    std::copy_n(&source(first), kept_.extent(row_axis), &target(first));
  });
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
}

}  // namespace ghostcell
