"""Who can win, who must win, and who stays ahead of whom. None of this needs enumeration."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from braidvote.outcomes.model import Model
from braidvote.search.forms import Constraint, Vector, ranking_constraints
from braidvote.voting.weights import Weights


def on_top(model: Model, leaders: Collection[int], strict: bool = True) -> list[Constraint]:
    """Each leader is above everyone else."""
    return [(a, b, strict) for a in leaders for b in range(model.n) if b not in leaders]


def possible_winners(model: Model, alone: bool) -> Iterator[tuple[int, Weights]]:
    """Each candidate who can be first, with weights that make it so."""
    for c in range(model.n):
        if alone and not all(model.can_beat(c, other) for other in range(model.n) if other != c):
            continue
        if (weights := model.witness(on_top(model, [c], alone))) is not None:
            yield c, weights


def certain_winners(model: Model, alone: bool) -> list[int]:
    def stays_ahead(a: int, b: int) -> bool:
        return model.always_beats(a, b) if alone else not model.can_beat(b, a)

    return [a for a in range(model.n) if all(stays_ahead(a, b) for b in range(model.n) if b != a)]


def favored_outcome(model: Model, preference: Sequence[int]) -> tuple[list[Vector], Weights]:
    """The generic face with the most preferred winner possible, then the most preferred runner-up, and so on."""
    rank = {c: k for k, c in enumerate(preference)}
    left = sorted(model.groups, key=lambda group: min(rank.get(c, model.n) for c in group))
    blocks: list[Vector] = []
    scores = model.familiar_points[0][1]
    while left:
        for group in left:
            rest = [other[0] for other in left if other != group]
            if all(scores[group[0]] > scores[other] for other in rest):
                break
            if all(model.can_beat(group[0], other) for other in rest):
                leading = [(group[0], other, True) for other in rest]
                if point := model.solver.decide(ranking_constraints([b[:1] for b in (*blocks, group)]) + leading).point:
                    scores = model.scores(point)
                    break
        blocks.append(group)
        left.remove(group)
    weights = model.witness(ranking_constraints([block[:1] for block in blocks]))
    assert weights is not None  # Each block was placed with a point in hand.
    return blocks, weights
