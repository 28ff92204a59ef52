import pickle
import warnings
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from strategies import profiles

import braidvote as bv


def test_example_2_1(paper):
    assert (paper.candidates, paper.n_voters) == ((1, 2, 3, 4), 38)
    assert paper.position_matrix() == sympy.ImmutableMatrix(
        [[5, 7, 8, 18], [16, 0, 15, 7], [0, 31, 7, 0], [17, 0, 8, 13]]
    )
    assert list(paper.scores(bv.Weights("borda", 4).sum_zero()).values()) == [-20, 6, 12, 2]
    assert list(paper.scores(bv.Weights("plurality", 4).sum_zero()).values()) == [-4.5, 6.5, -9.5, 7.5]
    assert (str(paper.outcome("borda")), str(paper.outcome("PLURALITY"))) == ("3 > 2 > 4 > 1", "4 > 2 > 1 > 3")


def test_example_4_3(paper):
    b = [Fraction(3, 5), Fraction(1, 5), Fraction(1, 5)]
    point = [sum(x * t[i] for x, t in zip(b, paper.outcome_cone().vertices())) for i in range(4)]
    weights = [sum(x * v[i] for x, v in zip(b, reversed(bv.Weights.basis(4)))) for i in range(4)]
    assert point == [Fraction(x) for x in ("9.4", "19", "13.8", "18.6")]
    assert bv.Weights(weights) == bv.Weights([0.6, 0, -0.2, -0.4])
    assert bv.Weights(weights).coordinates() == tuple(reversed(b))
    assert bv.BraidArrangement(4).face_containing(point) == paper.outcome(weights) == bv.Chamber([2, 4, 3, 1])


@given(profiles(most=4), st.sampled_from(["borda", "dowdall", "veto"]))
def test_the_dense_vector_gives_the_same_results(profile, rule):
    dense = bv.Profile.from_vector(profile.to_vector())
    assert dense.position_matrix() == profile.position_matrix()
    assert list(profile.tally_matrix(rule) * sympy.Matrix(profile.to_vector())) == list(profile.scores(rule).values())


@given(profiles(), st.sampled_from(["average", "low", "high"]), st.sampled_from(["average", "low"]))
def test_scores_ballot_by_ballot(profile, tied, unranked):
    weights = bv.Weights("dowdall", profile.n_candidates)
    totals = dict.fromkeys(profile.candidates, 0)
    for ballot, count in profile.ballots().items():
        left = list(weights)
        for block, how in [*((b, tied) for b in ballot.blocks), (set(totals) - set(ballot.labels), unranked)]:
            points, left = left[: len(block)], left[len(block) :]
            for label in block:
                totals[label] += (
                    count * {"average": Fraction(sum(points), len(points)), "low": points[-1], "high": points[0]}[how]
                )
    assert profile.with_conventions(tied_points=tied, unranked_points=unranked).scores(weights) == totals


@given(profiles(3, 3), profiles(3, 3))
def test_profiles_form_a_vector_space(p, q):
    assert (2 * p - q * "1/3").position_matrix() == 2 * p.position_matrix() - q.position_matrix() / 3
    assert sum([p, q, -q]) == p == pickle.loads(pickle.dumps(p))


@given(profiles())
def test_a_position_matrix_has_ballots(profile):
    rebuilt = bv.Profile.from_position_matrix(profile.position_matrix())
    assert rebuilt.is_reconstructed()
    assert bv.Profile(rebuilt.ballots(), profile.candidates).position_matrix() == profile.position_matrix()


@pytest.mark.parametrize("unranked", ["average", "low"])
def test_a_matrix_of_the_first_places_only(unranked):
    cast = bv.Profile({(1, 2): 3, (3, 1): 2, (4, 2): 1}, unranked_points=unranked)
    partial = bv.Profile.from_position_matrix(cast.position_matrix()[:, :2], unranked_points=unranked)
    again = bv.Profile(partial.ballots(), cast.candidates, unranked_points=unranked)
    assert partial.position_matrix() == again.position_matrix() == cast.position_matrix()


def test_twice_a_matrix_of_the_first_places_only():
    profile = bv.Profile.from_position_matrix([[2, 0], [0, 1], [0, 1], [0, 0]], unranked_points="low")
    assert (2 * profile).scores("borda") == {label: 2 * x for label, x in profile.scores("borda").items()}


def test_the_unranked_can_score_zero():
    races = {"A > B": 1, "C > B": 1}
    assert bv.Profile(races, unranked_points="zero").scores("formula1") == {"A": 25, "B": 36, "C": 25}
    with pytest.warns(bv.BraidvoteWarning, match="zero"):
        assert bv.Profile(races, unranked_points="low").scores("formula1") == {"A": 40, "B": 36, "C": 40}


