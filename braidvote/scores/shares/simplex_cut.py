"""The part of a simplex on which a linear form is positive, exactly and in any dimension.

For a form with the values a₁, …, aₘ at the corners, it is the divided difference of max(x, 0)^(m−1) at those values
(Curry and Schoenberg), and so the sum of the residues of x^(m−1) / ∏(x − aᵢ) at the positive ones. With d distinct
values that takes O(m·d) steps in integers, and d fractions. Varsi's recurrence takes O(m²) steps in fractions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from fractions import Fraction

from braidvote.exact import Rational, tidy
from braidvote.search import _kernel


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
    shorter, longer = sorted((positive, negative), key=lambda side: sum(map(orders.__getitem__, side)))
    poles = [(a.numerator, a.denominator, orders[a]) for a in (*shorter, *longer)]
    part, whole = _kernel.sum_of_residues(poles, len(shorter))
    return tidy(Fraction(part if shorter is positive else whole - part, whole))
