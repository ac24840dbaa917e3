#include "studies/output/collective.hpp"

#include "ghostcell/recon/basics.hpp"
#include "studies/output/files.hpp"

namespace ghostcell {

void on_all_ranks(const Communicator& ranks, const std::function<void()>& work) {
  if (ranks.size() == 1) return work();
  constexpr char bad_input = 'i';
  constexpr char other = 'o';
  std::string failure;  // its kind, then its message
  try {
    work();
  } catch (const BadInput& error) {
    failure = bad_input + std::string(error.what());
  } catch (const std::exception& error) {
    failure = other + std::string(error.what());
  }
  const int reporter =
      -static_cast<int>(ranks.max(failure.empty() ? -ranks.size() : -ranks.rank()));
  if (reporter == ranks.size()) return;
  broadcast(ranks, failure, reporter);
  if (failure.front() == bad_input) throw BadInput(failure.substr(1));
  throw OutputError(failure.substr(1));
}

void on_first_rank(const Communicator& ranks, const std::function<void()>& work) {
  on_all_ranks(ranks, [&] {
    if (ranks.rank() == 0) work();
  });
}

void broadcast(const Communicator& ranks, std::string& text, int root) {
  if (ranks.size() == 1) return;
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, root, ranks.handle());
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, root, ranks.handle());
}

std::uint64_t wrapping_sum(const Communicator& ranks, std::uint64_t value) {
  if (ranks.size() > 1) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, ranks.handle());
  }
  return value;
}

}  // namespace ghostcell
