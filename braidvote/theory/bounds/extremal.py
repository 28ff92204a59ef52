"""Profiles of whole votes that reach a bound. docs/bounds.md proves that each does."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from braidvote.errors import InputError
from braidvote.exact import MAX_DIGITS, Rational, primitive, to_integer, to_vector
from braidvote.text import listing
from braidvote.theory.bounds.splits import undecided_subset
from braidvote.theory.paper.matrices import MAX_SIZE, profile_of, shifted_rows
from braidvote.voting.birkhoff import decompose
from braidvote.voting.profile import Profile

LEAST_FOR_NINE_VOTERS = 6

_GROWTH = 7
_HEAD = ((3, 2, 2, 2), (5, 0, 1, 3), (1, 5, 1, 2), (0, 2, 5, 0))


def extremal_profile(n: int, *, top: int | None = None, separating: Any = None) -> Profile:
    """Whole votes on the candidates 1, …, n that reach the bound: about n² that give all rankings not ending in 1.

    With `top`, they reach the bound of the rules that score so many places. With `separating`, a vector h with sum 0
    and no other subset sum 0, they give the rankings in which h has a positive sum over the first few candidates.

    >>> extremal_profile(4).outcome_cone().n_chambers()
    18
    >>> extremal_profile(6, top=3).outcome_cone(bv.RuleFamily.top(3)).n_chambers()
    101
    >>> extremal_profile(3, separating=[1, 1, -2]).outcome_cone().meets([3, 1, 2])
    False
    """
    n = to_integer(n, "the number of candidates", 2, MAX_SIZE)
    scoring = n - 1 if top is None else to_integer(top, "the number of places that score", 1)
    if scoring < n - 1:
        if separating is not None:
            raise InputError("a separating vector picks among the profiles for all rules, so it cannot go with `top`")
        return _with_generators(_alternating_powers(n, scoring))
    if separating is not None:
        return _with_generators(_around(primitive(to_vector(separating, n))))
    # Up to the all-ones vector, the cone's generators are e₃ − e₂, …, eₙ − eₙ₋₁ and e₂ − (n + 1)·eₙ. In the basis
    # −e₂, …, −eₙ they form an irreducible, diagonally dominant M-matrix. Its inverse is positive, so each −e_b is
    # interior. The factor n + 1 is the least that lets whole multiples of the all-ones vector even out the sums.
    chain = [[(c == b + 1) - (c == b) for c in range(n)] for b in range(1, n - 1)]
    return _with_generators([[(c == 1) - (n + 1) * (c == n - 1) for c in range(n)], *chain])


def nine_voter_profile(n: int) -> Profile:
    """Nine voters who reach n! − (n−1)! strict rankings, for any n from 6.

    >>> profile = nine_voter_profile(7)
    >>> profile, profile.outcome_cone().n_chambers()
    (Profile of 9 voters on 7 candidates, 4320)
    """
    n = to_integer(n, "the number of candidates", LEAST_FOR_NINE_VOTERS, MAX_SIZE)
    # These points give all candidates but the last a score of 0, and put the columns in their order as places.
    points: list[Rational] = [-2, -1, 1, *(3 * Fraction(-1, 2) ** j for j in range(n - 3))]
    places = sorted(range(n), key=lambda j: -points[j])
    return profile_of(decompose([[row[j] for j in places] for row in nine_voter_tally(n)]), range(1, n + 1))


def nine_voter_tally(n: int) -> list[list[int]]:
    """Its Q, before the columns are put in order: a band of 2, 5, 2 below a corner that makes it nearly singular."""
    votes = [[{0: 5, 1: 2}.get(abs(i - j), 0) for j in range(n)] for i in range(n)]
    for row, head in zip(votes, _HEAD):
        row[: len(head)] = head
    votes[-1][-1] = 7
    return votes


def _alternating_powers(n: int, scoring: int) -> list[list[int]]:
    """t_k = (−y)ᵏ, at y = 0, 1, 7, 49, …. Any scoring − 1 ties then hold under one strict rule, and no more do."""
    if n * n * _GROWTH ** ((n - 2) * scoring) >= 10 ** (MAX_DIGITS - 1):
        raise InputError(f"the profile for the top {scoring} of {n} would have counts of over {MAX_DIGITS:,} digits")
    levels = [0, *(_GROWTH**i for i in range(n - 1))]
    return [[(-y) ** k for y in levels] for k in range(1, scoring + 1)]


def _around(h: Sequence[int]) -> list[list[int]]:
    """The generators of the cone with the facet normals 2h + e_k − eₙ, whose subset sums have the signs of h's."""
    if sum(h):
        raise InputError("a separating vector must sum to 0")
    if block := undecided_subset([h]):
        raise InputError(
            f"the separating vector sums to 0 over a proper subset: {listing(sorted(c + 1 for c in block))}"
        )
    last = len(h) - 1
    sign = 1 if h[last] < 0 else -1
    return [
        [sign * ((c == k) * (1 - 2 * h[last]) + (c == last) * 2 * h[k]) for c in range(last + 1)] for k in range(last)
    ]


def _with_generators(generators: Sequence[Sequence[int]]) -> Profile:
    return profile_of(decompose(tally_with_generators(generators)), range(1, len(generators[0]) + 1))


def tally_with_generators(generators: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    """A whole Q whose first t_k are these, up to scale and the all-ones vector. Any later t_k tie everyone."""
    n = len(generators[0])
    centred = [primitive([n * x - sum(generator) for x in generator]) for generator in generators]
    steps = itertools.pairwise([[0] * n, *centred, *[[0] * n] * (n - len(centred))])
    columns = [[x - y for x, y in zip(after, before)] for before, after in steps]
    return [tuple(map(int, row)) for row in shifted_rows(list(zip(*columns)))]
