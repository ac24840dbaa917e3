#include "studies/invariants/rules.hpp"

namespace ghostcell::invariants {
namespace {

constexpr Rule summary_rules[] = {
    {"", {"format"}},
    {"", {"version"}},
    {"", {"status"}},
    {"", {"ending"}},
    {"", {"accelerated"}},
    {"", {"time"}, Kind::stepping, of_time},
    {"", {"field_time"}, Kind::stepping, of_time},
    {"", {"steps"}, Kind::stepping},
    {"", {"cells"}},
    {"", {"order"}},
    {"", {"warnings"}},
    {"", {"blockage"}},
    {"", {"kinetic_energy"}, Kind::plain, of_pressure},
    {"", {"reference_pressure"}, Kind::pressure_level, of_pressure},
    {"", {"window"}},
    {"", {"trouble"}},
    {"", {"errors"}},
    {"", {"pressure_solver"}, Kind::ignored},
    {"timing.", {"*"}, Kind::ignored},
    {"", {"scalar"}},
    {"scalar.", {"min"}, Kind::scalar_level, of_scalar},
    {"scalar.", {"max"}, Kind::scalar_level, of_scalar},
    {"scalar.", {"mean"}, Kind::scalar_level, of_scalar},
    {"budget.", {"mass"}, Kind::stepping},
    {"budget.", {"momentum"}, Kind::stepping},
    {"budget.", {"scalar"}, Kind::stepping},
    {"mean_velocity.", {"0", "1", "2"}, Kind::component, of_speed},
    {"window.", {"from"}, Kind::stepping, of_time},
    {"window.", {"to"}, Kind::stepping, of_time},
    {"window.", {"periods"}, Kind::stepping},
    {"ghosts.", {"count"}},
    {"ghosts.", {"cramped_faces"}},
    {"ghosts.", {"corner_faces"}},
    {"ghosts.", {"levels"}, Kind::ignored},
    {"ghosts.", {"cycles"}, Kind::ignored},
    {"ghosts.alpha_max.", {"0", "1", "2"}, Kind::magnitude},

    {"bodies.*.", {"name"}},
    {"bodies.*.", {"cd", "cl", "cs"}, Kind::component},
    {"bodies.*.", {"cd_mean", "cl_mean"}, Kind::component},
    {"bodies.*.", {"cd_max", "cl_max"}, Kind::maximum},
    {"bodies.*.", {"", "cl_rms"}, Kind::magnitude},
    {"bodies.*.", {"", "cl_amplitude"}, Kind::magnitude},
    {"bodies.*.", {"cm"}, Kind::moment},
    {"bodies.*.", {"strouhal"}},
    {"bodies.*.", {"nusselt"}},
    {"bodies.*.", {"nusselt_mean"}},
    {"bodies.*.", {"wall_scalar"}, Kind::scalar_level, of_scalar},
    {"bodies.*.", {"wake_length"}},
    {"bodies.*.", {"separation_angle"}},
    {"bodies.*.", {"leak"}},
    {"bodies.*.", {"force_gap"}},
    {"bodies.*.", {"motion"}},
    {"bodies.*.", {"amplitude"}},
    {"bodies.*.", {"rotation_amplitude"}},
    {"bodies.*.", {"frequency"}},
    {"bodies.*.", {"noise"}},
    {"bodies.*.surface.", {"cd", "cl", "cs"}, Kind::component},
    {"bodies.*.surface.", {"cd_pressure"}, Kind::component},
    {"bodies.*.surface.", {"cd_friction"}, Kind::component},
    {"bodies.*.surface.", {"cm"}, Kind::moment},
    {"bodies.*.surface.", {"base_pressure"}},

    {"probes.*.at.", {"*"}, Kind::ignored},
    {"probes.*.velocity.", {"0", "1", "2"}, Kind::component, of_speed},
    {"probes.*.", {"pressure"}, Kind::pressure_level, of_pressure},
    {"probes.*.", {"scalar"}, Kind::scalar_level, of_scalar},

    {"sides.*.", {"name"}, Kind::ignored},
    {"sides.*.", {"nusselt"}},
    {"sides.*.", {"flux"}, Kind::volume_flux},
};

/// What is left of the key after the owner's path.
std::optional<std::string_view> name_under(std::string_view owner, std::string_view key) {
  for (const char letter : owner) {
    const std::size_t length = letter == '*' ? key.find('.') : key.starts_with(letter) ? 1 : 0;
    if (length == 0 || length == std::string_view::npos) return {};
    key.remove_prefix(length);
  }
  return key;
}

}  // namespace

std::string RuledKey::with_axis(int other) const {
  if (rule->names[other].empty()) return "";
  return key.substr(0, key.size() - rule->names[axis].size()).append(rule->names[other]);
}

std::optional<RuledKey> find_rule(const std::string& key) {
  for (const Rule& rule : summary_rules) {
    const std::optional<std::string_view> name = name_under(rule.owner, key);
    for (int a = 0; name && a < 3; ++a) {
      if (rule.names[a] == *name || rule.names[a] == "*") return RuledKey{&rule, key, a};
    }
  }
  return {};
}

}  // namespace ghostcell::invariants
