from pathlib import Path

import numpy as np
import pytest

import ghostcell
from ghostcell import recon

SLOPE = np.array([1.0, -2.0, 0.5])


def linear(*x):
    return 3 + sum(slope * part for slope, part in zip(SLOPE, x))


def stretched(dimensions):
    return recon.Grid(*(np.sinh(np.linspace(-1, 1, count)) for count in (25, 22, 19)[:dimensions]))


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("scheme", ["hgc", "cgc_es", "image_point", "hgc_quadratic"])
def test_fills_and_rows_are_exact_for_a_linear_field(dimensions, scheme):
    grid = stretched(dimensions)
    centre = [0.03, -0.02, 0.01][:dimensions]
    walls = recon.Walls(grid, [recon.ball(centre, 0.7), recon.ball(centre, 2).container()], scheme)
    exact, slope = linear(*grid.mesh()), SLOPE[:dimensions]
    radii = np.linalg.norm(walls.points - centre, axis=1)
    assert np.allclose(radii, np.take([0.35, 1], walls.body))
    for condition in ("dirichlet", "neumann", ["neumann", "dirichlet"]):
        flux = np.broadcast_to(condition, 2)[walls.body] == "neumann"
        given = np.where(flux, walls.normals @ slope, walls.given(linear))
        field = np.where(walls.fluid, exact, np.nan)
        walls.fill(field, given, condition)
        assert np.array_equal(np.isnan(field), walls.tags == recon.SOLID)
        assert np.nanmax(abs(field - exact)) < 1e-9
        rows = walls.rows(condition)
        assert np.allclose(rows.cells @ exact.ravel(), rows.wall @ given, atol=1e-9)
        assert np.array_equal(rows.cells.diagonal() == 1, abs(walls.tags.ravel()) == 2)
    value, gradient = walls.wall_values(field)
    assert np.allclose(value, walls.given(linear)) and np.allclose(gradient, slope)


def test_any_layout_is_filled_and_nothing_else_is_touched():
    grid = stretched(2)
    walls = recon.Walls(grid, recon.ellipse((0, 0), (1, 0.7), angle=20))
    exact, (nx, ny) = linear(*grid.mesh()), grid.shape
    for whole, view in [
        (np.zeros((nx + 4, ny + 4)), lambda a: a[2:-2, 2:-2]),
        (np.zeros((ny, nx)), lambda a: a.T),
        (np.zeros((2 * nx, ny, 3)), lambda a: a[::-2, ::-1, 1]),
        (np.zeros((nx, ny), np.float32), lambda a: a),
        (np.zeros((nx, ny), ">f8"), lambda a: a),
        (np.zeros((nx, ny), [("tag", "i1"), ("u", "f8")]), lambda a: a["u"]),
    ]:
        view(whole)[walls.fluid] = exact[walls.fluid]
        walls.fill(view(whole), linear)
        assert np.allclose(view(whole), np.where(walls.tags == recon.SOLID, 0, exact), atol=1e-5)
        view(whole)[:] = 0
        assert not any(whole.tobytes())


def test_a_body_across_a_periodic_side_is_filled_as_one_in_the_middle():
    grid = recon.Grid.uniform([(0, 2), (-1, 1)], (32, 24), periodic=(True, False))
    field = np.random.default_rng(2).random(grid.shape)
    shifted = np.roll(field, 16, axis=0)
    recon.Walls(grid, recon.ball((1.01, 0.02))).fill(field, 1)
    walls = recon.Walls(grid, recon.ball((0.01, 0.02)))
    walls.fill(shifted, 1)
    assert np.allclose(np.roll(field, 16, axis=0), shifted)
    assert np.allclose(walls.rows().cells @ shifted.ravel(), walls.rows().wall @ walls.given(1))


