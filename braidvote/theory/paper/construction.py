"""Lemma 3.5 and Theorem 3.6: the paper's own profile with n! − (n−1)! strict rankings, and the rule for each."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from braidvote.braid.face import Chamber, as_face
from braidvote.errors import InputError
from braidvote.exact import Rational, dot, ratio, to_integer, to_tuple, to_vector
from braidvote.polyhedra.linear import rank
from braidvote.theory.paper.matrices import MAX_SIZE
from braidvote.theory.paper.prescribed import Solutions
from braidvote.voting.weights import Weights


def scaling_factor(weights: Any, shift: Any) -> Rational:
    """Lemma 3.5: a number η₀ > 0 such that η·weights + shift strictly decreases for all η ≥ η₀.

    `weights` strictly decrease, and `shift` is any vector of that length. With M the largest absolute entry of the
    shift and m the least gap between weights, η₀ is 3M/m, or 1 if M = 0.

    >>> scaling_factor([1, 0, -1], [-2, 0, 2])
    6
    """
    x = to_vector(shift)
    rule = Weights(weights, len(x))
    if len(x) < 2 or not rule.is_strict():
        raise InputError(f"the lemma needs strictly decreasing weights, not {rule}")
    return ratio(3 * max(*x, -min(x)), min(rule.gaps())) or 1


class PaperConstruction:
    """The proof of Theorem 3.6: a profile on the candidates 1, …, n with n! − (n−1)! strict rankings as outcomes.

    `rules` are n − 1 linearly independent, strictly decreasing weight vectors. By default the k-th is the sum of
    Borda and k-approval. The attribute `rules` holds them shifted to sum zero, with the first scaled by Lemma 3.5.
    Under the attribute `profile`, the k-th has the scores eₖ − eₖ₊₁.

    >>> construction = PaperConstruction(4)
    >>> construction.profile.outcome(construction.weights([4, 1, 3, 2]))
    Chamber 4 > 1 > 3 > 2
    """

    def __init__(self, n: int, rules: Iterable[Any] | None = None) -> None:
        n = to_integer(n, "the number of candidates", 2, MAX_SIZE)
        if rules is None:
            rules = [Weights.from_gaps([1 + (j == k) for j in range(n - 1)]) for k in range(n - 1)]
        given = [Weights(rule, n).sum_zero() for rule in to_tuple(rules, "a list of rules")]
        if len(given) != n - 1 or rank(given) != n - 1 or not all(rule.is_strict() for rule in given):
            raise InputError(f"the construction needs {n - 1} independent rules, each strictly decreasing")
        first, *others = given
        factor = n * math.comb(n + 1, 2)
        scale = max((scaling_factor(first, [-factor * w for w in rule]) for rule in others), default=1)
        self.rules = (Weights([scale * w for w in first]), *others)
        results = [[(c == k) * 1 - (c == k + 1) for c in range(n)] for k in range(n - 1)]
        self.profile = Solutions(self.rules, results).profile()

    def weights(self, ranking: Any) -> Weights:
        """The proof's weights w(π), under which `profile` has the outcome `ranking`: any strict one not ending in 1.

        >>> PaperConstruction(3).weights([1, 2, 3]).is_strict()
        True
        """
        n = self.profile.n_candidates
        order = Chamber(as_face(ranking, self.profile.candidates).blocks).ranking
        if len(order) != n or order[-1] == 1:
            raise InputError(f"the construction gives the rankings of all {n} candidates that do not end in 1")
        # β_kn is what candidate k would score if candidate n were moved to last place, and α_k sums the β up to k.
        others = [c for c in order if c != n]
        beta: list[Rational] = [n - 1 - others.index(k) for k in range(1, n)]
        if order[-1] != n:
            beta[self.profile.candidates.index(order[-1])] -= math.comb(n, 2) + n - order.index(n) - Fraction(1, 2)
        alpha = list(itertools.accumulate(beta))
        return Weights([dot(alpha, column) for column in zip(*self.rules)])

    def __repr__(self) -> str:
        return f"Construction of Theorem 3.6 for {self.profile.n_candidates} candidates"
