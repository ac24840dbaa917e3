import numpy as np
import pytest

import ghostcell
from ghostcell import Grid, recon, verify_solver


def grids(dimensions=2, counts=(16, 24, 48)):
    return [Grid.uniform([(-1, 1)] * dimensions, count) for count in counts]


def exact(x, y, z=0):
    return np.sin(x) * np.cos(y) + z


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_planted_error_has_its_norms_and_order(dimensions):
    def solve(grid):
        return exact(*grid.mesh()) + grid.spacing**1.5 * np.where(grid.mesh()[0] > 0, 3, -1)

    orders = verify_solver(solve, exact, reversed(grids(dimensions)), expect_order=1.8)
    for norm, size in (("l1", 2), ("l2", 5**0.5), ("max", 3)):
        assert np.allclose(orders.errors["solution", "all", norm], size * orders.spacings**1.5)
        assert orders.order(norm) == pytest.approx(1.5)
    assert not orders.passed and len(orders.table) == 9
    assert "order 1.50" in orders.plot().axes[0].get_legend().get_texts()[0].get_text()


def test_the_bulk_does_not_hide_a_poor_wall():
    circle = recon.ball((0, 0))

    def solve(grid):
        walls = recon.Walls(grid, circle)
        field = np.where(walls.fluid, exact(*grid.mesh()) + grid.spacing**2, np.nan)
        field[tuple(walls.faces.cells.T)] += grid.spacing**1.4
        return field

    for orders in (verify_solver(solve, exact, grids(), circle, expect_order=1.8),
                   verify_solver(lambda grid: np.ma.masked_invalid(solve(grid)), exact, grids(),
                                 expect_order=1.8)):
        assert orders.order() > 1.8 and orders.order(cells="bulk") == pytest.approx(2)
        assert orders.order(cells="wall") < 1.6 and not orders.passed
    with pytest.warns(UserWarning, match="not finite"):
        assert not verify_solver(solve, exact, grids(), expect_order=0).passed


def test_faces_vectors_and_a_free_level():
    def solve(grid):
        h, (x, y) = grid.spacing, grid.mesh()
        return {"u": exact(grid.nodes[0][:, None], grid.centres[1]) + h**2,
                "velocity": (y + 3 * h, 4 * h + 0 * x), "p": x + 7 + h**3 * np.sign(y)}

    solutions = {"u": exact, "velocity": lambda x, y: (y, 0), "p": lambda x, y: x}
    orders = verify_solver(solve, solutions, grids(), recon.ball((0, 0)), less_mean=["p"])
    assert [orders.order(field=name) for name in ("u", "velocity", "p")] == pytest.approx([2, 1, 3])
    assert np.allclose(orders.errors["velocity", "wall", "l1"], 5 * orders.spacings)


def test_our_own_run_gets_the_norms_of_its_summary():
    summaries = []

    def solve(grid):
        run = ghostcell.Run({
            "flow": {"viscosity": 0.1}, "domain": {"x": [-1, 1], "y": [-1, 1]},
            "grid": {"spacing": grid.spacing, "stretch": 1}, "body": [{"shape": "circle"}],
            "time": {"end": 0.2}, "exact": {"velocity": ["sin(x)*cos(y)", "-cos(x)*sin(y)"]},
            "boundary": dict.fromkeys(["x_min", "x_max", "y_min", "y_max"], "wall")})
        summaries.append(run.finish().summary)
        return run.field("u"), run.field("v")

    orders = verify_solver(solve, lambda x, y: (exact(x, y), -exact(y, x)), grids(),
                           recon.ball((0, 0)))
    for norm in ("l1", "l2", "max"):
        assert np.allclose(orders.errors["solution", "all", norm],
                           [summary["errors"]["velocity"][norm] for summary in summaries])


def test_wrong_input_is_refused():
    for arguments, message in [((lambda grid: np.zeros(5), exact, grids()), "shape"),
                               ((lambda grid: None, exact, grids()), "real numbers"),
                               ((np.zeros, exact, grids(counts=(8, 8))), "same spacing"),
                               ((np.zeros, exact, [8, 16]), "Grid.uniform"),
                               ((np.zeros, "sin(x)", grids()), "function")]:
        with pytest.raises(ghostcell.BadInput, match=message):
            verify_solver(*arguments)
