#include "studies/case/exact/functions.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>

#include "studies/case/exact/terms.hpp"
#include "studies/case/formula.hpp"

namespace ghostcell {
namespace {

Term call_term(std::string_view name, Term a, Term b = {});

/// Small whole powers become products, which are cheaper.
Term power_term(Term base, Term exponent) {
  constexpr double most_factors = 16;
  const TermNode top = base.graph->nodes()[exponent.node];
  if (top.variables != 0 || top.number != std::round(top.number) ||
      std::abs(top.number) > most_factors) {
    return call_term("^", base, exponent);
  }
  Term product = base.number(1);
  for (int k = 0; k < std::abs(top.number); ++k) product = product * base;
  return top.number < 0 ? 1 / product : product;
}

Term level_between_jumps(const ChainRule& d) { return d.f.number(0); }

using Rule = const ChainRule&;

constexpr TermFunction term_functions[] = {
    {"sin", [](double a, double) { return std::sin(a); },
     [](Rule d) { return call_term("cos", d.a) * d.da; }},
    {"cos", [](double a, double) { return std::cos(a); },
     [](Rule d) { return call_term("sin", d.a) * -d.da; }},
    {"tan", [](double a, double) { return std::tan(a); },
     [](Rule d) { return (1 + d.f * d.f) * d.da; }},
    {"asin", [](double a, double) { return std::asin(a); },
     [](Rule d) { return d.da / call_term("sqrt", 1 - d.a * d.a); }},
    {"acos", [](double a, double) { return std::acos(a); },
     [](Rule d) { return -d.da / call_term("sqrt", 1 - d.a * d.a); }},
    {"atan", [](double a, double) { return std::atan(a); },
     [](Rule d) { return d.da / (1 + d.a * d.a); }},
    {"atan2", [](double a, double b) { return std::atan2(a, b); },
     [](Rule d) { return (d.b * d.da - d.a * d.db) / (d.a * d.a + d.b * d.b); }},
    {"sinh", [](double a, double) { return std::sinh(a); },
     [](Rule d) { return call_term("cosh", d.a) * d.da; }},
    {"cosh", [](double a, double) { return std::cosh(a); },
     [](Rule d) { return call_term("sinh", d.a) * d.da; }},
    {"tanh", [](double a, double) { return std::tanh(a); },
     [](Rule d) { return (1 - d.f * d.f) * d.da; }},
    {"asinh", [](double a, double) { return std::asinh(a); },
     [](Rule d) { return d.da / call_term("cosh", d.f); }},
    {"acosh", [](double a, double) { return std::acosh(a); },
     [](Rule d) { return d.da / call_term("sinh", d.f); }},
    {"atanh", [](double a, double) { return std::atanh(a); },
     [](Rule d) { return d.da / (1 - d.a * d.a); }},
    {"exp", [](double a, double) { return std::exp(a); }, [](Rule d) { return d.f * d.da; }},
    {"ln", [](double a, double) { return std::log(a); }, [](Rule d) { return d.da / d.a; }},
    {"sqrt", [](double a, double) { return std::sqrt(a); },
     [](Rule d) { return 0.5 * d.da / d.f; }},
    {"^", [](double a, double b) { return std::pow(a, b); },
     [](Rule d) {
       return d.b * power_term(d.a, -1 + d.b) * d.da + d.f * call_term("ln", d.a) * d.db;
     }},
    {"sign", [](double a, double) { return a == 0 ? 0 : std::copysign(1.0, a); },
     level_between_jumps},
    {"rint", [](double a, double) { return std::floor(a + 0.5); }, level_between_jumps},
    {"floor", [](double a, double) { return std::floor(a); }, level_between_jumps},
    {"ceil", [](double a, double) { return std::ceil(a); }, level_between_jumps},
    {"<", [](double a, double b) { return a < b ? 1.0 : 0.0; }, level_between_jumps},
    {"<=", [](double a, double b) { return a <= b ? 1.0 : 0.0; }, level_between_jumps},
    {">", [](double a, double b) { return a > b ? 1.0 : 0.0; }, level_between_jumps},
    {">=", [](double a, double b) { return a >= b ? 1.0 : 0.0; }, level_between_jumps},
    {"==", [](double a, double b) { return a == b ? 1.0 : 0.0; }, level_between_jumps},
    {"!=", [](double a, double b) { return a != b ? 1.0 : 0.0; }, level_between_jumps},
    {"&&", [](double a, double b) { return a != 0 && b != 0 ? 1.0 : 0.0; }, level_between_jumps},
    {"||", [](double a, double b) { return a != 0 || b != 0 ? 1.0 : 0.0; }, level_between_jumps},
};

Term call_term(std::string_view name, Term a, Term b) {
  for (const TermFunction& function : term_functions) {
    if (function.name == name) return a.graph->apply(Operation::call, {a.node, b.node}, &function);
  }
  throw BadInput(std::string(name) + " has no derivative");
}

/// For the functions that take any number of arguments.
Term combined_term(const std::string& word, std::span<const Term> terms) {
  const Term all = std::accumulate(terms.begin() + 1, terms.end(), terms[0], [&](Term a, Term b) {
    if (word == "min") return choose(call_term("<", b, a), b, a);
    return word == "max" ? choose(call_term(">", b, a), b, a) : a + b;
  });
  return word == "avg" ? all / all.number(static_cast<double>(terms.size())) : all;
}

Term hypot_term(std::span<const Term> sides) {
  Term squares = sides[0].number(0);
  for (const Term& side : sides) squares = squares + side * side;
  return call_term("sqrt", squares);
}

Term applied_term(const std::string& word, std::span<const Term> terms) {
  const Term a = terms.front();
  const Term b = terms.size() > 1 ? terms[1] : Term{};
  if (word == "+") return a + b;
  if (word == "-") return a - b;
  if (word == "*") return a * b;
  if (word == "/") return a / b;
  if (word == "^") return power_term(a, b);
  if (word == "?") return choose(a, b, terms[2]);
  if (word == "negate") return -a;
  if (word == "abs") return choose(call_term("<", a, a.number(0)), -a, a);
  if (word == "hypot") return hypot_term(terms);
  if (word == "mod") return a - b * call_term("floor", a / b);
  if (word == "clamp")
    return combined_term("min", std::array{combined_term("max", terms.first(2)), terms[2]});
  if (word == "log") return call_term("ln", a);
  if (word == "log2") return std::numbers::log2e * call_term("ln", a);
  if (word == "log10") return std::numbers::log10e * call_term("ln", a);
  if (word == "min" || word == "max" || word == "sum" || word == "avg") {
    return combined_term(word, terms);
  }
  return call_term(word, a, b);
}

}  // namespace

Term term_of(const Formula& formula, TermGraph& graph) {
  std::vector<Term> stack;
  for (const FormulaStep& step : formula.postfix()) {
    if (step.word.empty()) {
      stack.push_back(graph.number(step.number));
    } else if (step.arguments > 0) {
      const Term result = applied_term(step.word, std::span(stack).last(step.arguments));
      stack.resize(stack.size() - step.arguments);
      stack.push_back(result);
    } else {
      const std::size_t variable = std::string_view("xyzt").find(step.word);
      if (variable == std::string_view::npos) throw BadInput(step.word + " has no derivative");
      stack.push_back(graph.variable(static_cast<int>(variable)));
    }
  }
  return stack.back();
}

bool is_piecewise(const Formula& formula) {
  constexpr std::string_view joining[] = {
      "?",   "abs",   "min", "max", "sign", "rint", "floor", "ceil",
      "mod", "clamp", "<",   "<=",  ">",    ">=",   "==",    "!="};
  const std::vector<FormulaStep> steps = formula.postfix();
  return std::any_of(steps.begin(), steps.end(), [&](const FormulaStep& step) {
    return std::find(std::begin(joining), std::end(joining), step.word) != std::end(joining);
  });
}

}  // namespace ghostcell
