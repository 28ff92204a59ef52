"""The part of a simplex on which a linear form is positive, exactly and in any dimension.

For a form with the values a₁, …, aₘ at the corners, it is the divided difference of max(x, 0)^(m−1) at those values
(Curry and Schoenberg), and so the sum of the residues of x^(m−1) / ∏(x − aᵢ) at the positive ones. With d distinct
values that takes O(m·d) steps in integers, and d fractions. Varsi's recurrence takes O(m²) steps in fractions.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from braidvote.exact import Rational, tidy


def positive_part(values: Iterable[Rational]) -> Rational:
    """The fraction of the volume, from the form's value at each corner.

    >>> positive_part([1, -1, -1]), positive_part([2, 0, -1]), positive_part([0, 0])
    (Fraction(1, 4), Fraction(2, 3), 0)
    """
    # A corner at 0 cancels in the quotient.
    orders = Counter((x.numerator, x.denominator) for x in values if x)
    positive = [pole for pole in orders if pole[0] > 0]
    negative = [pole for pole in orders if pole[0] < 0]
    if not positive or not negative:
        return int(bool(positive))
    # All residues sum to 1, so the shorter side is enough.
    poles = min(positive, negative, key=lambda side: sum(map(orders.__getitem__, side)))
    total: Any = sum(_residue(pole, orders) for pole in poles)
    part = total if poles is positive else 1 - total
    return tidy(Fraction(int(part.p), int(part.q)))


def _residue(pole: tuple[int, int], orders: Mapping[tuple[int, int], int]) -> Any:
    """With r = a/(a − b) for each other value b, it is ∏r times a coefficient of (1 + s)^(m−1) / ∏(1 + r·s)."""
    import flint  # Its gcds are several times faster than Python's on numbers this long.

    (top, bottom), order = pole, orders[pole]
    ratios = [(top * q, top * q - bottom * p, times) for (p, q), times in orders.items() if (p, q) != pole]
    numerator = flint.fmpz(math.prod(above**times for above, _, times in ratios))
    denominator = flint.fmpz(math.prod(below**times for _, below, times in ratios))
    if order > 1:
        scale = flint.fmpz(math.lcm(*(below for _, below, _ in ratios)))  # In s/scale, the series is in integers.
        factors = [(above * (scale // below), -times) for above, below, times in ratios]
        numerator *= _coefficient([(scale, sum(orders.values()) - 1), *factors], order - 1)
        denominator *= scale ** (order - 1)
    return flint.fmpq(numerator, denominator)


def _coefficient(factors: Sequence[tuple[Any, int]], power: int) -> Any:
    """Of s^power in g = ∏(1 + r·s)^e, over the pairs (r, e). It follows from g' = Σ e·r·g/(1 + r·s)."""
    coefficient = 1
    terms = [0] * len(factors)  # The coefficient of the same power in each r·g/(1 + r·s).
    for done in range(1, power + 1):
        terms = [r * (coefficient - term) for (r, _), term in zip(factors, terms)]
        coefficient = sum(e * term for (_, e), term in zip(factors, terms)) // done
    return coefficient
