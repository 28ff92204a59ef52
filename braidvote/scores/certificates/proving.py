"""Finding obstructions that people can read: few candidates, and small numbers."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence

from braidvote.exact import dot, primitive
from braidvote.scores.model import Model
from braidvote.search.feasibility import Verdict
from braidvote.search.forms import Vector, block_numbers, ranking_constraints


def find_obstruction(model: Model, blocks: Sequence[Vector]) -> Vector:
    """For a ranking that the cone does not meet, given as blocks of rows."""
    culprits = _impossible_pair(model, blocks) or _minimal_conflict(model, blocks)
    h = [0] * model.n
    for (upper, lower, _), multiplier in _decide(model, blocks, culprits, guided=False).conflict.items():
        h[upper] += multiplier
        h[lower] -= multiplier
    return _coarsened(model, blocks, primitive(h))


def _decide(model: Model, blocks: Sequence[Vector], kept: Collection[int], guided: bool = True) -> Verdict:
    restricted = [common for block in blocks if (common := [c for c in block if c in kept])]
    return model.solver.decide(ranking_constraints(restricted), guided=guided)


def _impossible_pair(model: Model, blocks: Sequence[Vector]) -> set[int]:
    matrix, level = model.matrix, block_numbers(blocks)
    for a, b in itertools.permutations(level, 2):
        if (level[a] < level[b] and not matrix.can_beat(a, b)) or (level[a] == level[b] and matrix.always_beats(a, b)):
            return {a, b}
    return set()


def _minimal_conflict(model: Model, blocks: Sequence[Vector]) -> set[int]:
    """Candidates who cannot finish in this order, though they can once any one of them is left out."""

    def involved(verdict: Verdict) -> set[int]:
        return {c for upper, lower, _ in verdict.conflict for c in (upper, lower)}

    culprits = involved(_decide(model, blocks, range(model.n)))
    for candidate in sorted(culprits):
        if candidate in culprits and (verdict := _decide(model, blocks, culprits - {candidate})).point is None:
            culprits = involved(verdict)
    return culprits


def _coarsened(model: Model, blocks: Sequence[Vector], h: Vector) -> Vector:
    """The smallest rounding of an obstruction that still is one. Rounding its running totals keeps their signs."""
    order = [c for block in blocks for c in block if h[c]]
    totals = list(itertools.accumulate(h[c] for c in order))
    largest = max(map(abs, totals))
    ends = list(itertools.accumulate(sum(1 for c in block if h[c]) for block in blocks))
    columns = list(zip(*(model.matrix[c] for c in order)))
    sizes = [size for size in (*range(1, 100), *(10**k for k in range(2, 12))) if size < largest]
    to_nearest, down, up = largest // 2, 0, largest - 1
    for size, offset in itertools.product(sizes, (to_nearest, down, up)):
        rounded = [0] + [(size * total + offset) // largest for total in totals]
        entries = [after - before for before, after in itertools.pairwise(rounded)]
        products = [dot(entries, column) for column in columns]
        if max(products) < 0 or (max(products) == 0 and any(rounded[end] for end in ends)):
            by_row = dict(zip(order, entries))
            return primitive([by_row.get(c, 0) for c in range(model.n)])
    return h
