// Moves a field between two ways of sharing its cells among the ranks.
#pragma once

#include <functional>

#include "ghostcell/solver/communicator.hpp"
#include "solver/src/box/poisson/box_operator.hpp"

namespace ghostcell {

struct Distribution {
  std::function<CellBox<3>(int rank)> box_of;  ///< it may be empty
  PerAxis<std::ptrdiff_t, 3> strides{};        ///< of this rank's part
};

/// One message goes to each rank whose box overlaps this one's, straight from the field.
class Redistribution {
 public:
  Redistribution(const Distribution& from, const Distribution& to, const Communicator& ranks);
  Redistribution(const Redistribution&) = delete;
  Redistribution& operator=(const Redistribution&) = delete;
  ~Redistribution();

  /// These are collective.
  void forward(const BoxView& from, const BoxView& to) { move(from, of_from_, to, of_to_); }
  void backward(const BoxView& to, const BoxView& from) { move(to, of_to_, from, of_from_); }

 private:
  /// The part of this rank's box that a peer has in the other distribution.
  struct Overlap {
    int peer = 0;
    Index<3> first{};
    MPI_Datatype cells = MPI_DATATYPE_NULL;
  };

  std::vector<Overlap> overlaps(const Distribution& own, const Distribution& other) const;
  void move(const BoxView& source, const std::vector<Overlap>& sent, const BoxView& target,
            const std::vector<Overlap>& received);

  Communicator ranks_;
  CellBox<3> kept_;
  std::vector<Overlap> of_from_;
  std::vector<Overlap> of_to_;
  std::vector<MPI_Request> requests_;
};

}  // namespace ghostcell
