// Schemes with rows of their own: the registry, what is refused, and the quadratic one.
#include "tests/recon/wall_rules.hpp"

namespace {

using namespace wall_rules;

Walls<2> disc_under(const WallScheme& scheme) {
  return build_walls<2>(box_grid<2>({30, 30}), {{make_ball<2>({0.013, 0.02}, 1)}},
                        {register_scheme(scheme)});
}

/// The paper's rows, after `change` has seen them.
template <class Change>
WallScheme changed_hgc(Change change) {
  return {.name = "changed", .rows_2d = [=](const Ghost<2>& ghost, const Surroundings<2>&) {
            SchemeRows<2> rows{closed_form_row(ghost, Condition::dirichlet),
                               closed_form_row(ghost, Condition::neumann)};
            change(ghost, rows);
            return std::optional(rows);
          }};
}

template <int Dim>
void check_quadratic_exactness(const Grid<Dim>& grid, const Body<Dim>& body, bool has_cycles) {
  const Walls<Dim> walls = build_walls<Dim>(grid, {body}, {Scheme::hgc_quadratic});
  CHECK(broken_rule(walls) == "");
  CHECK(walls.fallbacks.empty());
  CHECK((walls.cycles() > 0) == has_cycles);
  const auto factor = [](double x, int a) { return 1 + (0.5 - a) * x + (0.3 * a - 0.8) * x * x; };
  const auto value = [&](const Vec<Dim>& x) { return factor(x[0], 0) * factor(x[1], 1); };
  const auto gradient = [&](const Vec<Dim>& x) {
    Vec<Dim> slope;  // a central difference is exact here
    for (int a = 0; a < Dim; ++a) {
      slope[a] = (value(x + Vec<Dim>::unit(a)) - value(x - Vec<Dim>::unit(a))) / 2;
    }
    return slope;
  };
  for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
    const Field<Dim> field(walls, value);
    fill_ghosts(walls, field, condition, [&](const Vec<Dim>& x, const Vec<Dim>& normal) {
      return condition == Condition::dirichlet ? value(x) : dot(gradient(x), normal);
    });
    double error = 0;
    for (int i = 0; i < std::ssize(walls.ghosts); ++i) {
      const Vec<Dim> point = walls.wall_point(walls.ghosts[i]);
      const WallState<Dim> state = wall_state(walls, i, field);
      error += std::abs(state.value - value(point)) + norm(state.gradient - gradient(point));
      double pressure = 0;
      for (const auto& term : pressure_row(walls, i).terms)
        pressure += term.weight * field(term.cell);
      error += std::abs(pressure - value(walls.grid.centre(walls.ghosts[i].cell)));
    }
    CHECK(error < 1e-8);
  }
}

}  // namespace

TEST_CASE("a registered scheme is found by its name, and may be replaced") {
  const Scheme narrow = register_scheme({.name = "narrow_band", .band = 0.25});
  CHECK(scheme_named("narrow_band") == narrow);
  CHECK(scheme_names().at(static_cast<int>(narrow)) == "narrow_band");
  CHECK(register_scheme({.name = "narrow_band", .band = 0.1}) == narrow);
  CHECK(wall_scheme(narrow).band == 0.1);
  CHECK(scheme_named("hgc_quadratic") == Scheme::hgc_quadratic);
  CHECK(scheme_named("image_point") == Scheme::image_point);
  CHECK(scheme_named("cgc_es") == Scheme::cgc_es);
  CHECK_THROWS_AS(scheme_named("hcg"), BadInput);
  CHECK_THROWS_AS(register_scheme({.name = "hgc"}), BadInput);
  CHECK_THROWS_AS(register_scheme({.name = "My.scheme"}), BadInput);
  CHECK_THROWS_AS(register_scheme({.name = "wide", .band = 0.6}), BadInput);
}

