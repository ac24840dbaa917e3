import numpy as np
import pytest

import ghostcell
from ghostcell import Row, Rows, recon


def plane_fit(ghost):
    """A plane through the nearby fluid cells, under the wall's condition."""
    cells = ghost.nearby(2)
    offsets = (ghost.centres(cells) - ghost.wall_point) / ghost.widths.max()
    own = (ghost.centre - ghost.wall_point) / ghost.widths.max()
    weights = 1 / (0.1 + (offsets**2).sum(axis=1))
    slope = np.linalg.pinv(weights[:, None] * offsets) * weights
    dirichlet = Row(cells, own @ slope, 1 - (own @ slope).sum())
    return Rows(dirichlet, ghost.closed_form().neumann)


def test_the_papers_rows_from_python_give_its_flow_and_are_asked_for_once(case):
    asked = []
    ghostcell.register_scheme("again", lambda ghost: asked.append(ghost) or ghost.closed_form())
    # Stored rows take another way to the same steady state.
    steady = {"time.end": 200, "time.stop": "end", "time.step": 0.1}
    run = ghostcell.Run(case, {"method.scheme": "again", **steady})
    at_set_up = len(asked)
    own, papers = run.finish(), ghostcell.run(case, steady)
    assert np.allclose(own.forces.iloc[-1], papers.forces.iloc[-1], atol=1e-9)
    assert len(asked) == at_set_up > 0 and "again" in ghostcell.scheme_names()
    with pytest.raises(RuntimeError, match="only within the call"):
        asked[0].nearby(1)

    case["body"][0]["motion"] = {"displacement": [0, "0.2*sin(t)"]}
    table = ghostcell.sweep(case, {"method.scheme": ["hgc", "again"]}, threads=2).table
    assert table.cd[1] == ghostcell.run(case, {"method.scheme": "again"}).summary["bodies"][0]["cd"]


def test_rows_in_three_dimensions_are_exact_for_a_plane():
    ghostcell.register_scheme("plane", plane_fit)
    grid = recon.Grid.uniform([(-1, 1)] * 3, (16, 18, 20))
    walls = recon.Walls(grid, recon.ball((0.01, 0.02, 0.03)), "plane")
    x, y, z = grid.mesh()
    field = np.where(walls.fluid, x - y + 2 * z, np.nan)
    walls.fill(field, lambda x, y, z: x - y + 2 * z)
    assert walls.fallbacks == 0 and np.nanmax(abs(field - (x - y + 2 * z))) < 1e-12
    assert walls.rows().cells.getnnz(axis=1).max() > 20


def test_own_surface_weights_are_used():
    def flat(ghost):
        surface = ghostcell.SurfaceRows([ghost.cell], [2], [[3, 4]])
        return ghost.closed_form()._replace(surface=surface)

    ghostcell.register_scheme("flat", flat, dimensions=[2])
    walls = recon.Walls(recon.Grid.uniform([(-1, 1)] * 2, 16), recon.ball((0, 0)), "flat")
    value, gradient = walls.wall_values(np.ones((16, 16)))
    assert (value == 2).all() and (gradient == [3, 4]).all()


def test_verify_holds_a_scheme_to_its_claims():
    def staircase(ghost):
        return Rows(Row([], [], 1), ghost.closed_form().neumann)

    study = "convergence.poisson.outside_circle.dirichlet"
    for rows, second_order in ((plane_fit, True), (staircase, False)):
        ghostcell.register_scheme("claimed", rows, band=0, value_walls=2)
        checks = ghostcell.verify(study, scheme="claimed", quiet=True)
        assert len(checks.checks) == 2 and checks.passed == second_order


class Mistake(Exception):
    pass


def test_an_exception_comes_out_of_every_caller_with_its_traceback(case):
    def faulty(ghost):
        raise Mistake

    ghostcell.register_scheme("faulty", faulty, value_walls=2)
    use = {"method.scheme": "faulty"}
    for call in (lambda: ghostcell.run(case, use),
                 lambda: ghostcell.sweep(case, {"flow.reynolds": [1, 2, 3]}, use),
                 lambda: ghostcell.converge(case, use),
                 lambda: ghostcell.verify(scheme="faulty"),
                 lambda: ghostcell.report_card(quick=True),
                 lambda: recon.Walls(ghostcell.Run(case).grid, recon.ball((0, 0)), "faulty")):
        with pytest.raises(Mistake) as raised:
            call()
        assert raised.traceback[-1].name == "faulty"

    ghostcell.register_scheme("faulty", lambda ghost: ghost.closed_form())
    run = ghostcell.Run(case, {**use, "body.0.motion.displacement": [0, "0.2*t"]})
    ghostcell.register_scheme("faulty", faulty)
    with pytest.raises(Mistake):
        run.step()
    with pytest.raises(RuntimeError, match="cut a step"):
        run.step()
    ghostcell.register_scheme("faulty")


@pytest.mark.parametrize("row, message", [
    (lambda ghost: None, "must be a Row"),
    (lambda ghost: Row([ghost.cell + 1], [1, 2], 0), "a weight for each"),
    (lambda ghost: Row([ghost.centre], [1], 0), "whole numbers"),
    (lambda ghost: Row([[1, 2, 3]], [1], 0), "whole numbers"),
    (lambda ghost: Row([[2**31 - 1, 0]], [1], 0), "cells from its ghost"),
    (lambda ghost: Row([ghost.cell], [1], 0), "the ghost itself"),
    (lambda ghost: Row([ghost.cell + 1], [np.nan], 0), "not finite"),
])
def test_unusable_rows_are_refused(case, row, message):
    ghostcell.register_scheme("unusable", lambda ghost: Rows(row(ghost), row(ghost)))
    with pytest.raises(ghostcell.BadInput, match=message):
        ghostcell.run(case, {"method.scheme": "unusable"})
    ghostcell.register_scheme("unusable")
