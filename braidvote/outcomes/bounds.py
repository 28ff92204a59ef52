"""The most outcomes that any profile can have. docs/bounds.md has the proofs."""

from __future__ import annotations

import math

from braidvote.polyhedra.linear import rank
from braidvote.voting.families import RuleFamily, gap_generators

# Up to so many steps of Stirling's recurrence take less time than loading FLINT.
_MOST_PLAIN_STEPS = 100_000


def saari_bound(n: int) -> int:
    """n! − (n−1)!, the most chambers that one profile can meet. A lone candidate, whom the theorem omits, has 1."""
    return math.factorial(n) - math.factorial(n - 1) or 1


def family_bound(family: RuleFamily, n: int, n_places: int | None = None) -> int:
    """The most generic faces that a family can give n candidates, if its rules have `n_places` weights.

    With gaps that span d dimensions, it is the sum over i < d of the unsigned Stirling numbers c(n, n−i).

    >>> family_bound(RuleFamily(), 5), family_bound(RuleFamily.top(2), 5), family_bound(RuleFamily(), 5, 6)
    (96, 11, 120)
    """
    dimension = _dimension(family, n_places or n)
    if dimension >= n:
        return math.factorial(n)
    if dimension == n - 1:
        return saari_bound(n)
    # c(n, n−i) is the coefficient of xⁱ in (1 + x)(1 + 2x)…(1 + (n−1)x).
    if n * dimension > _MOST_PLAIN_STEPS:
        return _by_flint(n, dimension)
    coefficients = [1] + [0] * (dimension - 1)
    for m in range(1, n):
        coefficients = [same + m * lower for same, lower in zip(coefficients, [0, *coefficients])]
    return sum(coefficients)


def _dimension(family: RuleFamily, n_places: int) -> int:
    """The usual families are known without their generators, of which a wide field has thousands."""
    conditions = family.to_json()["conditions"]
    kinds = {kind for kind, *_ in conditions}
    if kinds <= {"top", "convex"} or kinds == {"concave"}:
        return min([n_places - 1, *(int(condition[1]) for condition in conditions if condition[0] == "top")])
    return rank(gap_generators(family, n_places))


def _by_flint(n: int, terms: int) -> int:
    import flint

    def product(start: int, stop: int) -> flint.fmpz_poly:
        if stop - start == 1:
            return flint.fmpz_poly([1, start])
        middle = (start + stop) // 2
        # python-flint has a truncated product, `mul_low`, only from version 0.9 on.
        return flint.fmpz_poly((product(start, middle) * product(middle, stop)).coeffs()[:terms])

    return int(product(1, n)(1))
