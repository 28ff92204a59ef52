"""Theorem 3.9, and its form for faces: what every profile misses. docs/bounds.md has the proofs."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

from braidvote.braid.face import Chamber, Face, from_blocks
from braidvote.braid.partitions import set_partitions, stirling_row
from braidvote.errors import InputError
from braidvote.exact import Rational, dot, to_integer
from braidvote.outcomes.bounds import family_bound
from braidvote.polyhedra.linear import null_space
from braidvote.voting.families import RuleFamily, checked_family
from braidvote.voting.profile import Profile, checked_profile

Necklace = Sequence[tuple[int, ...]]
"""Blocks of candidates' numbers, in a cyclic order."""


def chamber_bound(n: int, family: RuleFamily | None = None) -> int:
    """The most strict rankings that a family of rules can give one profile. For all rules it is n! − (n−1)!.

    >>> chamber_bound(5), chamber_bound(5, bv.RuleFamily.top(3))
    (96, 46)
    """
    return family_bound(checked_family(family), to_integer(n, "the number of candidates", 1))


def face_bound(n: int) -> int:
    """F(n) − 2F(n−1), the most rankings with or without ties that one profile can give. F(n) counts them all.

    >>> [face_bound(n) for n in range(2, 7)]
    [1, 7, 49, 391, 3601]
    """
    row = stirling_row(to_integer(n, "the number of candidates", 2))
    return sum(count * (k - 1) * math.factorial(k - 1) for k, count in enumerate(row) if k)


def place_columns(profile: Profile) -> list[tuple[Rational, ...]]:
    """The columns of Q but the last, which adds nothing. Refuses a profile for which the bounds do not hold."""
    n = checked_profile(profile).n_candidates
    if n < 2:
        raise InputError("the bound needs at least two candidates")
    if profile.n_places > n:
        cause = "this partial tally" if profile.is_partial() else 'scoring the unranked as "zero"'
        raise InputError(
            f"the bound holds for rules of at most {n} weights, but {cause} gives them {profile.n_places}, "
            "and then every ranking may be possible"
        )
    return list(zip(*profile.positions))[:-1]


def separating_vector(profile: Profile) -> tuple[int, ...]:
    """A nonzero h with sum zero, such that h·scores ≥ 0 under every rule.

    >>> separating_vector(paper)
    (-31, 1, 7, 23)

    Raises:
        InputError: the profile's rules have more weights than it has candidates, so that there may be no such h.
    """
    # These equations, at most n − 1, make h·t_k the same for every k, and then one of h and −h will do.
    first, *middle = place_columns(profile)
    h = null_space([[1] * len(first), *middle], len(first))[0]
    return h if dot(h, first) >= 0 else tuple(-x for x in h)


def excluded_chambers(profile: Profile) -> Iterator[Chamber]:
    """The (n−1)! chambers that `separating_vector` rules out, lazily: one for each cyclic order of the candidates.

    >>> [paper.outcome_cone().meets(chamber) for chamber in excluded_chambers(paper)]
    [False, False, False, False, False, False]
    """
    exclude = excluder(profile)
    return (
        Chamber(exclude(necklace).blocks) for necklace in _cyclic_orders([(c,) for c in range(profile.n_candidates)])
    )


def excluded_faces(profile: Profile) -> Iterator[Face]:
    """2F(n−1) faces that `separating_vector` rules out, lazily: one for each cyclic order of blocks of candidates.

    >>> [str(face) for face in excluded_faces(bv.Profile({"A > B": 1}))]
    ['B > A', 'A = B']
    """
    exclude, partitions = excluder(profile), set_partitions(range(profile.n_candidates))
    return (exclude(necklace) for blocks in partitions for necklace in _cyclic_orders(blocks))


def excluder(profile: Profile) -> Callable[[Necklace], Face]:
    """A map from necklaces to faces that the profile misses. Different necklaces get different faces."""
    h = separating_vector(profile)
    is_orthogonal = not dot(h, place_columns(profile)[0])
    mover = next(c for c, x in enumerate(h) if x)

    def exclude(necklace: Necklace) -> Face:
        sign = 1
        if is_orthogonal and not any(sum(h[c] for c in block) for block in necklace):
            # h·scores is 0 here as on the cone. So take the second face that a neighbouring necklace loses.
            k = next(k for k, block in enumerate(necklace) if mover in block)
            necklace = [*necklace[:k], tuple(c for c in necklace[k] if c != mover), (mover,), *necklace[k + 1 :]]
            sign = -1
        # The cycle lemma: start after the largest partial sum, and no partial sum is positive.
        sums = list(itertools.accumulate(sign * sum(h[c] for c in block) for block in necklace))
        start = sums.index(max(sums)) + 1
        return from_blocks([profile.candidates[c] for c in block] for block in (*necklace[start:], *necklace[:start]))

    return exclude


def _cyclic_orders(blocks: Necklace) -> Iterator[Necklace]:
    *others, last = blocks
    return ((*order, last) for order in itertools.permutations(others))
