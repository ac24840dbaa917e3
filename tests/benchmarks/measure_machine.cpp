// Prints, as JSON, what this machine can do at best: the yardstick and the memory bandwidth.
#include <Eigen/Core>
#include <algorithm>
#include <chrono>
#include <iostream>
#include <limits>

namespace {

volatile double result_in_use = 0;

template <class Work>
double best_seconds(int repeats, const Work& work) {
  double best = std::numeric_limits<double>::infinity();
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    result_in_use = work();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::min(best, taken.count());
  }
  return best;
}

double yardstick_seconds() {
  constexpr int size = 384;
  const Eigen::MatrixXd left = Eigen::MatrixXd::Random(size, size);
  const Eigen::MatrixXd right = Eigen::MatrixXd::Random(size, size);
  Eigen::MatrixXd product(size, size);
  return best_seconds(200, [&] {
    product.noalias() = left * right;
    return product(0, 0);
  });
}

/// Of y += a x on arrays that no cache holds: two reads and a write for each element.
double bytes_per_second() {
  constexpr Eigen::Index size = Eigen::Index{1} << 25;
  const Eigen::VectorXd x = Eigen::VectorXd::Ones(size);
  Eigen::VectorXd y = Eigen::VectorXd::Ones(size);
  return 3 * sizeof(double) * size / best_seconds(10, [&] {
           y += 0.5 * x;
           return y[size / 2];
         });
}

}  // namespace

int main() {
  std::cout << R"({"yardstick": )" << yardstick_seconds() << R"(, "bandwidth": )"
            << bytes_per_second() << "}\n";
}
