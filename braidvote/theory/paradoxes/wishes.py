"""Rankings that rules are to give, and scores that would fulfil them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from braidvote.exact import Rational, dot, primitive, ratio
from braidvote.polyhedra.linear import echelon_basis, leading_column
from braidvote.search.feasibility import Solver, Verdict
from braidvote.search.forms import Constraint
from braidvote.theory.paper.prescribed import conflict
from braidvote.voting.weights import Weights


class Wish(NamedTuple):
    """Coprime integer weights that end in 0, and the comparisons of candidates that they are to give."""

    weights: Weights
    constraints: list[Constraint]

    def holds(self, matrix: Sequence[Sequence[int]]) -> bool:
        scores = [dot(row, self.weights) for row in matrix]
        return all(scores[a] - scores[b] >= strict for a, b, strict in self.constraints)


def wanted_scores(wishes: Sequence[Wish], n: int) -> list[list[Rational]]:
    """A result with sum zero for each wish, such that dependent rules have results that depend in the same way."""
    # Column k of the echelon form expresses rule k in a basis of the rules. The basis is scaled to w₁ = 1, so that
    # each rule gets margins in proportion to its weights.
    echelon = echelon_basis(zip(*(wish.weights for wish in wishes)))
    leads = list(map(leading_column, echelon))
    mixes = [
        [ratio(row[k] * wishes[lead].weights[0], row[lead]) for row, lead in zip(echelon, leads)]
        for k in range(len(wishes))
    ]
    results: list[list[Rational]] = []
    for scores in _scores(wishes, mixes, n):
        mean = ratio(sum(scores), n)
        results.append([score - mean for score in scores])
    return results


def _scores(wishes: Sequence[Wish], mixes: Sequence[Sequence[Rational]], n: int) -> list[list[Rational]]:
    """The unknowns are each candidate's scores under the basis, and a spare one that keeps the point from being zero.

    They may as well be nonnegative, because adding to everyone's score changes no ranking.
    """
    size = len(mixes[0])
    rows = [(0,) * (n * size + 1)]
    rows += [(0,) * (c * size) + primitive(mix) + (0,) * ((n - 1 - c) * size + 1) for mix in mixes for c in range(n)]
    solver = Solver(rows, [frozenset([n * size])])

    def decide(chosen: Iterable[int]) -> Verdict:
        return solver.decide((1 + k * n + a, 1 + k * n + b, s) for k in chosen for a, b, s in wishes[k].constraints)

    culprits = list(range(len(wishes)))
    if point := decide(culprits).point:
        return [[dot(mix, point[c * size : (c + 1) * size]) for c in range(n)] for mix in mixes]
    for k in reversed(range(len(wishes))):
        if decide(others := [j for j in culprits if j != k]).point is None:
            culprits = others
    raise conflict(culprits, "rankings")
