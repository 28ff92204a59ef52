"""Wishes about smaller fields, conflicts and events. Scores are recomputed here from the ballots."""

import itertools
import json
import pickle
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import braidvote as bv
from braidvote.errors import EngineError, InputError
from braidvote.search.feasibility import Solver, Verdict
from braidvote.theory import ConflictError, Event, paradox
from braidvote.theory.paradoxes import conflicts
from braidvote.theory.paradoxes import paradox as paradoxes

ORDERS = list(itertools.permutations("ABC"))
LOSER = {"wishes": [("borda", "A > B > C")], "rule_alone": [("plurality", "B > A"), ("plurality", "C > A")]}


def scores(ballots, points, standing):
    totals = Counter()
    for ballot, count in ballots.items():
        totals.update({c: count * w for c, w in zip((c for c in ballot if c in standing), points)})
    return totals


def outcome(ballots, rule, standing):
    totals = scores(ballots, bv.Weights(rule, len(standing)), standing)
    return bv.BraidArrangement(list(totals)).face_containing(totals)


def cast(profile):
    assert all(type(count) is int and count > 0 for count in profile.ballots().values())
    return {ballot.ranking: count for ballot, count in profile.ballots().items()}


def fields(names):
    return [field for size in range(2, len(names) + 1) for field in itertools.combinations(names, size)]


def assert_proved(error, names):
    assert error.proofs
    for terms in error.proofs:
        assert min(term.multiplier for term in terms) > 0
        assert any(term.strict for term in terms)
        for ballot in itertools.permutations(names):
            tallies = [scores({ballot: 1}, term.weights, term.standing) for term in terms]
            assert sum(t.multiplier * (tally[t.upper] - tally[t.lower]) for t, tally in zip(terms, tallies)) == 0


@pytest.mark.parametrize(("names", "rule"), [("ABC", "veto"), ("ABCD", "dowdall"), ("ABCDE", "plurality")])
def test_every_set_of_candidates_can_have_any_ranking(names, rule):
    source = random.Random(1)
    wishes = [(rule, bv.Face(source.sample(field, len(field)))) for field in fields(names)]
    ballots = cast(paradox(rule_alone=wishes))
    assert [(rule, outcome(ballots, rule, face.labels)) for _, face in wishes] == wishes


@settings(max_examples=10)
@given(st.lists(st.permutations("ABCD").map(tuple), min_size=1, max_size=3), st.sampled_from(["borda", "veto"]))
def test_the_results_of_a_real_election_can_be_wished_for(known, rule):
    wishes = [(rule, outcome(Counter(known), rule, field)) for field in fields("ABCD")]
    found = paradox(rule_alone=wishes)
    assert [(rule, outcome(cast(found), rule, face.labels)) for _, face in wishes] == wishes
    assert (found.n_voters <= len(known), found.is_least) == (True, True)


@pytest.mark.parametrize("pairs", [("B > A", "B > C"), ("B = A", "C > B"), ("A > B", "C > A")])
@pytest.mark.parametrize("solver_alone", [False, True])
def test_the_fewest_voters_against_brute_force(pairs, solver_alone, monkeypatch):
    wishes = [("plurality", bv.Face.from_text(text)) for text in ("A > B = C", *pairs)]
    elections = (Counter(e) for k in itertools.count(1) for e in itertools.combinations_with_replacement(ORDERS, k))
    least = next(e for e in elections if all(outcome(e, rule, face.labels) == face for rule, face in wishes))
    if solver_alone:
        monkeypatch.setattr(paradoxes, "_WORK_FOR_FEWEST", 0)
        monkeypatch.setattr(paradoxes.small_profiles, "by_search", lambda *given: [3 * x for x in given[-1]])
    found = paradox(rule_alone=wishes, fewest=True)
    assert (found.n_voters, found.least) == (least.total(), "solver" if solver_alone else "proof")
    assert found.is_least != solver_alone


def test_the_solver_chooses_among_alternatives(monkeypatch):
    event = Event.spoiler("plurality") & Event.winner("plurality") & Event.condorcet_winner()
    proved = paradox(event, 3, fewest=True)
    monkeypatch.setattr(paradoxes, "_WORK_FOR_FEWEST", 0)
    monkeypatch.setattr(paradoxes.small_profiles, "by_search", lambda *given: [3 * x for x in given[-1]])
    solved = paradox(event, 3, fewest=True)
    assert (proved.least, solved.least, solved.n_voters) == ("proof", "solver", proved.n_voters)


def test_the_result_is_a_profile_that_says_what_is_proved():
    wishes = {"plurality": "A > B > C", "borda": "C > B > A"}
    assert (paradox(wishes).is_least, paradox(wishes).least) == (False, None)
    found = pickle.loads(pickle.dumps(paradox(wishes, fewest=True)))
    assert (found.is_least, found.at_least, found) == (True, 9, bv.Profile(found.ballots()))


