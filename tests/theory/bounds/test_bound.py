import dataclasses
import itertools
import json
import math

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import families, profiles

import braidvote as bv
from braidvote import theory
from braidvote.exact import dot
from braidvote.outcomes import bounds
from braidvote.theory.bounds import census, trials, verification


@given(profiles(2))
def test_theorem_3_9(profile):
    h, n = theory.separating_vector(profile), profile.n_candidates
    assert (sum(h), any(h)) == (0, True)
    assert all(dot(h, t) >= 0 for t in profile.outcome_cone().vertices())
    excluded = set(theory.excluded_chambers(profile))
    assert len(excluded) == math.factorial(n - 1)
    for chamber in excluded:
        assert bv.Certificate(profile, bv.RuleFamily(), chamber, obstruction=tuple(-x for x in h)).verify()


@given(profiles(2, 5), st.sampled_from(["average", "low", "high"]))
def test_every_profile_misses_its_excluded_faces(profile, tied_points):
    profile = profile.with_conventions(tied_points=tied_points)
    n, excluded = profile.n_candidates, list(theory.excluded_faces(profile))
    all_faces = [1, 1, 3, 13, 75, 541]
    assert len(set(excluded)) == len(excluded) == 2 * all_faces[n - 1] == all_faces[n] - theory.face_bound(n)
    assert set(excluded).isdisjoint(profile.outcome_cone().faces())
    assert set(excluded) >= set(theory.excluded_chambers(profile))
    assert all(sorted(face.labels) == sorted(profile.candidates) for face in excluded)


def test_what_is_excluded_is_listed_lazily():
    profile = theory.extremal_profile(30)
    assert next(theory.excluded_chambers(profile)).ranking[-1] == 1
    assert 1 in next(theory.excluded_faces(profile)).blocks[-1]


def test_with_a_place_for_the_unranked_the_bound_is_n_factorial():
    profile = bv.Profile({"A": 2, "B > A": 0, "B > C > A": 1}, unranked_points="zero")
    medals = bv.Profile.from_position_matrix([[1, 0], [0, 2]], partial=True)
    assert medals.outcome_cone().n_chambers() == 2 == bounds.family_bound(bv.RuleFamily(), 2, medals.n_places)
    questions = ["separating_vector", "excluded_chambers", "excluded_faces", "reaches_bound", "failing_split"]
    for name, given_profile in itertools.product(questions, (profile, medals)):
        with pytest.raises(bv.BraidvoteError, match="holds for rules of at most"):
            getattr(theory, name)(given_profile)


@given(st.lists(st.lists(st.integers(0, 9), min_size=3, max_size=3), min_size=4, max_size=5))
@settings(max_examples=20)
def test_a_partial_tally_with_fewer_places_than_candidates_is_covered(rows):
    profile = bv.Profile.from_position_matrix(rows, partial=True)
    cone = profile.outcome_cone()
    assert set(theory.excluded_faces(profile)).isdisjoint(cone.faces())
    assert cone.n_generic_faces() <= bounds.family_bound(cone.family, len(rows), profile.n_places)
    assert theory.reaches_bound(profile) == (cone.n_chambers() == theory.chamber_bound(len(rows)))


@given(profiles(1, 6), families(), st.sampled_from(["average", "zero"]))
def test_no_profile_exceeds_the_bound_of_its_family(profile, family, unranked_points):
    profile = profile.with_conventions(unranked_points=unranked_points)
    cone = profile.outcome_cone(family)
    assert cone.n_generic_faces() <= bounds.family_bound(cone.family, profile.n_candidates, profile.n_places)


@pytest.mark.parametrize(("n", "k"), [(1, 1), (2, 1), (5, 2), (7, 4), (7, 6), (7, 9), (20, 3), (400, 300)])
def test_a_familys_bound_is_a_sum_of_stirling_numbers(n, k):
    coefficients = sympy.Poly(sympy.rf(sympy.Poly(sympy.Symbol("x")), n)).all_coeffs()
    assert theory.chamber_bound(n, bv.RuleFamily.top(k)) == sum(coefficients[: max(1, min(k, n - 1))])


