// Work that may fail on some ranks only, made to fail on all of them alike.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "ghostcell/solver/communicator.hpp"

namespace ghostcell {

/// If `work` throws on any rank, every rank throws the lowest such rank's message: as BadInput
/// if it was one, and else as OutputError. `work` must not itself wait for other ranks after it
/// may have thrown.
void on_all_ranks(const Communicator& ranks, const std::function<void()>& work);

/// The same for work that only rank 0 does.
void on_first_rank(const Communicator& ranks, const std::function<void()>& work);

void broadcast(const Communicator& ranks, std::string& text, int root = 0);

/// The sum over all ranks, modulo 2^64.
std::uint64_t wrapping_sum(const Communicator& ranks, std::uint64_t value);

}  // namespace ghostcell
