"""How much of a simplex lies on the right side of some cuts: as a volume, and as a number of whole points.

The simplex is x ≥ 0 with a fixed sum. Normaliz computes, and each of its answers is checked in another way.
"""

from __future__ import annotations

import itertools
import math
import operator
import random
from collections.abc import Sequence
from fractions import Fraction

from braidvote.exact import dot
from braidvote.polyhedra.double_description import extreme_rays
from braidvote.polyhedra.lattice import LatticeCounter, Rows
from braidvote.polyhedra.volume import Method, check_reply, graded_cone, normaliz, require_normaliz, volume_and_rank

QuasiPolynomial = list[tuple[Fraction, ...]]
"""A polynomial for each remainder modulo the period, as its coefficients from the constant up."""

_MOST_DIMENSION_TO_TILE = 6
_LARGEST_PRIME_TO_SIEVE = 10**7
_SAMPLES = 20_000
_MOST_REMAINDERS_TO_CHECK = 60


def volume_share(dimension: int, cuts: Rows, jobs: int = 1) -> Fraction:
    """The fraction of the simplex on which a·x > 0 for each cut."""
    if not cuts:
        return Fraction(1)
    if dimension <= _MOST_DIMENSION_TO_TILE:
        share = _volume(dimension, cuts)
        # The rest of the simplex, by the first cut that a point fails.
        rest = (_volume(dimension, [*cuts[:k], [-x for x in cut]]) for k, cut in enumerate(cuts))
        check_reply(share + sum(rest) == 1, "volumes that do not add up to the whole")
        return share
    # Here a volume takes seconds or minutes. It is a signed sum of fractions that depend on a random vector, whose
    # primes cancel if all terms are right: the true denominator has only those of the vertices.
    share = _volume(dimension, cuts, jobs)
    check_reply(_agrees_with_samples(share, dimension, cuts), "a volume that random points refute")
    if (largest := _largest_minor(cuts)) <= _LARGEST_PRIME_TO_SIEVE:
        check_reply(_is_smooth(share.denominator, largest), "a volume with an impossible denominator")
    else:
        mirrored = _volume(dimension, [cut[::-1] for cut in cuts], jobs)
        check_reply(share == mirrored, "different volumes for a polytope and its mirror image")
    return share


def period_bound(dimension: int, cuts: Rows) -> int:
    """A multiple of the period of `counting_function`: the least sum at which all vertices are whole."""
    return math.lcm(*map(sum, extreme_rays(dimension, graded_cone(dimension, cuts)["inequalities"])))


def counting_function(dimension: int, strict: Rows, weak: Rows) -> QuasiPolynomial:
    """`LatticeCounter.count` for every positive sum. Some real point must meet the conditions."""
    require_normaliz("a formula for every number of voters")
    given = graded_cone(dimension, [*strict, *weak])
    if strict:
        given["excluded_faces"] = list(map(list, strict))
    ((*numerators, denominator),) = normaliz(given, ["HilbertQuasiPolynomial"], ["NoGradingDenom"])
    check_reply(bool(numerators) and denominator > 0, "no quasi-polynomial")
    found = [tuple(Fraction(x, denominator) for x in [*row, *[0] * (dimension - len(row))]) for row in numerators]
    # The small sums test the faces that are left out. At a huge one, an error in any coefficient shows.
    counter = LatticeCounter(dimension, strict, weak)
    for total in [*range(1, 5), *range(10**30, 10**30 + min(max(len(found), 2), _MOST_REMAINDERS_TO_CHECK))]:
        value = dot(found[total % len(found)], (total**k for k in range(dimension)))
        check_reply(value == counter.count(total), "a quasi-polynomial that a direct count refutes")
    return found


def _volume(dimension: int, cuts: Rows, jobs: int = 1) -> Fraction:
    """A flat polytope is no part of the simplex's volume."""
    method: Method = "NoSignedDec" if dimension <= _MOST_DIMENSION_TO_TILE else "SignedDec"
    volume, rank = volume_and_rank(dimension, cuts, method, jobs)
    return volume if rank == dimension else Fraction(0)


def _agrees_with_samples(share: Fraction, dimension: int, cuts: Rows) -> bool:
    """By Bernstein's inequality, a true share fails this less than once in 10^10 times."""
    source, hits = random.Random(0), 0
    for _ in range(_SAMPLES):
        marks = [0, *sorted(source.getrandbits(60) for _ in range(dimension - 1)), 2**60]
        point = [high - low for low, high in itertools.pairwise(marks)]
        hits += all(sum(map(operator.mul, cut, point)) > 0 for cut in cuts)
    excess = max(Fraction(0), abs(hits - _SAMPLES * share) - 20)
    return excess**2 <= 49 * _SAMPLES * share * (1 - share)


def _largest_minor(cuts: Sequence[Sequence[int]]) -> int:
    """Hadamard's bound for the cuts with a row of ones. By Cramer's rule it bounds the vertices' denominators."""
    size = len(cuts) + 1
    return (1 + math.isqrt(size**size)) * math.prod(max(map(abs, cut)) for cut in cuts)


def _is_smooth(number: int, largest_prime: int) -> bool:
    import flint

    rest = flint.fmpz(number)
    primes = flint.fmpz.primorial_ui(largest_prime)  # type: ignore[arg-type]
    while (primes := primes.gcd(rest)) > 1:
        rest //= primes
    return bool(rest == 1)