def test_a_plain_list_of_ballots_and_a_list_of_counted_ones():
    assert bv.Profile([("A", "B"), ("B", "A"), ("A", "B")]) == bv.Profile({"A > B": 2, "B > A": 1})
    assert bv.Profile([(("A", "B"), 2), ("B > A", 1)]) == bv.Profile({"A > B": 2, "B > A": 1})
    assert bv.Profile([(1, 2), (2, 1), (1, 2)]) == bv.Profile({(1, 2): 2, (2, 1): 1})


def test_named_rules():
    assert bv.Weights("Formula1", 12) == (25, 18, 15, 12, 10, 8, 6, 4, 2, 1, 0, 0)
    assert bv.Weights("eurovision", 4) == (12, 10, 8, 7)
    assert bv.Weights("approval:2", 3) == bv.Weights("veto", 3) == bv.Weights("1, 1", 3)


@given(st.lists(st.integers(0, 4), min_size=4, max_size=4))
def test_families_hold_the_rules_that_their_definitions_say(gaps):
    w = bv.Weights.from_gaps(gaps)
    definitions = {
        bv.RuleFamily(): True,
        bv.RuleFamily.strict(): all(gaps),
        bv.RuleFamily.top(2): w[2] == 0,
        bv.RuleFamily.convex(): gaps == sorted(gaps, reverse=True),
        bv.RuleFamily.concave(): gaps == sorted(gaps),
        bv.RuleFamily.hull(["plurality", [1, 1, 1, 1]]): gaps[1] == gaps[2] == 0,
        bv.RuleFamily.where("1/4 <= w3 <= w1/2 - w4"): w[0] <= 4 * w[2] <= 2 * w[0] - 4 * w[3],
    }
    for family, expected in definitions.items():
        assert bv.RuleFamily.from_json(family.to_json()).contains(w) == (expected and any(gaps))
        assert all(family.contains(rule) for rule in family.generators(5)) != family.is_strict()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda p: p.scores([1, 2]), "place 1 gets 1 and place 2 gets 2"),
        (lambda p: p.scores([1, -1]), "padded with zeros"),
        (lambda p: p.scores([5, 4, 3, 2, 1]), "too many for 4"),
        (lambda p: p.scores("bord"), "unknown rule"),
        (lambda p: p.scores("approval:9"), "from 1 to 4"),
        (lambda p: p.outcome_cone(bv.RuleFamily.where("w2 >= 2")), "family is empty"),
        (lambda p: p.outcome_cone(bv.RuleFamily.where("w2 > 0")), "needs one of"),
        (lambda p: p.outcome_cone(bv.RuleFamily.where("w9 >= 0")), "from 1 to 4"),
        (lambda p: p.outcome_cone("convex"), "expected a RuleFamily"),
        (lambda p: p + p.with_conventions(tied_points="low"), "differently"),
        (lambda p: bv.Profile({(1, 1): 2}), r"ballot \(1, 1\): 1 appears twice"),
        (lambda p: bv.Profile({("Ann",): 1}, ["Anne"]), "did you mean 'Anne'"),
        (lambda p: bv.Profile({}), "at least one candidate"),
        (lambda p: bv.Profile({(1,): 1}, range(12)).to_vector(), "too many"),
        (lambda p: bv.Profile.from_position_matrix([[1, 1], [0, 2]]), "3 votes for place 2"),
        (lambda p: bv.Profile.from_position_matrix([[2, 2], [0, 0]]), "4 votes for 1 from 2 voters"),
    ],
)
def test_bad_input(paper, make, message):
    with pytest.raises(bv.BraidvoteError, match=message):
        make(paper)


@pytest.mark.parametrize("rule", ["10,8,6", [10, 8, 6], "formula1"])
def test_points_that_would_pay_the_unranked_get_a_warning(rule):
    profile = bv.Profile({"A > B": 1, "A > B > C > D": 1})
    with pytest.warns(bv.BraidvoteWarning, match="gives points to unranked candidates"):
        profile.scores(rule)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert profile.with_conventions(unranked_points="zero").scores(rule)["C"] == bv.Weights(rule, 4)[2]
        assert profile.scores("10,8")["C"] == 0 < profile.scores("borda")["C"]


def test_points_may_go_on_past_the_last_literal_place_that_anyone_took():
    rivals = bv.io.from_table([["Driver", "Spa", "Monza"], ["Ann", 1, 2], ["Bo", 3, 1]], literal_places=True)
    assert rivals.scores([10, 6, 4, 3, 2, 1]) == {"Ann": 16, "Bo": 14}
