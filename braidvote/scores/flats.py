"""The flats of the braid arrangement that are the supports of faces that a cone meets.

A partition is such a support when some point has its ties and no other. The points that have its ties form a convex
set, so it is enough that each pair of blocks differs at one of them. Dropping a row from a support leaves a support,
so rows are added one at a time, and the work follows the number of flats and not that of faces.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from braidvote.scores.model import Model
from braidvote.search.forms import Vector, tie


def supports(model: Model, blocks: tuple[Vector, ...] = (), placed: int = 0) -> Iterator[tuple[Vector, ...]]:
    """Those that extend `blocks`, which is a support for the first `placed` groups of equal rows."""
    if placed == len(model.matrix.groups):
        yield blocks
        return
    group = model.matrix.groups[placed]
    joined = ((*blocks[:k], block + group, *blocks[k + 1 :]) for k, block in enumerate(blocks))
    for child in ((*blocks, group), *joined):
        if _is_support(model, child):
            yield from supports(model, child, placed + 1)


def _is_support(model: Model, blocks: tuple[Vector, ...]) -> bool:
    ties = [constraint for block in blocks for row in block[1:] for constraint in tie(row, block[0])]
    if (point := model.solver.decide(ties).point) is None:
        return False
    seen = [model.matrix.scores(point)]
    for (a, *_), (b, *_) in itertools.combinations(blocks, 2):
        if all(scores[a] == scores[b] for scores in seen):
            apart = model.solver.decide([*ties, (a, b, True)]).point or model.solver.decide([*ties, (b, a, True)]).point
            if apart is None:
                return False
            seen.append(model.matrix.scores(apart))
    return True
