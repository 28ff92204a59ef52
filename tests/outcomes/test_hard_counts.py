"""Every question, on counts that break machine arithmetic. The answers are compared with independent ones."""

import itertools
import operator

import pytest
import reference
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import SCALES, families, hard_profiles

import braidvote as bv
from braidvote.voting.families import required_supports


def reference_faces(profile, family):
    """All faces and the generic ones, from plain scores and a rational linear program for each position."""
    labels = profile.candidates
    rows = list(zip(*(profile.scores(rule).values() for rule in family.generators(len(labels)))))
    cells = (reference.cells(rows, required_supports(family, len(labels)), ties=ties) for ties in (True, False))
    return [{bv.Face({labels[c] for c in block} for block in cell) for cell in found} for found in cells]


def leading(face, places):
    return bv.Face(block for block in face.blocks if face.places()[min(block)] <= places)


@settings(max_examples=50)
@given(hard_profiles(), families())
def test_listings_and_orders_follow_from_the_reference_engine(profile, family):
    cone, labels = profile.outcome_cone(family), profile.candidates
    every, generic = reference_faces(profile, family)
    assert (set(cone.faces()), set(cone.generic_faces())) == (every, generic)
    assert cone.f_vector() == tuple(sum(face.dimension() == k + 1 for face in every) for k in range(len(labels)))
    assert cone.n_chambers() == sum(face.is_chamber() for face in every)
    low, high = cone.estimate_count().interval
    assert low <= len(generic) <= high
    assert set(cone.faces(first=2)) == {leading(face, 2) for face in every}
    assert set(cone.faces(first=2, any_order=True)) == {frozenset(leading(face, 2).labels) for face in every}
    agreeing = {face.restrict([1, 3]) for face in every if face.places()[1] < face.places()[2]}
    assert set(cone.faces(among=[1, 3], given="1 > 2")) == agreeing
    assert all(cone.certificate(face).verify() for face in bv.BraidArrangement(labels).chambers())
    assert set(cone.shared_winners()) == {label for face in every for label in face.blocks[0]}
    assert set(cone.sole_winners()) == {min(face.blocks[0]) for face in every if len(face.blocks[0]) == 1}
    assert (cone.top_witness([1, 2]) is not None) == any(set(leading(face, 2).labels) == {1, 2} for face in every)
    pairs = itertools.permutations(labels, 2)
    always = {(a, b) for a, b in pairs if all(face.places()[a] < face.places()[b] for face in every)}
    assert set(cone.dominance_order(strictly=True).edges) == always
    for label, span in cone.places().items():
        places = [face.places()[label] for face in generic]
        assert tuple(span) == (min(places), max(places))
    assert (set(cone.chamber_graph()), set(cone.face_poset())) == (generic, every)


@settings(max_examples=40)
@given(hard_profiles(), families())
def test_rules_and_regions_give_what_plain_scoring_gives(profile, family):
    cone, labels = profile.outcome_cone(family), profile.candidates
    scores = [profile.scores(rule.sum_zero()).values() for rule in family.generators(len(labels))]
    assert all(sum(map(operator.mul, facet, point)) >= 0 for facet in cone.inequalities() for point in scores)
    assert cone.dimension() == sympy.Matrix(list(map(list, scores))).rank()
    assert all(profile.outcome(stretch.weights) == stretch.outcome for stretch in cone.procedure_line())
    face, weights = cone.best_outcome([3, 1, 2])
    assert profile.outcome(weights) == face
    assert all(profile.outcome(corner) <= face for corner in cone.region(face).vertices())
    if nearest := cone.nearest_rule("borda"):
        assert profile.outcome(nearest.witness).blocks[0] != profile.outcome("borda").blocks[0]
        assert (
            max(map(abs, map(operator.sub, nearest.weights, profile.weights("borda").normalized()))) == nearest.distance
        )


@settings(max_examples=30)
@given(hard_profiles(), families())
def test_volumes_agree_with_single_cuts(profile, family):
    cone, labels = profile.outcome_cone(family), profile.candidates
    shares = cone.ranking_shares(exact=True)
    assert (set(shares), sum(shares.values())) == (reference_faces(profile, family)[1], 1)
    assert cone.winner_shares(exact=True) == {c: sum(x for f, x in shares.items() if c in f.blocks[0]) for c in labels}
    pairs = cone.pair_shares()
    for a, b in itertools.permutations(labels, 2):
        assert pairs[a][b] == sum(x for face, x in shares.items() if face.places()[a] < face.places()[b])


@settings(max_examples=25)
@given(hard_profiles(), st.sampled_from(["plurality", "borda", "dowdall"]), SCALES)
def test_scores_and_head_to_head_margins_scale(profile, rule, scale):
    assert (scale * profile).scores(rule) == {label: scale * x for label, x in profile.scores(rule).items()}
    assert bv.condorcet_winner(scale * profile) == bv.condorcet_winner(profile)


@pytest.mark.parametrize("count", [2**31, 2**53 + 1, 2**63 - 1, 2**64, 2**1000])
def test_a_margin_in_ballots(count):
    """Each replaced ballot takes a first place from A and gives it to B."""
    profile = bv.Profile({"A > B > C": 2 * count, "B > C > A": 1})
    assert bv.margin(profile, "plurality").ballots == count
