#include "solver/src/box/exchange.hpp"

#include <algorithm>

namespace ghostcell {
namespace {

// Most runs of a stencil or of a y halo are single cells, for which a call costs too much.
double* copy_run(const double* from, Offset length, double* to) {
  if (length > 1) return std::copy_n(from, length, to);
  *to = *from;
  return to + 1;
}

}  // namespace

void Exchange::Message::add(Offset at, bool may_join) {
  if (runs.empty() || !may_join || runs.back().first + runs.back().length != at) {
    runs.push_back({at, 0});
  }
  ++runs.back().length;
  ++values;
}

template <int Dim>
Exchange::Exchange(const Layout<Dim>& layout, Transfers<Dim> transfers)
    : handle_(layout.ranks.handle()) {
  const int rank = layout.ranks.rank();
  std::erase_if(transfers, [&](const auto& one) { return one.from != rank && one.to != rank; });
  tidy_transfers(transfers);
  const auto message_for = [](std::vector<Message>& messages, int peer) -> Message& {
    if (messages.empty() || messages.back().peer != peer) messages.emplace_back().peer = peer;
    return messages.back();
  };
  Offset last_shift = 0;
  for (const Transfer<Dim>& transfer : transfers) {
    const Offset source = layout.offset(layout.decomposition.wrapped(transfer.cell));
    const Offset target = layout.offset(transfer.cell);
    if (transfer.from == transfer.to) {
      copy_from_.add(source, target - source == last_shift);
      copy_to_.add(target, target - source == last_shift);
      last_shift = target - source;
    } else if (transfer.from == rank) {
      message_for(sends_, transfer.to).add(source);
    } else {
      message_for(receives_, transfer.from).add(target);
    }
  }
  for (Message& message : sends_) message.buffer.resize(most_fields * message.values);
  for (Message& message : receives_) message.buffer.resize(most_fields * message.values);
  requests_.resize(sends_.size() + receives_.size());
}

void Exchange::operator()(std::span<double* const> fields) {
  const auto count = [&](const Message& message) {
    return static_cast<int>(message.values * fields.size());
  };
  MPI_Request* request = requests_.data();
  for (Message& message : receives_) {
    MPI_Irecv(message.buffer.data(), count(message), MPI_DOUBLE, message.peer, 0, handle_,
              request++);
  }
  for (Message& message : sends_) {
    double* packed = message.buffer.data();
    for (const double* field : fields) {
      for (const Run& run : message.runs) packed = copy_run(field + run.first, run.length, packed);
    }
    MPI_Isend(message.buffer.data(), count(message), MPI_DOUBLE, message.peer, 0, handle_,
              request++);
  }
  for (double* field : fields) {
    for (std::size_t k = 0; k < copy_to_.runs.size(); ++k) {
      const Run& to = copy_to_.runs[k];
      copy_run(field + copy_from_.runs[k].first, to.length, field + to.first);
    }
  }
  if (requests_.empty()) return;
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  for (const Message& message : receives_) {
    const double* packed = message.buffer.data();
    for (double* field : fields) {
      for (const Run& run : message.runs) {
        copy_run(packed, run.length, field + run.first);
        packed += run.length;
      }
    }
  }
}

long Exchange::values_sent() const {
  long values = 0;
  for (const Message& message : sends_) values += message.values;
  return values;
}

template Exchange::Exchange(const Layout<2>&, Transfers<2>);
template Exchange::Exchange(const Layout<3>&, Transfers<3>);

}  // namespace ghostcell
