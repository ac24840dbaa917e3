"""A body-fitted blockMesh grid: a ring of four blocks, and eight blocks out to the box."""
import math

from common import HALF_HEIGHT, INLET, OUTLET

CORNER = 1.4  # of the ring's outer edge
BULGE = 1.7  # of that edge on the axes, so that three blocks meet at about 120 degrees
XS = (INLET, -CORNER, CORNER, OUTLET)
YS = (-HALF_HEIGHT, -CORNER, CORNER, HALF_HEIGHT)
RING = (5, 6, 10, 9)  # the ring's corners among the 4 x 4 vertices, anticlockwise
WALL = (16, 17, 18, 19)
BACK = 20  # from a vertex to its twin at z = 1


def _block(corners: tuple[int, ...], cells: tuple[int, int], grading: tuple[object, object]) -> str:
    vertices = " ".join(str(c + back) for back in (0, BACK) for c in corners)
    return f"hex ({vertices}) ({cells[0]} {cells[1]} 1) simpleGrading ({grading[0]} {grading[1]} 1)"


def _blocks(quarter: int) -> list[str]:
    side = round(0.625 * quarter)
    along_x = ((side, 1 / 8), (quarter, 1), (3 * quarter, "((0.25 0.45 2) (0.75 0.55 4))"))
    along_y = ((side, 1 / 8), (quarter, 1), (side, 8))
    blocks = []
    for j, (ny, grow_y) in enumerate(along_y):
        for i, (nx, grow_x) in enumerate(along_x):
            if (i, j) != (1, 1):
                c = 4 * j + i
                blocks.append(_block((c, c + 1, c + 5, c + 4), (nx, ny), (grow_x, grow_y)))
    for k in range(4):
        corners = (WALL[k], RING[k], RING[(k + 1) % 4], WALL[(k + 1) % 4])
        blocks.append(_block(corners, (quarter, quarter), (5, 1)))
    return blocks


def _arcs() -> list[str]:
    return [
        f"arc {loop[k] + BACK * z} {loop[(k + 1) % 4] + BACK * z} ({r * x} {r * y} {z})"
        for loop, r in ((WALL, 0.5), (RING, BULGE))
        for k, (x, y) in enumerate(((0, -1), (1, 0), (0, 1), (-1, 0)))
        for z in (0, 1)
    ]


def _patch(name: str, kind: str, *paths: tuple[int, ...]) -> str:
    faces = [f"({a} {b} {b + BACK} {a + BACK})" for p in paths for a, b in zip(p, p[1:])]
    return f"{name} {{ type {kind}; faces ({' '.join(faces)}); }}"


def block_mesh(quarter: int) -> str:
    """The blockMeshDict with `quarter` cells along a quarter of the cylinder."""
    r = 0.5 / math.sqrt(2)
    points = [(x, y) for y in YS for x in XS] + [(-r, -r), (r, -r), (r, r), (-r, r)]
    lists = {
        "vertices": [f"({x} {y} {z})" for z in (0, 1) for x, y in points],
        "blocks": _blocks(quarter),
        "edges": _arcs(),
        "boundary": [
            _patch("inlet", "patch", (0, 4, 8, 12)),
            _patch("outlet", "patch", (3, 7, 11, 15)),
            _patch("sides", "symmetry", (0, 1, 2, 3), (12, 13, 14, 15)),
            _patch("cylinder", "wall", WALL + WALL[:1]),
        ],
    }
    lines = [
        "FoamFile { version 2.0; format ascii; class dictionary; object blockMeshDict; }",
        "defaultPatch { name span; type empty; }",
    ]
    for name, items in lists.items():
        lines += [name, "(", *items, ");"]
    return "\n".join(lines) + "\n"
