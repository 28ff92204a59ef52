"""Shares by pair, place and region against those of whole rankings, and against Varsi's recurrence."""

import itertools
import pickle
import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from strategies import families, profiles

import braidvote as bv
from braidvote import theory
from braidvote.errors import EngineError
from braidvote.polyhedra.volume import slice_volume
from braidvote.scores.shares import measure
from braidvote.scores.shares import outcomes as shares
from braidvote.scores.shares.simplex_cut import positive_part

FOUR_BILLION = {"B > A > C > D": 3} | dict.fromkeys(["D > A > C > B", "B > A > D > C", "A > D > B > C"], 2**32)
boxes = st.sampled_from([("w2 <= 3/4",), ("w3 >= 1/20", "w2 <= 0.9"), ("w2 = 4*w3",), ("w2 = 2*w3", "w4 <= 1/5")])
lively = st.builds(theory.random_profile, st.integers(4, 5), st.integers(3, 9), seed=st.integers(0, 99))
zero_scored = profiles(most=4).map(lambda profile: profile.with_conventions(unranked_points="zero"))
cones = st.builds(bv.Profile.outcome_cone, profiles(most=4) | lively | zero_scored.filter(lambda p: p.n_candidates > 1),
                  families()) | st.builds(
    bv.Profile.outcome_cone, lively, boxes.map(lambda box: bv.RuleFamily.where(*box))
)  # fmt: skip


def varsi(values):
    behind, ahead = [-x for x in values if x < 0], [x for x in values if x > 0]
    row = [Fraction(0)] + [Fraction(1)] * len(ahead)
    for loss, (k, gain) in itertools.product(behind, enumerate(ahead, 1)):
        row[k] = (gain * row[k] + loss * row[k - 1]) / (gain + loss)
    return row[-1]


@settings(max_examples=200)
@given(
    st.lists(st.integers(-3, 3) | st.fractions(-2, 2, max_denominator=3) | st.integers(-(2**70), 2**70), max_size=14)
)
@example([k * k * (-1) ** k for k in range(40)] + [4, 4, -9])  # Its products outgrow a word.
def test_a_cut_of_a_simplex(values):
    assert positive_part(values) == varsi(values)
    if 0 < varsi(values) < 1 and len(values) < 7:
        assert positive_part(values) == slice_volume(len(values), [values])


@settings(max_examples=40)
@given(cones, st.integers(1, 3))
def test_pairs_places_and_regions_add_up_from_rankings(cone, first):
    everyone, whole = cone.profile.candidates, cone.ranking_shares()

    def total(holds):
        return sum(share for face, share in whole.items() if holds(face.places()))

    pairs, places = bv.pair_shares(cone), bv.place_shares(cone)
    for a, b in itertools.permutations(everyone, 2):
        assert pairs[a][b] == cone.region([a, b]).share() == total(lambda place, a=a, b=b: place[a] < place[b])
        assert cone.region([{a, b}]).share() == total(lambda place, a=a, b=b: place[a] == place[b])
    for c in everyone:
        assert places[c] == tuple(total(lambda place, c=c, k=k: place[c] == k + 1) for k in range(len(everyone)))
        assert cone.winner_region(c, alone=False).share() == places[c][0]
    assert bv.place_shares(cone, everyone[-2:], first=first) == {c: places[c][:first] for c in everyone[-2:]}
    assert all(cone.region(face).share() == whole.get(face, 0) for face in itertools.islice(cone.faces(), 8))


@pytest.mark.parametrize("family", [bv.RuleFamily(), bv.RuleFamily.convex(), bv.RuleFamily.where("w3 <= 1/2")])
def test_estimated_places_and_regions_are_near_the_volumes(family):
    twins = bv.Profile({"A > B > C > D = E > F": 4, "C > F > D = E > B > A": 3, "D = E > B > A > F > C": 3})
    cone = twins.outcome_cone(family)
    exact, sampled = bv.place_shares(cone, first=4), bv.place_shares(cone, first=4, exact=False, samples=4000)
    found = [pair for c in exact for pair in zip(exact[c], sampled[c])]
    region = cone.region("B > A")
    for volume, guess in [*found, (region.share(), region.share(exact=False, samples=4000))]:
        if isinstance(guess, bv.Estimate):
            assert abs(volume - guess.value) < guess.interval[1] - guess.interval[0] < 0.035
        else:
            assert guess == volume in (0, 1)


