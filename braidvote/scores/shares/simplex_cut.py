"""The part of a simplex on which a linear form is positive, exactly and in any dimension.

For a form with the values a₁, …, aₘ at the corners, it is the divided difference of max(x, 0)^(m−1) at those values
(Curry and Schoenberg), and so the sum of the residues of x^(m−1) / ∏(x − aᵢ) at the positive ones. With d distinct
values that takes O(m·d) steps in integers, and d fractions. Varsi's recurrence takes O(m²) steps in fractions.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from braidvote.exact import Rational, tidy

# Beyond this length of a residue, FLINT's integers are several times faster than Python's.
_MOST_SHORT_BITS = 600


def positive_part(values: Iterable[Rational]) -> Rational:
    """The fraction of the volume, from the form's value at each corner.

    >>> positive_part(range(-1, 3)), positive_part(range(-2, 2)), positive_part(range(1))
    (Fraction(5, 6), Fraction(1, 6), 0)
    """
    orders = Counter(filter(None, values))  # A corner at 0 cancels in the quotient.
    positive, negative = [a for a in orders if a > 0], [a for a in orders if a < 0]
    if not positive or not negative:
        return int(bool(positive))
    # All residues sum to 1, so the shorter side is enough.
    poles = min(positive, negative, key=lambda side: sum(map(orders.__getitem__, side)))
    longest = max(max(positive).numerator, -min(negative).numerator)
    is_short = orders.total() * longest.bit_length() <= _MOST_SHORT_BITS
    part = (_sum_in_python if is_short else _sum_in_flint)(poles, orders)
    return tidy(part if poles is positive else 1 - part)


def _sum_in_python(poles: Sequence[Rational], orders: Counter[Rational]) -> Fraction:
    residues = list(_residues(poles, orders, int))
    common = math.lcm(*(below for _, below in residues))
    return Fraction(sum(above * (common // below) for above, below in residues), common)


def _sum_in_flint(poles: Sequence[Rational], orders: Counter[Rational]) -> Fraction:
    import flint

    total: Any = sum(itertools.starmap(flint.fmpq, _residues(poles, orders, flint.fmpz)))
    return Fraction(int(total.p), int(total.q))


def _residues(poles: Iterable[Rational], orders: Counter[Rational], integer: Any) -> Iterator[tuple[Any, Any]]:
    """The numerator and denominator of the residue at each pole a.

    With r = a/(a − b) for each other value b, it is ∏r times a coefficient of (1 + s)^(m−1) / ∏(1 + r·s).
    """
    tops, bottoms = [b.numerator for b in orders], [b.denominator for b in orders]
    times, n_corners = list(orders.values()), orders.total()
    all_bottoms = math.prod(map(pow, bottoms, times))
    repeated = [k for k, order in enumerate(times) if order > 1]
    for pole in poles:
        top, bottom, order = pole.numerator, pole.denominator, orders[pole]
        if all_bottoms == 1:
            differences = list(map(top.__sub__, tops))
        else:
            differences = [top * q - bottom * p for p, q in zip(tops, bottoms)]
        numerator = top ** (n_corners - order) * (all_bottoms // bottom**order)
        denominator = math.prod(filter(None, differences))
        for k in repeated:
            denominator *= (differences[k] or 1) ** (times[k] - 1)
        if order > 1:
            scale = integer(math.lcm(*filter(None, differences)))  # In s/scale, the series is in integers.
            factors = [(scale // d * (top * q), -e) for d, q, e in zip(differences, bottoms, times) if d]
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
