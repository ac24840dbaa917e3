#include "studies/case/exact/terms.hpp"

#include <bit>
#include <optional>

namespace ghostcell {
namespace {

constexpr int zero_node = 0;
constexpr int one_node = 1;

/// The node that an operation leaves as it is, as in a + 0, 1 a and 0 a.
std::optional<int> trivial_result(Operation operation, const std::array<int, 3>& operands) {
  const auto [left, right, third] = operands;
  switch (operation) {
    case Operation::add:
      return left == zero_node ? std::optional(right) : std::nullopt;
    case Operation::subtract:
      if (left == right) return zero_node;
      return right == zero_node ? std::optional(left) : std::nullopt;
    case Operation::multiply:
      if (left == zero_node) return zero_node;
      return left == one_node ? std::optional(right) : std::nullopt;
    case Operation::divide:
      return left == zero_node || right == one_node ? std::optional(left) : std::nullopt;
    case Operation::choose:
      return right == third ? std::optional(right) : std::nullopt;
    default:
      return std::nullopt;
  }
}

}  // namespace

TermGraph::TermGraph() {
  number(0);
  number(1);
}

Term TermGraph::find_or_add(const TermNode& node) {
  const auto [place, added] = places_.try_emplace(
      {node.operation, node.operands, node.function, std::bit_cast<std::uint64_t>(node.number)},
      static_cast<int>(nodes_.size()));
  if (added) nodes_.push_back(node);
  return {this, place->second};
}

Term TermGraph::number(double value) { return find_or_add({.number = value == 0 ? 0 : value}); }

Term TermGraph::variable(int index) {
  return find_or_add({Operation::variable, {}, nullptr, static_cast<double>(index), 1U << index});
}

Term TermGraph::apply(Operation operation, std::array<int, 3> operands,
                      const TermFunction* function) {
  const bool commutes = operation == Operation::add || operation == Operation::multiply;
  if (commutes && operands[0] > operands[1]) std::swap(operands[0], operands[1]);
  if (const auto same = trivial_result(operation, operands)) return {this, *same};
  TermNode node{operation, operands, function};
  for (const int operand : operands) node.variables |= nodes_[operand].variables;
  if (node.variables != 0) return find_or_add(node);
  const auto [first, second, third] = operands;
  return number(node.value(nodes_[first].number, nodes_[second].number, nodes_[third].number));
}

Term TermGraph::derivative(int node, int variable) {
  if ((nodes_[node].variables & (1U << variable)) == 0) return {this, zero_node};
  const auto known = derivatives_.find({node, variable});
  if (known != derivatives_.end()) return {this, known->second};
  const Term result = differentiate(node, variable);
  derivatives_[{node, variable}] = result.node;
  return result;
}

Term TermGraph::differentiate(int node, int variable) {
  const TermNode top = nodes_[node];  // a copy, as the nodes move when more are added
  const Term a{this, top.operands[0]};
  const Term b{this, top.operands[1]};
  const Term da = a.derivative(variable);
  const Term db = b.derivative(variable);
  switch (top.operation) {
    case Operation::add:
      return da + db;
    case Operation::subtract:
      return da - db;
    case Operation::multiply:
      return da * b + a * db;
    case Operation::divide:
      return (da - Term{this, node} * db) * (1 / b);
    case Operation::call:
      return top.function->derivative({{this, node}, a, b, da, db});
    case Operation::choose:
      return choose(a, db, derivative(top.operands[2], variable));
    default:
      return {this, one_node};
  }
}

Term Term::number(double value) const { return graph->number(value); }
Term Term::derivative(int variable) const { return graph->derivative(node, variable); }

Term operator+(Term left, Term right) {
  return left.graph->apply(Operation::add, {left.node, right.node});
}
Term operator-(Term left, Term right) {
  return left.graph->apply(Operation::subtract, {left.node, right.node});
}
Term operator*(Term left, Term right) {
  return left.graph->apply(Operation::multiply, {left.node, right.node});
}
Term operator/(Term left, Term right) {
  return left.graph->apply(Operation::divide, {left.node, right.node});
}
Term choose(Term condition, Term if_true, Term otherwise) {
  return condition.graph->apply(Operation::choose, {condition.node, if_true.node, otherwise.node});
}

}  // namespace ghostcell