def test_a_familys_bound_follows_its_dimension():
    line = bv.RuleFamily.hull(["plurality", "borda", "7,3,2,1,0"])
    cut = bv.RuleFamily.where("w2 >= w1", "w3 <= w4")
    assert theory.chamber_bound(5, line) == theory.chamber_bound(5, cut) == 11
    assert theory.chamber_bound(5, bv.RuleFamily.convex() & bv.RuleFamily.top(3)) == 46
    assert theory.chamber_bound(5, bv.RuleFamily.concave()) == 96


@pytest.mark.parametrize(("n", "k"), [(n, k) for n in range(2, 8) for k in range(1, n + 1)] + [(12, 3), (40, 2)])
def test_the_bound_of_the_top_k_is_reached(n, k):
    profile, family = theory.extremal_profile(n, top=k), bv.RuleFamily.top(k)
    assert all(type(count) is int and count > 0 for count in profile.ballots().values())
    assert profile.outcome_cone(family).n_chambers(jobs=1) == theory.chamber_bound(n, family)


@pytest.mark.parametrize("n", [4, 5, 6])
@pytest.mark.parametrize("family", [bv.RuleFamily.convex(), bv.RuleFamily.concave()])
def test_a_family_of_full_dimension_reaches_saaris_bound(n, family):
    wanted = [[n * x - sum(t) for x in t] for t in theory.extremal_profile(n).outcome_cone().vertices()]
    profile = theory.whole_profile(theory.Solutions(family.generators(n), wanted).profile())
    assert profile.outcome_cone(family).n_chambers(jobs=1) == math.factorial(n) - math.factorial(n - 1)


def test_the_top_k_on_the_command_line(cli, tmp_path):
    assert "101 strict rankings" in " ".join(cli("extremal", 6, "--top", 3, "-o", tmp_path / "top.soc")[1].split())
    assert json.loads(cli("count", tmp_path / "top.soc", "--top", 3, "--json")[1])["chambers"] == 101
    report = json.loads(cli("verify", 6, "--top", 3, "--voters", 2, "--json")[1])
    assert (report["holds"], report["bound"], report["extremal_chambers"], report["top"]) == (True, 101, 101, 3)
    assert "over 1,000 digits" in cli("extremal", 100, "--top", 50)[2]


@pytest.mark.parametrize(("n", "faces"), [(2, 1), (3, 7), (5, 391), (7, 37_927)])
def test_the_bound_holds(n, faces):
    report = theory.verify_bound(n, trials=8)
    assert report.holds
    assert report.extremal_chambers == report.by_flats == math.factorial(n) - math.factorial(n - 1)
    assert report.faces == report.faces_formula == faces


def test_some_trial_profiles_reach_the_bound_and_some_just_miss_it():
    counts = {profile.outcome_cone().n_chambers() for profile in itertools.islice(trials.trial_profiles(4, 0), 100)}
    assert 18 in counts
    assert counts & {15, 16, 17}


