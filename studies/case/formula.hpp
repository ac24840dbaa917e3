// Formulas in x, y, z and t.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ghostcell/recon/basics.hpp"

namespace ghostcell {

inline constexpr std::size_t longest_formula = 4000;
inline constexpr int deepest_formula = 50;

/// One step of a formula in postfix order: a number, or a word that takes the last `arguments`.
struct FormulaStep {
  std::string word;  ///< a variable, operator or function; "negate"; "?"; empty for a number
  int arguments = 0;
  double number = 0;
};

/// Copies share one compiled form, and so must stay on one thread at a time.
class Formula {
 public:
  /// Throws BadInput with the cause. In 2D there is no z.
  Formula(const std::string& text, int dimensions);

  double operator()(const Vec<3>& x, double time) const;
  bool steady() const { return steady_; }
  bool uniform() const { return uniform_; }
  std::vector<FormulaStep> postfix() const;

 private:
  struct Compiled;
  std::shared_ptr<Compiled> compiled_;
  bool steady_ = true;
  bool uniform_ = true;
};

}  // namespace ghostcell
