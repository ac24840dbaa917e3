#include "studies/case/exact/evaluator.hpp"

#include <limits>

namespace ghostcell {

struct TermEvaluator::Program {
  std::vector<TermNode> nodes;
  std::vector<double> values;  ///< of each node
  /// For each set of changed variables, the nodes to recompute, in order.
  std::array<std::vector<int>, 2 * time_bit> stale;
  std::array<int, time_variable + 1> variable_nodes{};
  std::vector<int> result_nodes;
  std::vector<double> results;
};

TermEvaluator::TermEvaluator(const std::vector<Term>& terms)
    : program_(std::make_shared<Program>()) {
  Program& program = *program_;
  TermGraph& graph = *terms.front().graph;
  for (int v = 0; v <= time_variable; ++v) program.variable_nodes[v] = graph.variable(v).node;
  program.nodes = graph.nodes();
  program.results.resize(terms.size());
  std::vector<bool> needed(program.nodes.size());
  for (const Term& term : terms) {
    program.result_nodes.push_back(term.node);
    needed[term.node] = true;
    variables_ |= program.nodes[term.node].variables;
  }
  for (std::size_t n = needed.size(); n-- > 0;) {
    if (!needed[n]) continue;
    for (const int operand : program.nodes[n].operands) needed[operand] = true;
  }
  for (int n = 0; n < program.nodes.size(); ++n) {
    const TermNode& node = program.nodes[n];
    const bool is_variable = node.operation == Operation::variable;
    // A NaN equals nothing, so the first call finds every variable changed.
    program.values.push_back(is_variable ? std::numeric_limits<double>::quiet_NaN() : node.number);
    if (!needed[n] || is_variable) continue;
    for (unsigned changed = 0; changed < program.stale.size(); ++changed) {
      if ((node.variables & changed) != 0) program.stale[changed].push_back(n);
    }
  }
}

std::span<const double> TermEvaluator::operator()(const Vec<3>& x, double time) const {
  Program& program = *program_;
  std::vector<double>& values = program.values;
  unsigned changed = 0;
  for (int v = 0; v <= time_variable; ++v) {
    const double now = v == time_variable ? time : x[v];
    double& kept = values[program.variable_nodes[v]];
    if (kept != now) changed |= 1U << v;
    kept = now;
  }
  for (const int n : program.stale[changed]) {
    const TermNode& node = program.nodes[n];
    const auto [first, second, third] = node.operands;
    values[n] = node.value(values[first], values[second], values[third]);
  }
  for (std::size_t k = 0; k < program.results.size(); ++k) {
    program.results[k] = values[program.result_nodes[k]];
  }
  return program.results;
}

double StatelessTerm::operator()(const Vec<3>& x, double time) const {
  thread_local std::vector<double> values;
  values.resize(nodes_.size());
  const std::array variables{x[0], x[1], x[2], time};
  for (std::size_t n = 0; n < nodes_.size(); ++n) {
    const TermNode& node = nodes_[n];
    const auto [first, second, third] = node.operands;
    values[n] = node.operation == Operation::variable
                    ? variables[static_cast<int>(node.number)]
                    : node.value(values[first], values[second], values[third]);
  }
  return values.back();
}

}  // namespace ghostcell