def test_a_place_that_no_rule_changes_is_not_estimated():
    found = bv.place_shares(bv.Profile({"A > B > C > D": 2, "A > D > C > B": 1}).outcome_cone(), exact=False)
    assert found["A"] == (1, 0, 0, 0)
    assert isinstance(found["B"][1], bv.Estimate)


def test_two_winners_have_exact_shares_in_a_wide_field():
    rest = list(range(2, 150))
    profile = bv.Profile(
        [([0, 1, *rest[::-1]], 3), ([1, *rest[:20], 0, *rest[20:]], 1), ([0, *rest[:9], 1, *rest[9:]], 1)]
    )
    scores = [profile.scores(f"approval:{k}") for k in range(1, 150)]
    leads = [score[0] - score[1] for score in scores]
    found = profile.outcome_cone().winner_shares()
    assert 0 < found[0] == varsi(leads) == 1 - found[1] < 1


def test_counts_that_are_large_powers_of_two():
    found = bv.Profile(FOUR_BILLION).outcome_cone().winner_shares()
    assert sum(found.values()) == 1
    assert Fraction(9999, 10000) < found["A"] < 1


@pytest.mark.parametrize("seed", range(8))
def test_powers_of_two_beside_small_counts_agree_with_samples(seed):
    rng = random.Random(seed)
    n, large = 4 + seed % 4, 2 ** (16, 32, 60, 64)[seed // 2]
    ballots = [(rng.sample(range(n), n), count) for count in (large, large, large, 1, 2, 3)]
    cone = bv.Profile(ballots).outcome_cone()
    exact, sampled = cone.winner_shares(exact=True), cone.winner_shares(exact=False, samples=3000)
    assert all(abs(exact[c] - shares.share_value(sampled[c])) < 0.04 for c in exact)
    assert (3 * bv.Profile(ballots)).outcome_cone().winner_shares() == exact


@pytest.mark.parametrize("wrong", [Fraction(1, 10**9), Fraction(10**8), Fraction(-1, 2)])
def test_wrong_volumes_never_reach_the_user(paper, monkeypatch, wrong):
    monkeypatch.setattr(measure, "slice_volume", lambda *_: wrong)
    cone = paper.outcome_cone()
    for question in (cone.winner_shares, cone.ranking_shares, lambda: bv.place_shares(cone)):
        with pytest.raises(EngineError, match="sum to 1"):
            question()
    if not 0 < wrong <= 1:
        with pytest.raises(EngineError, match="outside 0 to 1"):
            cone.winner_region(2).share()


def test_a_region_survives_pickling(paper):
    assert pickle.loads(pickle.dumps(paper.outcome_cone().winner_region(4))).share() == Fraction(208, 1519)


@settings(max_examples=40)
@given(cones, st.none() | st.integers(1, 3), st.data())
def test_parts_of_rankings_add_up_from_whole_ones(cone, first, data):
    among = data.draw(st.none() | st.sets(st.sampled_from(cone.profile.candidates), min_size=1))
    expected = Counter()
    for face, share in cone.ranking_shares().items():
        part = bv.Face(filter(None, (block & (among or block) for block in face.blocks)))
        places = part.places()
        expected[bv.Face(block for block in part.blocks if not first or places[min(block)] <= first)] += share
    assert cone.ranking_shares(first=first, among=among) == expected
    for face, guess in cone.ranking_shares(first=first, among=among, exact=False, samples=1000).items():
        assert expected[face] > 0
        assert abs(expected[face] - shares.share_value(guess)) < 0.07
