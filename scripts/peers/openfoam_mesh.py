"""A body-fitted blockMesh grid: a ring of four blocks, and eight blocks out to the box."""
import math
from dataclasses import dataclass

from flows import HALF_HEIGHT, INLET, OUTLET

CORNER = 1.4  # of the ring's outer edge
BULGE = 1.7  # of that edge on the axes, so that three blocks meet at about 120 degrees
XS = (INLET, -CORNER, CORNER, OUTLET)
YS = (-HALF_HEIGHT, -CORNER, CORNER, HALF_HEIGHT)
RING = (5, 6, 10, 9)  # the ring's corners among the 4 x 4 vertices, anticlockwise
WALL = (16, 17, 18, 19)
BACK = 20  # from a vertex to its twin at z = 1


@dataclass(frozen=True)
class Mesh:
    """Counts of cells, and gradings: the last cell's width over the first's."""
    quarter: int  # along a quarter of the cylinder
    radial: int  # across the ring
    side: int  # from the ring to the inlet and to each side
    wake: int  # from the ring to the outlet
    ring_grading: float = 5
    side_grading: float = 8
    far_grading: float = 4  # over the last three quarters of the wake
    near_share: float = 0.45  # of the wake's cells, in its first quarter

    @property
    def name(self) -> str:
        return (f"round{4 * self.quarter}x{self.radial}g{self.ring_grading}-side{self.side}"
                f"g{self.side_grading}-wake{self.wake}g{self.far_grading}n{self.near_share}")


def _block(corners: tuple[int, ...], cells: tuple[int, int], grading: tuple[object, object]) -> str:
    vertices = " ".join(str(c + back) for back in (0, BACK) for c in corners)
    return f"hex ({vertices}) ({cells[0]} {cells[1]} 1) simpleGrading ({grading[0]} {grading[1]} 1)"


def _blocks(mesh: Mesh) -> list[str]:
    inward, middle = (mesh.side, 1 / mesh.side_grading), (mesh.quarter, 1)
    wake = f"((0.25 {mesh.near_share} 2) (0.75 {1 - mesh.near_share} {mesh.far_grading}))"
    along_x = (inward, middle, (mesh.wake, wake))
    along_y = (inward, middle, (mesh.side, mesh.side_grading))
    blocks = []
    for j, (ny, grow_y) in enumerate(along_y):
        for i, (nx, grow_x) in enumerate(along_x):
            if (i, j) != (1, 1):
                c = 4 * j + i
                blocks.append(_block((c, c + 1, c + 5, c + 4), (nx, ny), (grow_x, grow_y)))
    for k in range(4):
        corners = (WALL[k], RING[k], RING[(k + 1) % 4], WALL[(k + 1) % 4])
        blocks.append(_block(corners, (mesh.radial, mesh.quarter), (mesh.ring_grading, 1)))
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


def block_mesh(mesh: Mesh) -> str:
    r = 0.5 / math.sqrt(2)
    points = [(x, y) for y in YS for x in XS] + [(-r, -r), (r, -r), (r, r), (-r, r)]
    lists = {
        "vertices": [f"({x} {y} {z})" for z in (0, 1) for x, y in points],
        "blocks": _blocks(mesh),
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
