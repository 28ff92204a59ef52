"""What a researcher would write without braidvote. Each method yields rankings of the rows of an integer matrix."""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from braidvote.search.forms import Rows, Vector, equal_rows

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import reference

Ranking = Sequence[Vector]


def cddlib(rows: Rows, ties: bool) -> Iterator[Ranking]:
    """braidvote's own plain engine: a rational LP per position."""
    return reference.cells(rows, [frozenset(range(len(rows[0])))], ties=ties)


def ppl(rows: Rows, ties: bool) -> Iterator[Ranking]:
    """The same insertion, on the exact LP of the Parma Polyhedra Library."""
    from ppl import Constraint_System, Linear_Expression, MIP_Problem, Variable

    width, groups = len(rows[0]), equal_rows(rows)
    scores = [Linear_Expression(list(row), 0) for row in rows]

    def achievable(blocks: Ranking) -> bool:
        system = Constraint_System(Linear_Expression([1] * width, 0) >= 1)
        for k in range(width):
            system.insert(Variable(k) >= 0)
        for upper, lower in itertools.pairwise(blocks):
            system.insert(scores[upper[0]] - scores[lower[0]] >= 1)
        for a, b in (pair for block in blocks for pair in itertools.pairwise(block)):
            system.insert(scores[a] == scores[b])
        return MIP_Problem(width, system, 0).is_satisfiable()

    def grow(blocks: Ranking, placed: int) -> Iterator[Ranking]:
        if placed == len(groups):
            yield blocks
            return
        for option in filter(achievable, reference.insertions(blocks, groups[placed], ties)):
            yield from grow(option, placed + 1)

    return grow((), 0)


def sage(rows: Rows, ties: bool) -> Iterator[Ranking]:
    """Sage's polyhedra: split the simplex of rules by each hyperplane in turn. Generic faces only."""
    import passagemath_polyhedra  # noqa: F401  (sets up Sage's import order)
    from sage.geometry.polyhedron.constructor import Polyhedron
    from sage.rings.rational_field import QQ

    width, groups = len(rows[0]), equal_rows(rows)
    normals = [[x - y for x, y in zip(rows[a[0]], rows[b[0]])] for a, b in itertools.combinations(groups, 2)]

    def value(row: Sequence[int], point: Sequence[int]) -> int:
        return sum(x * y for x, y in zip(row, point))

    cells = [(Polyhedron([[int(j == k) for j in range(width)] for k in range(width)], base_ring=QQ), 0)]
    while cells:
        cell, done = cells.pop()
        corners = cell.vertices_list()
        for k in range(done, len(normals)):
            heights = [value(normals[k], corner) for corner in corners]
            if min(heights) < 0 < max(heights):
                halves = (Polyhedron(ieqs=[[0, *(sign * x for x in normals[k])]], base_ring=QQ) for sign in (1, -1))
                cells += [(cell & half, k + 1) for half in halves]
                break
        else:
            centre = cell.center()
            yield sorted(groups, key=lambda group: -value(rows[group[0]], centre))
