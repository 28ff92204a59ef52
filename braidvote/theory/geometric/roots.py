"""Positive roots of integer polynomials, exactly. FLINT factors, and Descartes' rule of signs isolates.

The isolation is the bisection of Collins and Akritas, "Polynomial real root isolation using Descartes' rule of signs"
(SYMSAC 1976). FLINT's own finds all the complex roots too, which takes several times as long.
"""

from __future__ import annotations

import functools
import itertools
import math
import numbers
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from braidvote.exact import Rational, ratio, tidy, to_json, to_rational

Polynomial = tuple[int, ...]
"""The coefficients of 1, p, p², …"""

_BITS = 20  # Intervals start so narrow that few of them overlap.
_DECIMALS = 4


@functools.total_ordering
@dataclass(frozen=True, repr=False)
class Root:
    """A positive irrational number: the only root of an irreducible `polynomial` between two fractions.

    The coefficients are those of 1, p, p², …, and `index` counts the smaller positive roots. A Root compares exactly
    with another, or with a number.

    >>> from braidvote.theory import geometric_line
    >>> root = geometric_line(paper).stretches[0].end
    >>> root, root.polynomial, 0.2 < root < 1, root.to_sympy(), float(root)
    (0.2180…, (-5, 19, 18), True, -19/36 + sqrt(721)/36, 0.2180956...)
    """

    polynomial: Polynomial
    index: int
    low: Fraction = field(compare=False)
    high: Fraction = field(compare=False)

    def to_sympy(self) -> Any:
        """The same number in sympy: with a square root if the degree is 2, and otherwise a CRootOf."""
        import sympy

        polynomial = sympy.Poly(self.polynomial[::-1], sympy.Symbol("p"))
        negative_roots = int(polynomial.count_roots(sup=0))
        return sympy.rootof(polynomial, negative_roots + self.index, radicals=polynomial.degree() == 2)

    def to_json(self) -> dict[str, list[int | str]]:
        """The `polynomial`, and the ends of an `interval` that holds none of its other roots."""
        return {"polynomial": list(map(to_json, self.polynomial)), "interval": [to_json(self.low), to_json(self.high)]}

    def __float__(self) -> float:
        return float(_halved(self, 64).low)

    def __lt__(self, other: object) -> bool:
        if isinstance(other, numbers.Real) and other in (math.inf, -math.inf):
            return other == math.inf
        if not isinstance(other, Root | numbers.Real):
            return NotImplemented
        if self == other:
            return False
        (_, my_high), (its_low, _) = _apart(self, other if isinstance(other, Root) else to_rational(other))
        return my_high < its_low

    def __repr__(self) -> str:
        return as_texts([self])[0]


Point = Rational | Root


def factors(polynomial: Sequence[int]) -> list[tuple[Polynomial, int]]:
    """The irreducible factors that may have positive roots, and their multiplicities. Equal factors look alike."""
    import flint

    if not _sign_changes(polynomial):
        return []
    found = ((tuple(map(int, f.coeffs())), int(order)) for f, order in flint.fmpz_poly(list(polynomial)).factor()[1])
    return [(factor, order) for factor, order in found if _sign_changes(factor)]


def positive_roots(irreducible: Polynomial) -> list[Point]:
    """In increasing order, for a polynomial from `factors`."""
    if len(irreducible) == 2:
        return [ratio(-irreducible[0], irreducible[1])]
    roots: list[Point] = []
    for index, (low, high) in enumerate(sorted(_isolating_intervals(irreducible))):
        root = _halved(Root(irreducible, index, low, high), _BITS)
        while root.high > 2 * root.low:
            root = _halved(root, _BITS)
        roots.append(root)
    return roots


