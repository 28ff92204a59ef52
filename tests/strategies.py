"""Hypothesis strategies that the tests share."""

from fractions import Fraction

from hypothesis import strategies as st

import braidvote as bv


@st.composite
def faces(draw, labels):
    levels = draw(st.lists(st.integers(0, len(labels)), min_size=len(labels), max_size=len(labels)))
    return bv.BraidArrangement(labels).face_containing(levels)


@st.composite
def profiles(draw, least=1, most=5, signed=True):
    """Small profiles, often degenerate: few voters, ties, short ballots, and counts that cancel or are huge."""
    labels = list(range(1, draw(st.integers(least, most)) + 1))
    ballot = st.permutations(labels)
    if draw(st.booleans()):
        ballot |= st.lists(st.sampled_from(labels), min_size=1, unique=True).flatmap(faces)
    counts = [st.just(1), st.integers(1, 30), st.integers(1, 10**25)]
    if signed:
        counts.append(st.builds(Fraction, st.integers(-5, 5), st.integers(1, 3)))
    entries = st.tuples(ballot, draw(st.sampled_from(counts)))
    return bv.Profile(draw(st.lists(entries, min_size=1, max_size=8)), labels)


def families():
    narrow = [bv.RuleFamily(), bv.RuleFamily.top(2), bv.RuleFamily.convex(), bv.RuleFamily.concave()]
    narrow.append(bv.RuleFamily.hull(["plurality", "borda", "veto"]))
    return st.sampled_from(narrow + [family & bv.RuleFamily.strict() for family in narrow])
