"""The part of a simplex on which a linear form is positive, exactly and in any dimension.

For a form with the values a₁, …, aₘ at the corners, it is the divided difference of max(x, 0)^(m−1) at those values
(Curry and Schoenberg), and so the sum of the residues of x^(m−1) / ∏(x − aᵢ) at the positive ones. With d distinct
values that takes O(m·d) steps in integers, and d fractions. Varsi's recurrence takes O(m²) steps in fractions.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from braidvote.exact import Rational, tidy

Pole = tuple[int, int]
"""A value's numerator and denominator."""


def positive_part(values: Iterable[Rational]) -> Rational:
    """The fraction of the volume, from the form's value at each corner.

    >>> positive_part(range(-1, 3)), positive_part(range(-2, 2)), positive_part(range(1))
    (Fraction(5, 6), Fraction(1, 6), 0)
    """
    import flint  # Its gcds are several times faster than Python's on numbers this long.

    # A corner at 0 cancels in the quotient.
    orders = {(x.numerator, x.denominator): times for x, times in Counter(values).items() if x}
    positive = [pole for pole in orders if pole[0] > 0]
    negative = [pole for pole in orders if pole[0] < 0]
    if not positive or not negative:
        return int(bool(positive))
    # All residues sum to 1, so the shorter side is enough.
    poles = min(positive, negative, key=lambda side: sum(map(orders.__getitem__, side)))
    total: Any = sum(itertools.starmap(flint.fmpq, _residues(poles, orders)))
    part = total if poles is positive else 1 - total
    return tidy(Fraction(int(part.p), int(part.q)))


def _residues(poles: Iterable[Pole], orders: Mapping[Pole, int]) -> Iterator[tuple[Any, Any]]:
    """The numerator and denominator of the residue at each pole a.

    With r = a/(a − b) for each other value b, it is ∏r times a coefficient of (1 + s)^(m−1) / ∏(1 + r·s).
    """
    import flint

    n_corners = sum(orders.values())
    all_bottoms = math.prod(q**times for (_, q), times in orders.items())
    repeated = [(p, q, times - 1) for (p, q), times in orders.items() if times > 1]
    for top, bottom in poles:
        order = orders[top, bottom]
        differences = [top * q - bottom * p or 1 for p, q in orders]
        again = [(top * q - bottom * p or 1) ** times for p, q, times in repeated]
        numerator = top ** (n_corners - order) * (all_bottoms // bottom**order)
        denominator = math.prod(differences) * math.prod(again)
        if order > 1:
            scale = flint.fmpz(math.lcm(*differences))  # In s/scale, the series is in integers.
            others = ((p, q, times, d) for ((p, q), times), d in zip(orders.items(), differences))
            factors = [(scale // d * (top * q), -times) for p, q, times, d in others if (p, q) != (top, bottom)]
            numerator *= _coefficient([(scale, n_corners - 1), *factors], order - 1)
            denominator *= scale ** (order - 1)
        yield numerator, denominator


def _coefficient(factors: Sequence[tuple[Any, int]], power: int) -> Any:
    """Of s^power in g = ∏(1 + r·s)^e, over the pairs (r, e). It follows from g' = Σ e·r·g/(1 + r·s)."""
    coefficient = 1
    terms = [0] * len(factors)  # The coefficient of the same power in each r·g/(1 + r·s).
    for done in range(1, power + 1):
        terms = [r * (coefficient - term) for (r, _), term in zip(factors, terms)]
        coefficient = sum(e * term for (_, e), term in zip(factors, terms)) // done
    return coefficient