TEST_CASE("the paper's rows, given as a scheme's own, fill as its closed form does") {
  const Scheme stored = register_scheme(changed_hgc([](auto&&...) {}));
  const auto wavy = [](const Vec<2>& x, auto...) { return std::sin(3 * x[0] + x[1]); };
  const std::vector<Body<2>> pipe{{make_ball<2>({0.013, 0.02}, 1.7), true}};
  const Walls<2> own = build_walls<2>(box_grid<2>({41, 41}), pipe, {stored});
  const Walls<2> closed = build_walls<2>(own.grid, pipe);
  REQUIRE(own.cycles() > 0);
  CHECK(own.level_begin == closed.level_begin);
  for (const Condition condition : {Condition::dirichlet, Condition::neumann}) {
    const Field<2> by_rows(own, wavy);
    const Field<2> by_form(closed, wavy);
    fill_ghosts(own, by_rows, condition, wavy);
    fill_ghosts(closed, by_form, condition, wavy);
    double difference = 0;
    for (const Ghost<2>& ghost : own.ghosts) {
      difference += std::abs(by_rows(ghost.cell) - by_form(ghost.cell));
    }
    CHECK(difference < 1e-12);
  }
}

TEST_CASE("rows that no ghost could use are refused, and rows that read too far fall back") {
  const auto reading = [](int steps, double weight) {
    return changed_hgc([=](const Ghost<2>& ghost, SchemeRows<2>& rows) {
      rows.neumann.terms.push_back({neighbour<2>(ghost.cell, 0, steps), weight});
    });
  };
  CHECK_THROWS_AS(disc_under(reading(0, 1)), BadInput);
  CHECK_THROWS_AS(disc_under(reading(1, NAN)), BadInput);
  CHECK_THROWS_AS(disc_under(changed_hgc([](auto&, auto& rows) { rows.neumann = {}; })), BadInput);
  const Walls<2> walls = disc_under(reading(1000, 1));
  CHECK(broken_rule(walls) == "");
  CHECK(count_fallbacks(walls, Fallback<2>::bilinear_stencil) == walls.ghosts.size());
  CHECK_THROWS_AS(build_walls<3>(box_grid<3>({8, 8, 8}), {{make_ball<3>({}, 1)}}, walls.method),
                  BadInput);
}

TEST_CASE("quadratic walls reproduce a biquadratic field, its gradient, and such a pressure") {
  const Axis stretched = stretched_axis({-1, 1, -0.2, 0.1, 0.03, 1.08});
  for (const bool inside : {false, true}) {
    const ShapePtr<2> disc = make_ball<2>({0.013, 0.02}, 1.3);
    check_quadratic_exactness<2>(box_grid<2>({40, 40}), {disc, inside}, inside);
    check_quadratic_exactness<2>({{stretched, uniform_axis(-1, 1, 90)}}, {disc, inside}, inside);
    check_quadratic_exactness<3>(box_grid<3>({30, 30, 30}),
                                 {make_ball<3>({0.013, 0.02, 0}, 1.3), inside}, inside);
    check_quadratic_exactness<3>(box_grid<3>({30, 30, 3}), {make_extrusion(disc), inside}, inside);
  }
}

TEST_CASE("in a gap the quadratic scheme gives up first its pressure row, then its stencil") {
  const auto gap = [](double low, double high) {
    const std::vector<Body<2>> slabs{{make_box<2>({0, high + 1}, {9, 2})},
                                     {make_box<2>({0, low - 1}, {9, 2})}};
    Walls<2> walls = build_walls<2>(box_grid<2>({20, 20}), slabs, {Scheme::hgc_quadratic});
    CHECK(broken_rule(walls) == "");
    return walls;
  };
  const Walls<2> three_cells = gap(-0.14, 0.24);
  CHECK(three_cells.fallbacks.empty());
  CHECK_FALSE(three_cells.needs_mend(three_cells.faces.front()));
  const Walls<2> two_cells = gap(-0.14, 0.14);
  CHECK(two_cells.fallbacks.empty());
  CHECK(two_cells.needs_mend(two_cells.faces.front()));
  const Walls<2> one_cell = gap(-0.04, 0.14);
  CHECK(count_fallbacks(one_cell, Fallback<2>::bilinear_stencil) == one_cell.ghosts.size());
}
