"""Proposition 3.8: profiles that rank as a given one does under every rule, with friendlier counts."""

from __future__ import annotations

import math

from braidvote.errors import InputError
from braidvote.exact import primitive_rows
from braidvote.theory.paper.matrices import has_equal_line_sums, profile_of, shifted_rows, stochastic_rows
from braidvote.voting.birkhoff import decompose
from braidvote.voting.profile import Profile, checked_profile
from braidvote.voting.tally import Matrix


def whole_profile(profile: Profile, *, dense: bool = False) -> Profile:
    """Proposition 3.8, part 1: a profile of nonnegative whole counts with the same outcome under every rule.

    It has at most (n−1)² + 1 distinct ballots. With `dense` it is the paper's own d·(p − x·1), for the least count x
    and the common denominator d, which may use all n! ballots.

    >>> whole_profile(bv.Profile({"A > B > C": "1/2", "A > C > B": -1})).n_voters
    5
    """
    rows = _square(profile)
    if dense:
        counts = profile.to_vector()
        least, scale = min(counts), math.lcm(*(count.denominator for count in counts))
        return Profile.from_vector([scale * (count - least) for count in counts], profile.candidates)
    return profile_of(decompose(primitive_rows(shifted_rows(rows))), profile.candidates)


def stochastic_profile(profile: Profile) -> Profile:
    """Proposition 3.8, part 2: a profile of nonnegative counts that sum to 1, with the same outcome under every rule.

    Its position matrix is doubly stochastic.

    >>> stochastic_profile(paper).n_voters
    1
    """
    return profile_of(decompose(stochastic_rows(_square(profile))), profile.candidates)


def _square(profile: Profile) -> Matrix:
    if checked_profile(profile).is_partial():
        raise InputError("a partial tally has no ballots, so Proposition 3.8 does not apply to it")
    if not has_equal_line_sums(profile.positions):
        raise InputError('Proposition 3.8 needs equal line sums: score tied and unranked candidates as "average"')
    return profile.positions
