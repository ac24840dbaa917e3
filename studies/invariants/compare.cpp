#include "studies/invariants/compare.hpp"

#include <fmt/format.h>

#include <limits>
#include <nlohmann/json.hpp>

#include "studies/invariants/rules.hpp"

namespace ghostcell::invariants {
namespace {

using Leaves = std::map<std::string, nlohmann::json>;

constexpr double wholly_unlike = std::numeric_limits<double>::infinity();

/// Sides go by their names, and warnings by their count, as their words hold units and axes.
void add_leaves(const nlohmann::json& value, const std::string& key, Leaves& leaves) {
  if (key == "warnings") {
    leaves[key] = value.size();
  } else if (value.is_structured()) {
    for (const auto& [name, part] : value.items()) {
      const std::string own = key == "sides" ? part.at("name").get<std::string>() : name;
      add_leaves(part, key.empty() ? own : fmt::format("{}.{}", key, own), leaves);
    }
  } else {
    leaves[key] = value;
  }
}

Leaves leaves_of(const std::string& summary) {
  Leaves leaves;
  add_leaves(nlohmann::json::parse(summary), "", leaves);
  return leaves;
}

class SummaryComparer {
 public:
  SummaryComparer(const Sketch& sketch, const Symmetry& symmetry, const std::string& original,
                  const std::string& image)
      : sketch_(sketch),
        symmetry_(symmetry),
        original_(leaves_of(original)),
        image_(leaves_of(image)) {}

  std::map<std::string, Mismatch> compare() {
    for (const auto& [key, value] : original_) compare_leaf(key, value);
    if (image_.size() != original_.size()) {
      found_["(all keys)"] = {
          wholly_unlike, fmt::format("number {}, against {}", image_.size(), original_.size())};
    }
    return found_;
  }

 private:
  /// Otherwise the two runs take different steps to the same answer.
  bool same_steps() const {
    return !symmetry_.swaps_axes() && symmetry_.step_share == 1 && sketch_.regime != Regime::steady;
  }

  static double number_at(const Leaves& leaves, const std::string& key) {
    const auto found = leaves.find(key);
    return found != leaves.end() && found->second.is_number() ? found->second.get<double>() : 0;
  }

  /// Where a result goes, and its factor there; empty if the image does not report that.
  std::optional<std::pair<std::string, double>> destination(const RuledKey& key) const {
    const Rule& rule = *key.rule;
    const double unit = symmetry_.unit(
        rule.kind == Kind::volume_flux ? Dimension{sketch_.dimensions - 1, 1, 0} : rule.dimension);
    if (rule.kind == Kind::moment) {
      if (symmetry_.spin_sign() == 0) return {};
      return std::pair(key.with_axis(0), symmetry_.spin_sign());
    }
    if (!rule.has_axes()) return std::pair(key.with_axis(0), unit);
    const std::string name = key.with_axis(symmetry_.axis[key.axis]);
    const double sign = rule.kind == Kind::magnitude ? 1 : symmetry_.sign[key.axis];
    if (name.empty() || (rule.kind == Kind::maximum && sign < 0)) return {};
    return std::pair(name, sign * unit);
  }

  std::string on_image_side(std::string key) const {
    const std::string_view sides = "sides.";
    if (!key.starts_with(sides)) return key;
    const int old = 2 * (key[sides.size()] - 'x') + (key.find("_max") == sides.size() + 1 ? 1 : 0);
    const int side = symmetry_.side(old);
    return key.replace(sides.size(), 5,
                       fmt::format("{}_{}", "xyz"[side / 2], side % 2 == 0 ? "min" : "max"));
  }

  double added_to(const Rule& rule) const {
    if (rule.kind == Kind::scalar_level) return symmetry_.added_scalar;
    if (rule.kind != Kind::pressure_level || symmetry_.added_pressure == 0) return 0;
    return number_at(image_, "reference_pressure") - number_at(original_, "reference_pressure");
  }

  /// A component is measured against the largest of its vector.
  double size_of(const RuledKey& key) const {
    double size = 1;
    for (int a = 0; a < (key.rule->has_axes() ? 3 : 1); ++a) {
      size = std::max(size, std::abs(number_at(original_, key.with_axis(a))));
    }
    return size;
  }

  bool applies(const Rule& rule) const {
    if (rule.kind == Kind::stepping) return same_steps();
    return rule.kind != Kind::ignored;
  }

  void compare_leaf(const std::string& name, const nlohmann::json& value) {
    const std::optional<RuledKey> key = find_rule(name);
    if (!key) {
      found_[name] = {wholly_unlike, "has no rule that says how it transforms"};
      return;
    }
    const auto goal = applies(*key->rule) ? destination(*key) : std::nullopt;
    if (!goal) return;
    const std::string image_name = on_image_side(goal->first);
    const auto image = image_.find(image_name);
    const nlohmann::json other = image == image_.end() ? nlohmann::json() : image->second;
    if (value.is_number() && other.is_number()) {
      const double expected = goal->second * value.get<double>() + added_to(*key->rule);
      const double seen = other.get<double>();
      found_[image_name] = {std::abs((seen - expected) / goal->second) / size_of(*key),
                            fmt::format("is {:.10g}, but should be {:.10g}", seen, expected)};
    } else if (!value.is_null() || !other.is_null() || image == image_.end()) {
      const bool alike = value == other && image != image_.end();
      found_[image_name] = {alike ? 0 : wholly_unlike,
                            fmt::format("is {}, against {}", other.dump(), value.dump())};
    }
  }

  const Sketch& sketch_;
  const Symmetry& symmetry_;
  Leaves original_;
  Leaves image_;
  std::map<std::string, Mismatch> found_;
};

}  // namespace

std::map<std::string, Mismatch> compare_summaries(const Sketch& sketch, const Symmetry& symmetry,
                                                  const std::string& original,
                                                  const std::string& image) {
  return SummaryComparer(sketch, symmetry, original, image).compare();
}

}  // namespace ghostcell::invariants
