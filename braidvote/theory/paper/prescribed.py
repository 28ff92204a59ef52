"""Theorem 3.3: profiles under which given rules have given results."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from braidvote.braid.labels import Label, distinct_labels
from braidvote.errors import InputError
from braidvote.exact import Rational, ratio, to_rows, to_sympy, to_tuple, unit
from braidvote.polyhedra.linear import echelon_basis, leading_column, null_space, rank
from braidvote.text import counted, listing
from braidvote.theory.paper.matrices import basis_orders, profile_of, standard_coordinates
from braidvote.voting.profile import Profile
from braidvote.voting.weights import Weights


class Solutions:
    """Theorem 3.3: the affine space of all profiles p with T_w·p = r, for each given rule w and its scores r.

    `rules` are names or weights. `results` has a vector of scores for each rule, in the order of `candidates`, which
    default to 1, …, n. The solutions are `profile()` plus any linear combination of `directions()`.

    As in the paper, each result sums to zero, and each rule is shifted to do so. Rules may have ties, and may be
    fewer than n − 1. They may also be dependent, if their results are dependent in the same way.

    >>> solutions = Solutions([[1, 0, -1], [2, -1, -1]], [[1, 0, -1], [-1, 0, 1]])
    >>> solutions.profile().scores([2, -1, -1])
    {1: -1, 2: 0, 3: 1}

    Raises:
        InputError: some results contradict each other. The message says which.
    """

    def __init__(self, rules: Iterable[Any], results: Any, candidates: Iterable[Label] | None = None) -> None:
        wanted, listed = to_rows(results), to_tuple(rules, "a list of rules")
        if not wanted or len(wanted) != len(listed):
            raise InputError(f"expected one result for each rule, found {len(wanted)} for {len(listed)}")
        n = len(wanted[0])
        self._candidates = distinct_labels(range(1, n + 1) if candidates is None else candidates)
        if len(self._candidates) != n:
            raise InputError(f"the results have {n} entries, but there are {len(self._candidates)} candidates")
        for number, result in enumerate(wanted, 1):
            if sum(result):
                raise InputError(f"result {number} must sum to 0, not {sum(result)}")
        self._rules = [Weights(rule, n).sum_zero() for rule in listed]
        self._rows = [[x + Fraction(1, n) for x in row] for row in balanced_matrix(self._rules, wanted)]

    def matrix(self) -> Any:
        """A solution's position matrix, the paper's Q = R·F⁻¹, as a sympy matrix whose rows and columns sum to 1.

        With fewer than n − 1 independent rules it is one of many.

        >>> Solutions([[1, -1]], [[3, -3]]).matrix().tolist()
        [[2, -1], [-1, 2]]
        """
        return to_sympy(self._rows)

    def profile(self) -> Profile:
        """The solution that has `matrix()` and only ballots of `permutation_basis`. Its counts may be negative.

        >>> Solutions([[1, -1]], [[3, -3]]).profile().ballots()
        {Chamber 1 > 2: 2, Chamber 2 > 1: -1}
        """
        return self._profile(self._rows)

    def dimension(self) -> int:
        """The dimension of the space of solutions.

        >>> Solutions(["borda"], [[1, 0, -1]]).dimension()
        4
        """
        n = len(self._candidates)
        return math.factorial(n) - (n - 1) * rank(self._rules)

    def directions(self) -> Iterator[Profile]:
        """An iterator over a basis of the profiles in which all candidates score zero under every given rule.

        >>> {direction.outcome("borda") for direction in Solutions(["borda"], [[1, 0, -1]]).directions()}
        {Face 1 = 2 = 3}
        """
        n = len(self._candidates)
        yield self._profile([[1] * n] * n)
        for unseen, i in itertools.product(null_space([[1] * n, *self._rules], n), range(n - 1)):
            yield self._profile([[((row == i) - (row == n - 1)) * x for x in unseen] for row in range(n)])
        basis = set(basis_orders(n))
        for order in itertools.filterfalse(basis.__contains__, itertools.permutations(range(n))):
            ballot = profile_of({order: 1}, self._candidates)
            yield ballot - self._profile(ballot.positions)

    def _profile(self, rows: Sequence[Sequence[Rational]]) -> Profile:
        return profile_of(standard_coordinates(rows), self._candidates)

    def __repr__(self) -> str:
        return f"Profiles on {len(self._candidates)} candidates that give {counted(len(self._rules), 'result')}"


def balanced_matrix(rules: Sequence[Weights], results: Sequence[Sequence[Rational]]) -> list[list[Rational]]:
    """A matrix Z with line sums 0 and Z·w = r for each rule and its result. Each result sums to zero."""
    n, count = len(rules[0]), len(rules)
    # Row reduction of [w | r | which rule], with Z·1 = 0 as one more wish.
    wishes = [[*w, *r, *unit(k, count)] for k, (w, r) in enumerate(zip(rules, results))]
    columns: list[Sequence[Rational]] = [[0] * n] * n
    for row in echelon_basis([[1] * n + [0] * (n + count), *wishes]):
        lead = leading_column(row)
        if lead < n:
            columns[lead] = [ratio(x, row[lead]) for x in row[n : 2 * n]]
        elif lead < 2 * n:
            raise conflict([k for k, x in enumerate(row[2 * n :]) if x], "results")
    return [list(row) for row in zip(*columns)]


def conflict(wishes: Sequence[int], wanted: str) -> InputError:
    if len(wishes) == 1:
        return InputError(f"rule {wishes[0] + 1} gives all places the same points, so it can only tie everyone")
    numbers = listing(k + 1 for k in wishes)
    return InputError(f"rules {numbers} conflict: their weights are dependent, and no ballots give all their {wanted}")