def simple_number_between(lower: Point, upper: Point | None) -> Rational:
    """A fraction with small terms that is strictly between two points. None is infinity."""
    if upper is None:
        return math.floor(_interval(lower)[1]) + 1
    (_, low), (high, _) = _apart(lower, upper)
    # Follow the continued fraction that the two ends share, until a whole number fits between them.
    terms = []
    while (whole := math.floor(low)) + 1 >= high:
        terms.append(whole)
        if low == whole:
            low = 1 / Fraction(high - whole)
            break
        low, high = 1 / Fraction(high - whole), 1 / Fraction(low - whole)
    return tidy(functools.reduce(lambda rest, term: term + 1 / rest, reversed(terms), Fraction(math.floor(low) + 1)))


def as_texts(points: Sequence[Point]) -> list[str]:
    """Increasing points as text. A root has enough decimals to tell it from 0 and from its neighbours."""
    texts = []
    for k, point in enumerate(points):
        if not isinstance(point, Root):
            texts.append(str(point))
            continue
        neighbours, decimals = [points[k - 1] if k else 0, *points[k + 1 : k + 2]], _DECIMALS
        while _digits(point, decimals) in (_digits(other, decimals) for other in neighbours):
            decimals += 1 + decimals // 16
        whole, rest = divmod(_digits(point, decimals), 10**decimals)
        texts.append(f"{whole}.{rest:0{decimals}}…")
    return texts


def _isolating_intervals(irreducible: Polynomial) -> Iterator[tuple[Fraction, Fraction]]:
    """Each pending polynomial has the roots of its interval, moved to (0, 1). No end is a root, as none is rational."""
    import flint

    bound = 1 << (max(map(abs, irreducible)) // abs(irreducible[-1]) + 1).bit_length()  # Cauchy's.
    shift = flint.fmpz_poly([1, 1])
    pending = [(Fraction(0), Fraction(bound), flint.fmpz_poly(list(irreducible))(flint.fmpz_poly([0, bound])))]
    while pending:
        low, high, polynomial = pending.pop()
        backwards = flint.fmpz_poly(polynomial.coeffs()[::-1])
        most_roots = _sign_changes(backwards(shift).coeffs())  # Its positive roots are 1/x − 1 for each root x < 1.
        if most_roots == 1:
            yield low, high
        elif most_roots:
            lower_half = flint.fmpz_poly(backwards(flint.fmpz_poly([0, 2])).coeffs()[::-1])
            middle = (low + high) / 2
            pending += [(low, middle, lower_half), (middle, high, lower_half(shift))]


def _sign_changes(coefficients: Iterable[Any]) -> int:
    return sum(a != b for a, b in itertools.pairwise(x > 0 for x in coefficients if x))


def _halved(root: Root, times: int) -> Root:
    import flint

    polynomial = flint.fmpq_poly(list(root.polynomial))
    low, high = (flint.fmpq(end.numerator, end.denominator) for end in (root.low, root.high))
    rises = polynomial(high) > 0
    for _ in range(times):
        middle = (low + high) / 2
        low, high = (low, middle) if (polynomial(middle) > 0) == rises else (middle, high)
    return replace(root, low=Fraction(int(low.p), int(low.q)), high=Fraction(int(high.p), int(high.q)))


def _interval(point: Point) -> tuple[Rational, Rational]:
    return (point.low, point.high) if isinstance(point, Root) else (point, point)


def _apart(*points: Point) -> list[tuple[Rational, Rational]]:
    """Disjoint intervals around two different points."""
    times = _BITS
    while True:
        (a_low, a_high), (b_low, b_high) = intervals = list(map(_interval, points))
        if a_high < b_low or b_high < a_low:
            return intervals
        points, times = tuple(_halved(x, times) if isinstance(x, Root) else x for x in points), 2 * times


def _digits(point: Point, decimals: int) -> int:
    """The point times 10^decimals, rounded down."""
    while True:
        low, high = (end.numerator * 10**decimals // end.denominator for end in _interval(point))
        if low == high or not isinstance(point, Root):
            return int(low)
        point = _halved(point, _BITS)
