"""Every question, on counts that break machine arithmetic. Scaling all counts changes no answer."""

import itertools

import pytest
import reference
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import SCALES, families, hard_profiles

import braidvote as bv
from braidvote.outcomes.questions import model_of

QUESTIONS = {
    "faces": lambda cone: set(cone.faces()),
    "counts": lambda cone: (cone.n_chambers(), cone.n_generic_faces(), cone.f_vector()),
    "first": lambda cone: (set(cone.faces(first=2)), set(cone.faces(first=2, any_order=True))),
    "among": lambda cone: set(cone.faces(among=[1, 3], given="1 > 2")),
    "estimate": lambda cone: cone.estimate_count().value,
    "cone": lambda cone: (cone.rays(), cone.lines(), cone.inequalities(), cone.equations(), cone.dimension()),
    "winners": lambda cone: (set(cone.sole_winners()), set(cone.shared_winners()), cone.certain_winners()),
    "top": lambda cone: cone.top_witness([1, 2]) is None,
    "order": lambda cone: (set(cone.dominance_order(strictly=True).edges), set(cone.hasse_diagram().edges)),
    "places": lambda cone: {label: tuple(span) for label, span in cone.places().items()},
    "favoured": lambda cone: cone.best_outcome([3, 1, 2])[0],
    "nearest": lambda cone: getattr(cone.nearest_rule("borda"), "distance", None),
    "line": lambda cone: [(stretch.start, stretch.end, stretch.outcome) for stretch in cone.procedure_line()],
    "regions": lambda cone: (set(cone.region("1 > 2").vertices()), set(cone.winner_region(1).vertices())),
    "shares": lambda cone: (cone.winner_shares(exact=True), cone.ranking_shares(exact=True)),
    "standings": lambda cone: (bv.pair_shares(cone), bv.place_shares(cone, exact=True)),
    "graphs": lambda cone: (set(map(frozenset, cone.chamber_graph().edges)), set(cone.face_poset().edges)),
}


@pytest.mark.parametrize("question", QUESTIONS)
@settings(max_examples=12)
@given(hard_profiles(), families(), SCALES)
def test_scaling_changes_no_answer(question, profile, family, scale):
    ask = QUESTIONS[question]
    assert ask(profile.outcome_cone(family)) == ask((scale * profile).outcome_cone(family))


@settings(max_examples=50)
@given(hard_profiles(), families())
def test_the_answers_follow_from_the_reference_engines_listing(profile, family):
    cone, labels = profile.outcome_cone(family), profile.candidates
    rows = list(zip(*(profile.scores(rule).values() for rule in family.generators(len(labels)))))
    model = model_of(cone)
    every, generic = (set(map(model.face, reference.cells(rows, model.supports, ties=ties))) for ties in (True, False))
    assert (set(cone.faces()), set(cone.generic_faces())) == (every, generic)
    assert all(cone.certificate(face).verify() for face in bv.BraidArrangement(labels).chambers())
    assert set(cone.shared_winners()) == {label for face in every for label in face.blocks[0]}
    for label, span in cone.places().items():
        places = [face.places()[label] for face in generic]
        assert tuple(span) == (min(places), max(places))
    shares = cone.ranking_shares(exact=True)
    assert (set(shares), sum(shares.values())) == (generic, 1)
    assert cone.winner_shares(exact=True) == {c: sum(x for f, x in shares.items() if c in f.blocks[0]) for c in labels}
    pairs = bv.pair_shares(cone)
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
