"""The extreme rules of families, against cddlib's double description of all their inequalities."""

import functools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import braidvote as bv
from braidvote import RuleFamily
from braidvote.polyhedra.cone import Cone
from braidvote.voting.families import gap_inequalities


@st.composite
def sizes_and_families(draw):
    n = draw(st.integers(2, 8))
    term = st.builds("{}*w{}".format, st.integers(1, 3), st.integers(1, n))
    side = st.lists(term, min_size=1, max_size=2).map("+".join) | st.sampled_from(["0", "1/2", "1/3", "1"])
    constraint = st.builds("{}{}{}".format, side, st.sampled_from(["<=", ">=", "<=", ">=", "="]), side)
    shapes = st.sampled_from([RuleFamily.convex(), RuleFamily.concave()]) | st.integers(1, n).map(RuleFamily.top)
    start = RuleFamily.where(*draw(st.lists(constraint, max_size=4)))
    return n, functools.reduce(RuleFamily.__and__, draw(st.lists(shapes, max_size=2)), start)


@settings(max_examples=250)
@given(sizes_and_families())
def test_generators_are_the_rays_that_cddlib_finds(case):
    n, family = case
    rays = map(bv.Weights.from_gaps, Cone.from_inequalities(n - 1, gap_inequalities(family, n)).rays())
    if expected := tuple(sorted(rays, key=bv.Weights.normalized)):
        assert family.generators(n) == expected
    else:
        with pytest.raises(bv.BraidvoteError, match="the family is empty"):
            family.generators(n)


def test_a_wide_field_has_the_generators_that_can_be_written_down():
    halves = tuple((2, *[1] * k, *[0] * (299 - k)) for k in range(1, 299))
    assert RuleFamily.where("w2 <= 1/2").generators(300) == (bv.Weights("plurality", 300), *halves)
    staircases = tuple(bv.Weights(range(k, 0, -1), 3000) for k in (1, 2, 3))
    assert (RuleFamily.top(3) & RuleFamily.convex()).generators(3000) == staircases


def test_a_family_with_too_many_extreme_rules_is_refused(monkeypatch):
    monkeypatch.setattr("braidvote.voting.families._BYTES_PER_GAP", 10**6)
    with pytest.raises(bv.BraidvoteError, match="extreme rules"):
        RuleFamily.where("w50 <= 1/2").generators(100)
