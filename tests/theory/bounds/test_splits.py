import itertools
import math
import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import profiles

import braidvote as bv
from braidvote import theory
from braidvote.theory.bounds.splits import undecided_subset


@st.composite
def near_the_bound(draw):
    """An extremal profile, scaled, with a ballot added that may or may not spoil it."""
    n = draw(st.integers(3, 6))
    powers = [draw(st.sampled_from([1, -1])) * 2**k for k in range(n - 1)]
    profile = theory.extremal_profile(n, separating=draw(st.permutations([*powers, -sum(powers)])))
    scale = draw(st.sampled_from([1, 2, Fraction(1, 3), -1, 2**31, 2**64 + 1]))
    nudge = draw(st.sampled_from([0, 1, -1, Fraction(1, 7)]))
    return scale * (profile + bv.Profile({tuple(draw(st.permutations(profile.candidates))): nudge}))


@given(near_the_bound() | profiles(2))
def test_the_splits_decide_as_enumeration_does(profile):
    n, split = profile.n_candidates, theory.failing_split(profile)
    assert theory.reaches_bound(profile) == (profile.outcome_cone().n_chambers() == (n - 1) * math.factorial(n - 1))
    if split:
        strict = profile.outcome_cone(bv.RuleFamily.strict())
        assert sorted([*split[0], *split[1]]) == sorted(profile.candidates)
        assert (strict.meets(split), strict.meets(split[::-1])) == (False, False)


@given(st.lists(st.integers(-20, 20), min_size=1, max_size=7), st.sampled_from([1, 2, 5, 2**70]), st.randoms())
def test_the_packed_search_against_all_subsets(centre, scale, source):
    rows = [[scale * x + source.randint(0, 1) for x in centre] for _ in range(3)]
    normals = [[*row, -sum(row)] for row in rows]
    subsets = (
        list(s) for size in range(1, len(centre) + 1) for s in itertools.combinations(range(len(centre) + 1), size)
    )
    sums = ((subset, [sum(normal[c] for c in subset) for normal in normals]) for subset in subsets)
    undecided = [subset for subset, found in sums if min(found) <= 0 <= max(found)]
    found = undecided_subset(normals)
    assert sorted(found) in undecided if found else not undecided


def test_twenty_candidates_whose_signs_are_balanced():
    h = random.Random(0).sample([11] * 9 + [-9] * 11, 20)
    assert theory.reaches_bound(theory.extremal_profile(20, separating=h))


@pytest.mark.parametrize(("n", "count"), [(2, 2), (3, 6), (4, 32), (5, 370)])
def test_each_extremal_set_has_a_profile(n, count):
    sets = theory.extremal_sets(n)
    assert len(set(sets.values())) == count
    for h, rankings in list(sets.items())[:: 1 + count // 40]:
        assert len(rankings) == math.factorial(n) - math.factorial(n - 1)
        assert set(theory.extremal_profile(n, separating=h).outcome_cone().chambers()) == rankings
    assert frozenset(theory.fewest_voters(n).profile.outcome_cone().chambers()) in sets.values()


@pytest.mark.parametrize(
    ("h", "cause"),
    [([1, 1, 1, 1], "sum to 0"), ([2, 1, -1, -2], "2 and 3"), ([1, 1, -2, 0], ": 4"), ([1, -1], "4 numbers")],
)
def test_a_bad_separating_vector_is_refused(h, cause):
    with pytest.raises(bv.BraidvoteError, match=cause):
        theory.extremal_profile(4, separating=h)
