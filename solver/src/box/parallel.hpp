// Loops over the threads of the caller's TBB arena.
#pragma once

#include <cstddef>

namespace ghostcell {

/// The threads that the current arena may use.
int thread_count();

/// How many parts are worth their overhead for a loop over this many cells. One, inside a part.
int parts_for(std::size_t cells);

void keep_threads_erased(const void* work, void (*call)(const void*));

/// Calls work(). Between its loops the other threads wait for the next one, where they would
/// otherwise go back to TBB and fall asleep. Waking them takes as long as a small grid's loop.
template <class Work>
void keeping_threads_ready(const Work& work) {
  keep_threads_erased(&work, [](const void* erased) { (*static_cast<const Work*>(erased))(); });
}

void run_parts_erased(int parts, const void* body, void (*call)(const void*, int));

/// Calls body(part) for each part, side by side. Denormal numbers, which fill the far field of
/// a decaying solution and are slow, count as zero inside.
template <class Body>
void run_parts(int parts, const Body& body) {
  run_parts_erased(parts, &body,
                   [](const void* erased, int part) { (*static_cast<const Body*>(erased))(part); });
}

/// Splits `count` items evenly, and calls body(part, begin, end).
template <class Body>
void split_among(int parts, std::ptrdiff_t count, const Body& body) {
  run_parts(parts, [&](int part) { body(part, count * part / parts, count * (part + 1) / parts); });
}

}  // namespace ghostcell
