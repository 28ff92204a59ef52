"""The plain engine: one rational LP in cddlib for each position. It shares no logic with the kernel, which it tests."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import cdd

from braidvote.exact import Rational, unit
from braidvote.search.forms import Constraint, Rows, Supports, Vector, equal_rows, ranking_constraints


def maximize(objective, inequalities, equations=()):
    """A point that maximizes objective·x, or None if there is none. A row (c, *a) means c + a·x ≥ 0, or = 0."""
    matrix = cdd.Matrix([*equations, *inequalities], number_type="fraction")
    matrix.rep_type, matrix.lin_set = cdd.RepType.INEQUALITY, frozenset(range(len(equations)))
    matrix.obj_type, matrix.obj_func = cdd.LPObjType.MAX, (0, *objective)
    program = cdd.LinProg(matrix)
    program.solve()
    return program.primal_solution if program.status == cdd.LPStatusType.OPTIMAL else None


def witness(rows: Rows, supports: Supports, constraints: Iterable[Constraint]) -> tuple[Rational, ...] | None:
    """An admissible x that meets the constraints, found by maximizing the least margin of the strict ones."""
    width = len(rows[0])
    inequalities = [(0, *(x - y for x, y in zip(rows[a], rows[b])), -int(strict)) for a, b, strict in constraints]
    inequalities += [(0, *(int(k in support) for k in range(width)), -1) for support in supports]
    inequalities += [(0, *unit(k, width), 0) for k in range(width)]
    best = maximize(unit(width, width + 1), inequalities, [(-1, *[1] * width, 0)])
    return best[:-1] if best and best[-1] > 0 else None


def insertions(blocks: Sequence[Vector], new: Vector, ties: bool) -> list[tuple[Vector, ...]]:
    """A ranking with some new rows in each gap, and with `ties` in each block."""
    options = [(*blocks[:k], new, *blocks[k:]) for k in range(len(blocks) + 1)]
    return options + [(*blocks[:k], block + new, *blocks[k + 1 :]) for k, block in enumerate(blocks) if ties]


def cells(rows: Rows, supports: Supports, *, ties: bool = False) -> Iterator[tuple[Vector, ...]]:
    """The generic rankings of the rows, or with `ties` all achievable ones, as blocks of row numbers."""
    groups = equal_rows(rows)

    def grow(blocks: tuple[Vector, ...], placed: int) -> Iterator[tuple[Vector, ...]]:
        if placed == len(groups):
            yield blocks
            return
        for option in insertions(blocks, groups[placed], ties):
            if witness(rows, supports, ranking_constraints(option)):
                yield from grow(option, placed + 1)

    return grow((), 0)
