"""Events on a smaller field, and counts of few voters, against arithmetic on each list of ballots."""

import functools
import itertools
import pickle
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import profiles

import braidvote as bv
from braidvote.errors import InputError
from braidvote.theory import Event, outcome_distribution, probability
from braidvote.theory.chance import few_voters, probabilities
from braidvote.theory.chance.statements import statement_of

FOUR = (1, 2, 3, 4)
POINTS = {
    "plurality": lambda size: [1, 0, 0, 0],
    "borda": lambda size: range(size - 1, -1, -1),
    "veto": lambda size: [1] * (size - 1) + [0],
    "approval:3": lambda size: [1, 1, 1, 0],
    "7,4,3": lambda size: [7, 4, 3, 0],
    f"{2**70},1": lambda size: [2**70, 1, 0, 0],
}


@functools.cache
def elections(n, voters):
    return list(itertools.combinations_with_replacement(itertools.permutations(range(1, n + 1)), voters))


def first(ballots, rule, gone=()):
    scores = Counter()
    for ballot in ballots:
        standing = [c for c in ballot if c not in gone]
        scores.update(dict(zip(standing, POINTS[rule](len(standing)))))
    return {c for c, score in scores.items() if score == max(scores.values())}


def spoilers(ballots, rule):
    winners = first(ballots, rule)
    return {c for c in set(ballots[0]) - winners if first(ballots, rule, [c]) != winners}


def share(n, voters, is_true):
    return Fraction(sum(bool(is_true(ballots)) for ballots in elections(n, voters)), len(elections(n, voters)))


@pytest.mark.parametrize(("rule", "voters"), [("borda", 3), *((rule, 2) for rule in POINTS), ("veto", 1)])
def test_the_chance_of_a_spoiler_among_four(rule, voters):
    assert probability(Event.spoiler(rule), 4, voters) == share(4, voters, lambda e: spoilers(e, rule))


def test_the_chance_of_a_spoiler_with_a_condition():
    wins, wins_later = Event.winner("7,4,3", 1), Event.winner("7,4,3", 2).without([3])
    both = share(4, 3, lambda e: first(e, "7,4,3") == {1} and first(e, "7,4,3", [3]) == {2})
    assert probability(wins_later, 4, 3, given=wins) == both / share(4, 3, lambda e: first(e, "7,4,3") == {1}) > 0


@pytest.mark.parametrize(("rule", "efficiency"), [("plurality", "119/135"), ("borda", "41/45"), ("veto", "17/27")])
def test_among_three_there_is_a_spoiler_unless_the_condorcet_winner_wins(rule, efficiency):
    assert probability(Event.spoiler(rule), 3) == 1 - Fraction(15, 16) * Fraction(efficiency)


def test_both_ways_of_counting_agree(monkeypatch):
    tried = probability(Event.spoiler("borda"), 3, 20)
    monkeypatch.setattr(probabilities, "_FEW_VOTERS", 0)
    assert probability(Event.spoiler("borda"), 3, 20) == tried


@settings(max_examples=40)
@given(st.lists(st.permutations(FOUR), min_size=1, max_size=6), st.sampled_from(list(POINTS)), st.permutations(FOUR))
def test_events_on_a_smaller_field_hold_when_arithmetic_says_so(ballots, rule, order):
    profile, (a, b, c, _) = bv.Profile([(ballot, 1) for ballot in ballots]), order
    assert {gone for gone in FOUR if Event.spoiler(rule, gone).holds(profile)} == spoilers(ballots, rule)
    assert set(bv.spoilers(profile, rule).spoilers) == spoilers(ballots, rule)
    for event in (Event.winner(rule, a).without([b, c]), Event.winner(rule, a).without([b]).without([c])):
        assert pickle.loads(pickle.dumps(event)).holds(profile) == (first(ballots, rule, [b, c]) == {a})


@settings(max_examples=30)
@given(profiles(2, 4))
def test_a_family_is_made_anew_for_the_smaller_field(profile):
    event = Event.winner(bv.RuleFamily.convex())
    assert event.without([1]).holds(profile) == event.holds(profile.without([1]))


@pytest.mark.parametrize("voters", [1, 2, 3, 4, 5])
def test_the_election_that_is_found_is_one_that_counts(voters):
    for ballots in elections(3, voters)[::17]:
        wish = Event.ranking("7,4", bv.Profile([(ballot, 1) for ballot in ballots]).outcome("7,4"))
        counts = few_voters.first_election(statement_of(wish, [1, 2, 3]), 3, voters)
        assert (sum(counts), wish.holds(bv.Profile.from_vector(counts))) == (voters, True)


def test_the_number_of_rankings_among_four():
    sizes = Counter(bv.Profile([(b, 1) for b in e]).outcome_cone().n_generic_faces(jobs=1) for e in elections(4, 2))
    assert outcome_distribution(4, 2) == {k: Fraction(count, 300) for k, count in sizes.items()}


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: probability(Event.winner("borda", 1).without([1]), 3), "unknown candidate 1"),
        (lambda: probability(Event.winner("borda").without([7]), 3), "unknown candidate 7"),
        (lambda: probability(Event.winner("borda").without([1, 2, 3]), 3), "at least one candidate"),
        (lambda: Event.winner("borda").without("AB"), "expected"),
        (lambda: Event.spoiler(bv.RuleFamily()), "one rule"),
        (lambda: Event.spoiler("borda").holds(bv.Profile.from_position_matrix([[1, 0], [0, 1]])), "who moves up"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(InputError, match=message):
        ask()
