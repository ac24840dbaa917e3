#include "solver/kernels/field.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

namespace ghostcell {

Field::Field(std::size_t size) : size_(size) {
  constexpr std::size_t line = 64;
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  // Fields that are swept together must not start in the same cache sets.
  static std::atomic<std::size_t> made = 0;
  const std::size_t stagger = made++ * 5 % 64 * line;
  const std::size_t used = stagger + size * sizeof(double) + line;
  const std::size_t alignment = used > huge_page / 2 ? huge_page : line;
  const std::size_t bytes = (used + alignment - 1) / alignment * alignment;
  memory_.reset(std::aligned_alloc(alignment, bytes));
  if (!memory_) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(memory_.get(), bytes, MADV_HUGEPAGE);
#endif
  data_ = static_cast<double*>(memory_.get()) + stagger / sizeof(double);
  std::fill_n(data_, size, 0.0);
}

void Field::Release::operator()(void* memory) const { std::free(memory); }

}  // namespace ghostcell
