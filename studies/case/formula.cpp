#include "studies/case/formula.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <numbers>
#include <vector>

#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

std::mutex shared_locale;  // muparser's constructor and scanner use one

/// White noise in [-1, 1] that depends on the point alone, and so not on threads or ranks.
double formula_noise(double x, double y, double z) {
  std::uint64_t state = 0;
  for (const double coordinate : {x, y, z}) {  // the mixing steps of SplitMix64
    state += std::bit_cast<std::uint64_t>(coordinate) + 0x9e3779b97f4a7c15;
    state = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    state = (state ^ (state >> 27)) * 0x94d049bb133111eb;
    state ^= state >> 31;
  }
  return std::ldexp(static_cast<double>(state), -63) - 1;
}

double formula_hypot(const double* sides, int count) {
  double length = 0;
  for (int i = 0; i < count; ++i) length = std::hypot(length, sides[i]);
  return length;
}

void define_functions(mu::Parser& parser) {
  parser.DefineFun("noise", formula_noise);
  parser.DefineFun("hypot", formula_hypot);
  parser.DefineFun(
      "floor", +[](double a) { return std::floor(a); });
  parser.DefineFun(
      "ceil", +[](double a) { return std::ceil(a); });
  // With the sign of the period, so that a pattern repeats across zero.
  parser.DefineFun(
      "mod", +[](double a, double period) { return a - period * std::floor(a / period); });
  parser.DefineFun(
      "clamp", +[](double a, double low, double high) { return std::min(std::max(a, low), high); });
}

/// muparser takes an unknown function for a variable, and then blames the bracket after it.
void refuse_bad_calls(const std::string& text, const mu::Parser& parser) {
  constexpr const char* name_letters =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
  std::vector<std::string> functions;
  for (const auto& [name, function] : parser.GetFunDef()) functions.push_back(name);
  for (std::size_t at = 0; (at = text.find_first_of(name_letters, at)) != std::string::npos;) {
    const std::string name = text.substr(at, text.find_first_not_of(name_letters, at) - at);
    at += name.size();
    const std::size_t next = text.find_first_not_of(" \t", at);
    if (next == std::string::npos || text[next] != '(') continue;
    if (parser.GetFunDef().contains(name)) {
      if (next > at) throw BadInput(fmt::format("write {}( without a blank", name));
    } else if (std::isdigit(static_cast<unsigned char>(name[0])) != 0 ||
               parser.GetVar().contains(name) || parser.GetConst().contains(name)) {
      throw BadInput("write a product with *, also before a bracket");
    } else {
      throw BadInput(fmt::format("there is no function '{}'.{} Use {}", name,
                                 did_you_mean(name, functions), one_of(functions)));
    }
  }
}

/// muparser would compare the 0 or 1 of a < y with b.
void refuse_chained_comparison(const std::string& text) {
  std::vector<bool> compared{false};  // in the present operand, at each depth of brackets
  for (const char letter : text) {
    if (letter == '(') compared.push_back(false);
    if (letter == ')' && compared.size() > 1) compared.pop_back();
    if (std::string_view("&|?:,").find(letter) != std::string_view::npos) compared.back() = false;
    if (letter != '<' && letter != '>') continue;
    if (compared.back()) throw BadInput("write a < y < b as a < y && y < b");
    compared.back() = true;
  }
}

void check_formula_text(const std::string& text) {
  if (text.size() > longest_formula) {
    throw BadInput(fmt::format("it is longer than {} characters", longest_formula));
  }
  if (text.find("**") != std::string::npos) throw BadInput("write a power with ^");
  refuse_chained_comparison(text);
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
    if (depth > deepest_formula) {
      throw BadInput(fmt::format("it nests more than {} brackets", deepest_formula));
    }
    const bool compares =
        text[i + 1] == '=' || (i > 0 && std::strchr("<>!=", text[i - 1]) != nullptr);
    if (text[i] == '=' && !compares)
      throw BadInput("give only the right side, and compare with ==");
  }
}

/// Empty for a plus sign, which does nothing.
std::string function_word(const mu::Parser& parser, const mu::SToken& token) {
  for (const auto& [name, function] : parser.GetFunDef()) {
    if (function.GetAddr() == reinterpret_cast<void*>(token.Fun.cb._pRawFun)) return name;
  }
  return token.Fun.cb.call_fun<1>(1.0) < 0 ? "negate" : "";
}

}  // namespace

struct Formula::Compiled {
  mu::Parser parser;
  Vec<3> x;
  double time = 0;
};

Formula::Formula(const std::string& text, int dimensions) {
  check_formula_text(text);
  const std::lock_guard lock(shared_locale);
  compiled_ = std::make_shared<Compiled>();
  mu::Parser& parser = compiled_->parser;
  try {
    parser.ClearConst();
    parser.DefineConst("pi", std::numbers::pi);
    define_functions(parser);
    parser.DefineVar("t", &compiled_->time);
    for (int a = 0; a < dimensions; ++a) parser.DefineVar({"xyz"[a]}, &compiled_->x[a]);
    parser.SetExpr(text);
    for (const auto& [name, address] : parser.GetUsedVar()) {
      if (address == nullptr) {
        throw BadInput(fmt::format("'{}' is unknown; use x, y, {}t and pi", name,
                                   dimensions == 3 ? "z, " : ""));
      }
      (name == "t" ? steady_ : uniform_) = false;
    }
    parser.Eval();
  } catch (const mu::ParserError& error) {
    refuse_bad_calls(text, parser);
    throw BadInput(error.GetMsg());
  }
  if (parser.GetNumResults() != 1)
    throw BadInput("write numbers with a decimal point, not a comma");
}

double Formula::operator()(const Vec<3>& x, double time) const {
  compiled_->x = x;
  compiled_->time = time;
  return compiled_->parser.Eval();
}

std::vector<FormulaStep> Formula::postfix() const {
  const std::lock_guard lock(shared_locale);
  mu::Parser parser = compiled_->parser;
  parser.EnableOptimizer(false);  // its shortcuts have codes of their own
  parser.Eval();
  std::vector<FormulaStep> steps;
  for (const mu::SToken* token = parser.GetByteCode().GetBase(); token->Cmd != mu::cmEND; ++token) {
    if (token->Cmd == mu::cmVAL) {
      steps.push_back({"", 0, token->Val.data2});
    } else if (token->Cmd == mu::cmVAR) {
      for (const auto& [name, address] : parser.GetVar()) {
        if (address == token->Val.ptr) steps.push_back({name});
      }
    } else if (token->Cmd == mu::cmFUNC) {
      std::string word = function_word(parser, *token);
      if (!word.empty()) steps.push_back({std::move(word), std::abs(token->Fun.argc)});
    } else if (token->Cmd == mu::cmENDIF) {
      steps.push_back({"?", 3});
    } else if (token->Cmd <= mu::cmLOR) {
      steps.push_back({parser.GetOprtDef()[token->Cmd], 2});
    }
  }
  return steps;
}

}  // namespace ghostcell
