#include "studies/accuracy/known_answers.hpp"

#include <fmt/format.h>

#include <numbers>
#include <random>

namespace ghostcell {
namespace {

/// Whoever changes the estimator after seeing these studies must draw others, by another seed.
constexpr unsigned draw_seed = 4;

class Draw {
 public:
  Draw(std::filesystem::path folder, int order)
      : folder_(std::move(folder)), order_(order), random_(draw_seed + order - 2) {}

  std::vector<KnownStudy> studies;

  void add_dfg_2d1() {
    add("dfg-2d1", "dfg-2d1", dfg_grid(between(32, 56)),
        {answer("dfg-2d1", 20, "cd"), answer("dfg-2d1", 20, "cl"),
         answer("dfg-2d1", 20, "pressure_difference")});
  }

  /// The reference is itself a finest grid, whose error we take as 0.1 % in the lift, else 0.02 %.
  void add_dfg_2d2() {
    add("dfg-2d2", "dfg-2d2", dfg_grid(between(30, 36)),
        {answer("dfg-2d2", 100, "cd_max", 2e-4), answer("dfg-2d2", 100, "cl_max", 1e-3),
         answer("dfg-2d2", 100, "strouhal", 2e-4)});
  }

  void add_dfg_2d3() {
    std::vector<std::string> settings = dfg_grid(between(30, 36));
    settings.insert(settings.end(),
                    {R"f(boundary.x_min.velocity=["4*1.5*sin(pi*t/8)*y*(0.41-y)/0.41^2", 0])f",
                     "flow.disturbance=0", "time.end=8", "time.stop=end", "output.average_from=1"});
    add("dfg-2d3", "dfg-2d2", settings,
        {answer("dfg-2d3", 100, "cd_max"), answer("dfg-2d3", 100, "cl_max"),
         answer("dfg-2d3", 100, "pressure_difference")});
  }

  /// The probes lie at the reference's extrema.
  void add_lid_cavity(double reynolds) {
    const bool slow = reynolds == 100;
    std::vector answers{answer("lid-cavity", reynolds, "u_min"),
                        answer("lid-cavity", reynolds, "v_max"),
                        answer("lid-cavity", reynolds, "v_min")};
    for (int p = 0; p < 3; ++p)
      answers[p].quantity = fmt::format("probe_{}_{}", p, p == 0 ? 'u' : 'v');
    add("lid-cavity", "lid-cavity",
        {fmt::format("flow.reynolds={}", reynolds),
         fmt::format("grid.spacing={:.4g}", 1 / (slow ? between(36, 64) : between(56, 80))),
         slow ? "output.probes=[[0.5, 0.4581], [0.2370, 0.5], [0.8104, 0.5]]"
              : "output.probes=[[0.5, 0.1717], [0.1578, 0.5], [0.9092, 0.5]]"},
        answers);
  }

  /// De Vahl Davis puts his error at 0.1, 0.2 and 0.3 % for Ra 1e3, 1e4 and 1e5.
  void add_heated_cavity(int power) {
    const double rayleigh = std::pow(10, power);
    KnownAnswer nusselt = answer("heated-cavity", rayleigh, "nusselt", 1e-3 * (power - 2));
    nusselt.quantity = "nusselt_x_min";
    add("heated-cavity", "heated-cavity",
        {fmt::format("flow.reynolds={}", std::sqrt(rayleigh / 0.71)),
         fmt::format("grid.spacing={:.4g}", 1 / between(28, 44))},
        {nusselt});
  }

  /// The reference is the force over the viscosity and the superficial velocity; the force is 1.
  void add_array(const std::string& flow, double solid_fraction) {
    const KnownAnswer drag = answer(flow, 0, "drag");
    const double mean = 1 / drag.value / (1 - solid_fraction);
    const double spacing =
        1 / std::round(between(48, 80) * std::max(1.0, std::sqrt(0.15 / solid_fraction)));
    add("array", folder_ / "array.toml",
        {fmt::format("grid.spacing={}", spacing), scheme(),
         "body.0.center=" + point_near(0.5, spacing),
         fmt::format("body.0.diameter={}", std::sqrt(4 * solid_fraction / std::numbers::pi))},
        {{"mean_u", mean, mean * drag.uncertainty / drag.value}});
  }

