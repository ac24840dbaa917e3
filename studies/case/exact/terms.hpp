// Formulas as a graph of shared terms, which can be differentiated exactly.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <tuple>
#include <vector>

#include "studies/case/exact/functions.hpp"

namespace ghostcell {

/// Variables 0 to 2 are x, y and z.
inline constexpr int time_variable = 3;
inline constexpr unsigned time_bit = 1U << time_variable;

enum class Operation : std::uint8_t {
  number,
  variable,
  add,
  subtract,
  multiply,
  divide,
  call,
  choose,  ///< the second operand if the first is not zero, else the third
};

struct TermNode {
  Operation operation = Operation::number;
  std::array<int, 3> operands{};  ///< earlier nodes; node 0, the number zero, where unused
  const TermFunction* function = nullptr;
  double number = 0;
  unsigned variables = 0;  ///< one bit for each that it depends on

  double value(double first, double second, double third) const {
    switch (operation) {
      case Operation::add:
        return first + second;
      case Operation::subtract:
        return first - second;
      case Operation::multiply:
        return first * second;
      case Operation::divide:
        return first / second;
      case Operation::call:
        return function->value(first, second);
      case Operation::choose:
        return first != 0 ? second : third;
      default:
        return number;
    }
  }
};

class TermGraph;

/// A function of x, y, z and t. It lasts as long as its graph.
struct Term {
  TermGraph* graph = nullptr;
  int node = 0;

  Term number(double value) const;
  Term derivative(int variable) const;
};

/// f = function(a, b), and the derivatives of its arguments.
struct ChainRule {
  Term f, a, b, da, db;
};

/// Equal terms are kept once, and numbers are folded.
class TermGraph {
 public:
  TermGraph();
  TermGraph(const TermGraph&) = delete;
  TermGraph& operator=(const TermGraph&) = delete;

  Term number(double value);
  Term variable(int index);
  Term apply(Operation operation, std::array<int, 3> operands,
             const TermFunction* function = nullptr);
  Term derivative(int node, int variable);
  const std::vector<TermNode>& nodes() const { return nodes_; }

 private:
  Term find_or_add(const TermNode& node);
  Term differentiate(int node, int variable);

  std::vector<TermNode> nodes_;
  std::map<std::tuple<Operation, std::array<int, 3>, const TermFunction*, std::uint64_t>, int>
      places_;
  std::map<std::pair<int, int>, int> derivatives_;
};

Term operator+(Term left, Term right);
Term operator-(Term left, Term right);
Term operator*(Term left, Term right);
Term operator/(Term left, Term right);
Term choose(Term condition, Term if_true, Term otherwise);

inline Term operator+(double left, Term right) { return right.number(left) + right; }
inline Term operator-(double left, Term right) { return right.number(left) - right; }
inline Term operator*(double left, Term right) { return right.number(left) * right; }
inline Term operator/(double left, Term right) { return right.number(left) / right; }
inline Term operator-(Term term) { return 0 - term; }

}  // namespace ghostcell
