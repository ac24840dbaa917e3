// The storage of a field.
#pragma once

#include <cstddef>
#include <memory>

namespace ghostcell {

using Offset = std::ptrdiff_t;

/// The doubles in a cache line, on which each row of a field starts.
inline constexpr int row_alignment = 8;

constexpr Offset aligned_length(Offset length) {
  return (length + row_alignment - 1) / row_alignment * row_alignment;
}

/// Doubles that start at zero and on a cache line. A Layout says which cell lies where.
class Field {
 public:
  Field() = default;
  explicit Field(std::size_t size);

  std::size_t size() const { return size_; }
  double* data() { return data_; }
  const double* data() const { return data_; }
  double& operator[](std::ptrdiff_t offset) { return data_[offset]; }
  double operator[](std::ptrdiff_t offset) const { return data_[offset]; }

 private:
  struct Release {
    void operator()(void* memory) const;
  };
  std::unique_ptr<void, Release> memory_;
  double* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace ghostcell