@pytest.mark.filterwarnings("ignore:.*blind")
def test_shapes_have_their_areas():
    Path("square.dat").write_text("0 0\n1 0\n1 1\n0 1\n")
    grid = recon.Grid.uniform([(-1, 1.2)] * 2, 301)
    for bodies, area in [(recon.box((0, 0), (1, 0.5), 30), 0.5),
                         (recon.naca("0020", angle=5), 0.685 * 0.2),
                         (recon.implicit(lambda x, y: abs(x) + abs(y) - 0.5, [(-1, 1)] * 2), 0.5),
                         (recon.outline([(0, 0), (1, 0), (0, 1)]), 0.5),
                         (recon.read_bodies("square.dat", scale=0.5, angle=10), 0.25)]:
        solid = recon.Walls(grid, bodies).tags > 0
        assert solid.sum() * grid.spacing**2 == pytest.approx(area, rel=0.02)


def test_wrong_input_is_refused_and_doubtful_walls_warn():
    grid = stretched(2)
    walls = recon.Walls(grid, recon.ball((0, 0)))
    field = np.zeros(grid.shape)
    for call, message in [
        (lambda: walls.fill(field.T), r"\.T"),
        (lambda: walls.fill(field[1:]), "shape"),
        (lambda: walls.fill(field.astype(int)), "floats"),
        (lambda: walls.fill(field.astype(complex)), "floats"),
        (lambda: walls.fill(field.tolist()), "NumPy array"),
        (lambda: walls.fill(np.broadcast_to(0.0, grid.shape)), "read-only"),
        (lambda: walls.fill(field, [1, 2]), "each of its"),
        (lambda: walls.fill(field, "x"), "real numbers"),
        (lambda: walls.fill(field, 1, "robin"), "neumann"),
        (lambda: walls.rows(["neumann"] * 2), "each of the 1"),
        (lambda: recon.Grid([0, 2, 1], [0, 1, 2]), "along x"),
        (lambda: recon.Grid.uniform([(0, 1)] * 2, 2.5), "whole number"),
        (lambda: recon.ball((0, 0), -1), "diameter"),
        (lambda: recon.Walls(grid, recon.ball((0, 0, 0))), "three axes"),
        (lambda: recon.Walls(grid, recon.ball((0, 0), 9)), "no fluid"),
        (lambda: recon.Walls(grid, "circle"), "recon.ball"),
        (lambda: recon.Walls(grid, [], "hcg"), "choose from"),
    ]:
        with pytest.raises(ghostcell.BadInput, match=message):
            call()
    assert not field.any()
    with pytest.raises(ZeroDivisionError):
        recon.implicit(lambda x, y, z: 1 / 0, [(0, 1)] * 3)
    recon.Walls(grid, []).fill(field)
    with pytest.warns(UserWarning, match="blind"):
        recon.Walls(grid, recon.box((0, 0), (1, 0.01), 20))
    with pytest.warns(UserWarning, match="no ghost"):
        recon.Walls(grid, recon.ball((5, 5)))


def test_face_fluxes_are_those_of_a_turning_fluid_and_never_leak():
    grid = recon.Grid.uniform([(-1, 1), (-1, 1)], 40)
    walls = recon.Walls(grid, recon.ball((0.013, 0.021), diameter=1))
    x, y = np.meshgrid(*[np.linspace(-0.975, 0.975, 40)] * 2, indexing="ij")
    found = walls.face_fluxes([-y, x], lambda x, y: (-y, x))
    cells = tuple(walls.faces.cells.T)
    exact = 0.05 * walls.faces.direction * np.where(walls.faces.axis == 0, -y[cells], x[cells])
    assert np.abs(found - exact).max() < 1e-12
    rough = walls.face_fluxes(np.random.default_rng(1).normal(size=(2, 40, 40)))
    assert abs(rough.sum()) < 1e-14 < np.abs(rough).max()
    for wrong in [dict(open_sides=["left"]), dict(wall_velocity={1: (1, 0)}),
                  dict(wall_velocity=(1, 0, 0))]:
        with pytest.raises(ghostcell.BadInput):
            walls.face_fluxes([x, y], **wrong)