@pytest.mark.parametrize(
    "call",
    [
        lambda: theory.relabel(3, {}),
        lambda: theory.profile_parts(3),
        lambda: theory.whole_profile(3),
        lambda: theory.random_search(3, 4),
        lambda: theory.failing_split(3),
        lambda: theory.chamber_bound(3, "convex"),
        lambda: theory.outcome_distribution(3, family="convex"),
        lambda: theory.experiment(3, 5, 10, family="convex"),
        lambda: theory.random_profile(3, 5, culture=[]),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(call):
    with pytest.raises(bv.BraidvoteError, match=r"(found|not) (3|'convex'|\[\])"):
        call()


@pytest.mark.parametrize(("n", "voters"), [(3, 5), (4, 3)])
def test_the_census_holds_each_tally_once(n, voters):
    orders = list(itertools.permutations(range(n)))
    electorates = (c for size in range(1, voters + 1) for c in itertools.combinations_with_replacement(orders, size))
    expected = {tuple(sorted(bv.Profile([(b, 1) for b in ballots]).positions)) for ballots in electorates}
    assert sorted(census.tallies(n, voters)) == sorted(expected)
    assert sum(theory.verify_bound(n, voters=voters, trials=0).census.values()) == len(expected)


def test_a_census_that_is_too_large_is_refused():
    with pytest.raises(bv.BraidvoteError, match="too many tallies"):
        theory.verify_bound(12, voters=2)


def meets_no_bound(family, n):
    return -1


def wrong_split(profile):
    return theory.failing_split(profile) and (frozenset({1}), frozenset({2, 3}))


def wrong_certificate(n, nine_voters=False):
    good = theory.sharpness_certificate(n, nine_voters=nine_voters)
    return dataclasses.replace(good, weights={}) if nine_voters else good


def eighteen_voters(n, nine_voters=False):
    good = theory.sharpness_certificate(n, nine_voters=nine_voters)
    return dataclasses.replace(good, profile=2 * good.profile)


FAULTS = [
    ("4", verification, "extremal_profile", lambda n, **_: theory.random_profile(n, 9), "meets 18 chambers"),
    ("4", verification, "count_by_flats", lambda *_: 0, "flats"),
    ("4", trials, "count_by_flats", lambda *_: 0, "flats"),
    ("4", trials, "family_bound", meets_no_bound, "chambers, which is within the bound"),
    ("4", trials, "excluded_chambers", lambda _: bv.BraidArrangement(4).chambers(), "misses its excluded chamber"),
    ("5", trials, "why_count_is_impossible", lambda n, count: count == 1 and "so", "no profile meets 1 chamber"),
    ("4 --trials 9", trials, "_has_low_rank", lambda _: True, "of low rank meets"),
    ("4", verification, "face_bound", lambda n: 50, "meets 50 faces"),
    ("4", trials, "face_bound", lambda n: 2, "faces, which is within the bound"),
    ("4", trials, "excluded_faces", lambda _: [bv.Face([{1, 2, 3, 4}])], "misses its excluded face"),
    ("6", trials, "excluder", lambda p: lambda _: p.outcome("borda"), "misses its excluded face"),
    ("4", verification, "reaches_bound", lambda _: False, "test by splits"),
    ("4", trials, "failing_split", lambda _: None, "has a failing split just if"),
    ("3 --trials 24", trials, "failing_split", wrong_split, "no strict rule gives"),
    ("4", verification, "extremal_profile", lambda n, **_: theory.extremal_profile(n), "separating vector"),
    ("6 --trials 0", verification, "nine_voter_profile", lambda n: theory.random_profile(n, 9), "those nine"),
    ("15", verification, "sharpness_certificate", wrong_certificate, "nine voters"),
    ("15", verification, "sharpness_certificate", eighteen_voters, "nine voters"),
    ("5 --top 2", verification, "extremal_profile", lambda n, top: theory.random_profile(n, 9), "meets 11 chambers"),
    ("5 --top 2", trials, "family_bound", meets_no_bound, "generic faces, which is within the bound"),
]


@pytest.mark.parametrize(("words", "module", "name", "fault", "claim"), FAULTS)
def test_verify_can_fail(cli, monkeypatch, words, module, name, fault, claim):
    monkeypatch.setattr(module, name, fault)
    command = ["verify", "--trials", 4, "--jobs", 1, *words.split()]
    status, out, _ = cli(*command, "--json")
    report = json.loads(out)
    assert (status, report["holds"]) == (1, False)
    assert any(claim in check["claim"] and check["counterexample"] for check in report["checks"] if not check["holds"])
    assert "FALSE" in cli(*command)[1]


def test_verify_notices_a_miscount_that_lands_in_a_gap(monkeypatch):
    monkeypatch.setattr(type(theory.extremal_profile(5).outcome_cone()), "n_chambers", lambda *_, **__: 93)
    failure = trials.examine(theory.extremal_profile(5), seed=0).failure
    assert "no profile meets 93 chambers, since that is 3 short" in failure.claim


@pytest.mark.parametrize("words", ["9 --top 3 --certificate", "9 --top 3 --faces", "40 --top 9", "21 --no-certificate"])
def test_verify_refuses_what_it_cannot_do(cli, words):
    status, out, err = cli("verify", *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)


def test_both_certificates_hold_for_100_candidates():
    report = theory.verify_bound(100)
    assert (report.method, report.holds, report.by_flats, len(report.checks)) == ("certificate", True, None, 2)


@pytest.mark.parametrize("nine_voters", [False, True])
def test_a_damaged_certificate_fails(nine_voters):
    good = theory.sharpness_certificate(7, nine_voters=nine_voters)
    assert good.verify()
    assert not dataclasses.replace(good, weights={}).verify()
    assert not dataclasses.replace(good, profile=good.profile + bv.Profile({tuple(range(1, 8)): 1})).verify()
    for b, other in itertools.permutations(good.weights, 2):
        assert not dataclasses.replace(good, weights=good.weights | {b: good.weights[other]}).verify()