def test_rankings_in_each_form():
    assert str(paradox([("borda", [("A", "B"), "C"])], ["A", "B", "C"]).outcome("borda")) == "A = B > C"
    assert paradox([("borda", [(1, 2), (0, 5)])]).outcome("borda").ranking == ((1, 2), (0, 5))
    assert paradox([("borda", "2 > 1"), Event.beats(1, 3)]).candidates == (1, 2, 3)
    assert paradox({"borda": "A"}).n_voters == 1


def test_bordas_winner_does_not_lose_every_head_to_head():
    with pytest.raises(ConflictError, match="these 3 wishes") as caught:
        paradox([("veto", "B > C"), *LOSER["wishes"]], rule_alone=[("borda", "B > C"), *LOSER["rule_alone"]])
    error = pickle.loads(pickle.dumps(caught.value))
    assert [str(wish).partition(" under")[0] for wish in error.wishes] == ["A > B > C", "B > A", "C > A"]
    assert error.is_smallest
    assert_proved(error, "ABC")


def test_a_conflict_on_the_whole_field():
    with pytest.raises(ConflictError, match=r"stay on the ballots.*`rule_alone`") as caught:
        paradox([("plurality", "A > B > C"), ("5,1", "A > C"), ("veto", "A > C > B"), ("borda", "B > A")])
    assert [str(wish).split()[-1] for wish in caught.value.wishes] == ["plurality", "veto", "borda"]
    assert_proved(caught.value, "ABC")


def test_a_conflict_among_alternatives_has_a_proof_for_each_case():
    last = Event.ranking("borda", "B > A") & Event.ranking("borda", "C > A")
    either = Event.condorcet_winner("A") | Event.winner("borda", "A")
    with pytest.raises(ConflictError) as caught:
        paradox(last & either & Event.beats("B", "C"))
    assert (len(caught.value.wishes), len(caught.value.proofs)) == (3, 2)
    assert_proved(caught.value, "ABC")


@given(st.lists(st.sets(st.integers(0, 7), min_size=1), min_size=1, max_size=5))
def test_the_conflict_that_is_named_is_a_smallest_one(clashes):
    chosen, is_smallest = conflicts.smallest_conflict(8, lambda some: any(clash <= set(some) for clash in clashes))
    assert (set(chosen) in clashes, len(chosen), is_smallest) == (True, min(map(len, clashes)), True)


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(conflicts, "SECONDS", -1)
    with pytest.raises(ConflictError, match="a smaller set of the wishes may conflict") as caught:
        paradox(**LOSER)
    assert not caught.value.is_smallest


def test_false_multipliers_are_caught(monkeypatch):
    def lie(constraints):
        return Verdict(None, dict.fromkeys(constraints, 1)) if constraints else Verdict((1,), {})

    monkeypatch.setattr(Solver, "decide", lambda _, constraints: lie(list(constraints)))
    with pytest.raises(EngineError, match="exact check"):
        paradox({"borda": "A > B > C"})


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: paradox(), "no wishes"),
        (lambda: paradox(Event.condorcet_winner()), "name no candidates"),
        (lambda: paradox({"1,1": "A > B"}), "the same points"),
        (lambda: paradox({"1,2": "A > B"}), "in the wish .*1,2.*must not increase"),
        (lambda: paradox({"borda": "A > Z"}, ["A", "B"]), "in the wish 'A > Z under borda'"),
        (lambda: paradox(rule_alone={"borda": "1 > 2"}, candidates=7), "up to 6 candidates, not 7"),
        (lambda: paradox(rule_alone={"borda": "1 > 2"}, candidates=6, fewest=True), "up to 5 candidates"),
        (lambda: paradox(Event.spoiler("borda"), 30), "up to 6 candidates, not 30"),
        (lambda: paradox(rule_alone=[Event.beats(1, 2)]), "expected pairs"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(InputError, match=message):
        ask()


def test_the_command(cli, tmp_path):
    path, pairs = tmp_path / "made.soc", ["--rule-alone", "borda", "B > A", "--rule-alone", "borda", "C > A"]
    status, out, _ = cli("paradox", "--rule", "plurality", "A > B = C", *pairs, "--fewest", "--json", "-o", path)
    assert (status, json.loads(out)["least"], json.loads(out)["voters"]) == (0, "proof", 7)
    assert str(outcome(cast(bv.read(path)), "borda", "AC")) == "C > A"
    status, _, err = cli("paradox", "--rule", "borda", "A > B > C", *pairs)
    assert (status, "B > A" in err, "C > A" in err, "stay on the ballots" in err) == (2, True, True, False)
    assert "use --rule-alone" in cli("paradox", "--rule", "borda", "A > B > C", "--rule", "borda", "B > A")[2]
    assert "at least one wish" in cli("paradox")[2]