  /// The inner circle has a diameter of 1 and a wall speed of 1, and the viscosity is 0.05.
  void add_couette() {
    const double outer = std::round(100 * between(0.8, 1)) / 100;
    const double spacing = 2.4 / std::round(between(72, 120));
    const double torque =
        -4 * std::numbers::pi * 0.05 * 0.5 * outer * outer / (outer * outer - 0.25);
    const double x = between(-2, 2) * spacing;
    const double y = between(-2, 2) * spacing;
    add("couette", folder_ / "couette.toml",
        {fmt::format("grid.spacing={}", spacing), scheme(),
         fmt::format("body.1.diameter={}", 2 * outer),
         fmt::format("domain.x=[{}, {}]", x - 1.2, x + 1.2),
         fmt::format("domain.y=[{}, {}]", y - 1.2, y + 1.2)},
        {{"cm", 2 * torque, 0}});
  }

 private:
  double between(double low, double high) {
    return std::lerp(low, high, static_cast<double>(random_()) / std::mt19937::max());
  }

  std::string scheme() {
    if (order_ == 4) return "method.scheme=hgc_cubic";
    constexpr std::array names{"hgc", "cgc_es", "hgc_quadratic", "hgc", "image_point"};
    return fmt::format("method.scheme={}", names[random_() % names.size()]);
  }

  std::string point_near(double place, double spacing) {
    const double x = place + between(-2, 2) * spacing;
    return fmt::format("[{:.5g}, {:.5g}]", x, place + between(-2, 2) * spacing);
  }

  /// The cylinder stays, and the grid moves under it. Whole cells fill neither it nor the channel.
  std::vector<std::string> dfg_grid(double cells_across) {
    const double spacing = 0.1 / cells_across;
    const double x = 0.2 + between(-2, 2) * spacing;
    const double y = 0.2 + between(-2, 2) * spacing;
    return {fmt::format("grid.spacing={:.4g}", spacing),
            fmt::format("grid.stretch={:.4f}", 1 + 12 * spacing),
            fmt::format("grid.anchor={{x={:.5g}, y={:.5g}}}", x, y), scheme()};
  }

  static KnownAnswer answer(const std::string& flow, double parameter, const std::string& quantity,
                            double share = 0) {
    const std::optional<Published> found = best_published(flow, parameter, quantity);
    if (!found) throw std::logic_error("no published " + quantity + " of " + flow);
    return {quantity, found->value, found->rounding() + share * std::abs(found->value)};
  }

  /// A study ends once its first answer meets the default tolerance, or else on the grid that was
  /// drawn.
  void add(const std::string& flow, const std::string& base, std::vector<std::string> settings,
           std::vector<KnownAnswer> answers) {
    if (order_ == 4) settings.emplace_back("method.order=4");
    const StudyPlan plan{.base = base,
                         .settings = std::move(settings),
                         .tolerance = 0.005,
                         .quantities = {answers[0].quantity},
                         .most_refine = 1};
    studies.push_back(
        {fmt::format("{:02}-{}", studies.size() + 1, flow), plan, std::move(answers)});
  }

  std::filesystem::path folder_;
  int order_;
  std::mt19937 random_;
};

}  // namespace

std::vector<KnownStudy> known_studies(const std::filesystem::path& folder, int order) {
  Draw draw(folder, order);
  const auto count = [&](int all) { return order == 4 ? (all + 1) / 2 : all; };
  for (int i = 0; i < count(12); ++i) draw.add_dfg_2d1();
  for (int i = 0; i < count(4); ++i) draw.add_dfg_2d2();
  for (int i = 0; i < count(3); ++i) draw.add_dfg_2d3();
  for (const double reynolds : {100, 100, 100, 1000, 1000}) draw.add_lid_cavity(reynolds);
  for (const int power : {3, 4, 5, 5}) draw.add_heated_cavity(power);
  for (int i = 0; i < count(3); ++i) {
    draw.add_array("cylinder-array-dilute", 0.05);
    draw.add_array("cylinder-array", 0.2);
    draw.add_array("cylinder-array-dense", 0.4);
  }
  for (int i = 0; i < count(11); ++i) draw.add_couette();
  return draw.studies;
}

}  // namespace ghostcell
