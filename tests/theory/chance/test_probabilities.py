import functools
import itertools
import math
import pickle
import re
from collections import Counter
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import families, profiles

import braidvote as bv
from braidvote.errors import InputError
from braidvote.theory.chance.cells import cells_of
from braidvote.theory.chance.distribution import outcome_distribution
from braidvote.theory.chance.events import Event
from braidvote.theory.chance.probabilities import measures, probability, quasi_polynomial

ORDERS = list(itertools.permutations((1, 2, 3)))
EXISTS = Event.condorcet_winner()
ALL, STRICT = bv.RuleFamily(), bv.RuleFamily.strict()
V = sympy.Symbol("V")


@functools.cache
def elections(voters):
    return list(itertools.combinations_with_replacement(ORDERS, voters))


def lead(ballots, rule, a, b):
    if rule is None:
        return sum(1 if ballot.index(a) < ballot.index(b) else -1 for ballot in ballots)
    return sum(rule[ballot.index(a)] - rule[ballot.index(b)] for ballot in ballots)


def wins(ballots, rules, candidate=None):
    hopefuls = [candidate] if candidate else (1, 2, 3)
    return any(all(lead(ballots, rule, a, b) > 0 for rule in rules for b in {1, 2, 3} - {a}) for a in hopefuls)


def ranks(ballots, rules, face):
    place = face.places()
    leads = ((lead(ballots, rule, a, b), place[b] - place[a]) for rule in rules for a in place for b in place)
    return all((found > 0) == (wanted > 0) for found, wanted in leads)


# With up to 5 voters, the rules 100,1,0 and 100,99,0 are closer to the ends than any change of ranking.
RULES = [(rule, [rule]) for rule in [(1, 0, 0), (2, 1, 0), (1, 1, 0), (7, 4, 0), (1, 1, 1)]] + [
    (ALL, [(1, 0, 0), (1, 1, 0)]),
    (STRICT, [(100, 1, 0), (100, 99, 0)]),
    (bv.RuleFamily.convex() & STRICT, [(100, 1, 0), (2, 1, 0)]),
]
FACES = [*bv.BraidArrangement(3).faces(), bv.Face([2, 3]), bv.Face([{1, 3}])]


@st.composite
def simple_events(draw):
    """An event, with the same question in plain arithmetic."""
    (rules, tried), who = draw(st.sampled_from(RULES)), draw(st.sampled_from([None, 1, 2, 3]))
    face, (a, b, _) = draw(st.sampled_from(FACES)), draw(st.sampled_from(ORDERS))
    choices = [
        (Event.winner(rules, who), lambda e: wins(e, tried, who)),
        (Event.ranking(rules, face), lambda e: ranks(e, tried, face)),
        (Event.beats(a, b), lambda e: lead(e, None, a, b) > 0),
        (Event.condorcet_winner(who), lambda e: wins(e, [None], who)),
        (Event.condorcet_winner(who, elected_by=rules), lambda e: wins(e, [None, *tried], who)),
        (Event.ranking("borda", [a, b], alone=True), lambda e: lead(e, None, a, b) > 0),
    ]
    return draw(st.sampled_from(choices))


@st.composite
def events(draw):
    (first, f), (second, g) = draw(simple_events()), draw(simple_events())
    choices = [
        (first, f),
        (first & second, lambda e: f(e) and g(e)),
        (first | second, lambda e: f(e) or g(e)),
        (first & ~second, lambda e: f(e) and not g(e)),
    ]
    return draw(st.sampled_from(choices))


@settings(max_examples=40)
@given(events(), st.integers(1, 5))
def test_any_event_has_the_probability_that_brute_force_gives(pair, voters):
    event, plainly = pair
    count = sum(map(plainly, elections(voters)))
    assert probability(event, 3, voters) == Fraction(count, len(elections(voters)))
    assert measures([cells_of([event], [1, 2, 3], ties=True)], 3, voters) == [count]  # The way for many voters.


@given(events(), st.lists(st.sampled_from(ORDERS), min_size=1, max_size=5))
def test_an_event_holds_when_plain_arithmetic_says_so(pair, ballots):
    event, plainly = pair
    assert pickle.loads(pickle.dumps(event)).holds(bv.Profile(ballots)) == plainly(ballots)


@settings(max_examples=30)
@given(profiles(), families(), st.sampled_from(["average", "low", "zero"]))
def test_winning_under_a_family_is_what_the_cone_says(profile, family, unranked):
    profile = profile.with_conventions(unranked_points=unranked)
    tops = {face.blocks[0] for face in profile.outcome_cone(family).faces()}
    assert Event.winner(family).holds(profile) == (len(tops) == 1 and len(min(tops)) == 1)


@settings(max_examples=8)
@given(simple_events())
def test_the_quasi_polynomial_has_the_counts_and_tends_to_the_volume(pair):
    event, plainly = pair
    if "7, 4" in str(event):  # Its period is in the thousands.
        event, plainly = Event.ranking("borda", "1 = 2 > 3"), lambda e: ranks(e, [(2, 1, 0)], bv.Face([{1, 2}, 3]))
    counts = quasi_polynomial(event, 3)
    assert counts.subs(V, 5) == sum(map(plainly, elections(5)))
    for case in [branch.expr for branch in counts.args] if counts.is_Piecewise else [counts]:
        assert case.coeff(V, 5) * 120 == probability(event, 3)


@pytest.mark.parametrize(("rule", "limit"), [("plurality", "119/135"), ("borda", "41/45"), ("veto", "17/27")])
def test_condorcet_efficiency(rule, limit):
    elected = Event.condorcet_winner(elected_by=rule)
    assert probability(elected, 3, given=EXISTS) == Fraction(limit)
    assert probability(Event.winner(rule, "A"), ["A", "B", "C"], given=Event.condorcet_winner("A")) == Fraction(limit)
    formula, tried = probability(elected, 3, V, given=EXISTS), [None, bv.Weights(rule, 3)]
    part, whole = (sum(wins(e, rules) for e in elections(6)) for rules in (tried, [None]))
    assert formula.subs(V, 6) == probability(elected, 3, 6, given=EXISTS) == Fraction(part, whole)


def test_known_values():
    assert probability(Event.winner(ALL), 3) == probability(Event.winner(STRICT), 3) == Fraction(113, 216)
    assert probability(EXISTS, 4) == Fraction(1717, 2048)
    assert probability(Event.ranking("borda", "1 = 2"), 4) == 0
    odd = 10**40 + 1
    assert probability(EXISTS, 3, odd) == Fraction(15 * (odd + 3) ** 2, 16 * (odd + 2) * (odd + 4))


def test_a_formula_is_undefined_where_the_condition_never_holds():
    tie = ~Event.beats(1, 2) & ~Event.beats(2, 1)
    formula = probability(Event.beats(1, 3), 3, V, given=tie)
    assert formula.subs(V, 3) is sympy.nan
    assert formula.subs(V, 4) == probability(Event.beats(1, 3), 3, 4, given=tie)


def test_a_long_union_of_exclusive_events():
    each = [Event.ranking("plurality", face) for face in bv.BraidArrangement(3).faces()]
    assert probability(functools.reduce(Event.__or__, each), 3, 1000) == 1


@pytest.mark.parametrize(
    ("family", "voters"), [(ALL, 6), (bv.RuleFamily.convex() & STRICT, 9), (bv.RuleFamily.top(1), 2)]
)
def test_the_number_of_rankings_is_distributed_as_enumeration_finds(family, voters):
    sizes = Counter(bv.Profile(e).outcome_cone(family).n_generic_faces(jobs=1) for e in elections(voters))
    expected = {k: Fraction(count, math.comb(voters + 5, 5)) for k, count in sizes.items()}
    assert outcome_distribution(3, voters, family=family) == expected


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: probability(EXISTS, 5), "experiment"),
        (lambda: probability(EXISTS, 10**9), "experiment"),
        (lambda: probability(EXISTS, 4, 13), "experiment"),
        (lambda: quasi_polynomial(EXISTS, 4), "experiment"),
        (lambda: probability(Event.condorcet_winner(elected_by=ALL), 4), "too many comparisons"),
        (lambda: probability(Event.condorcet_winner(elected_by=[1, 1 / 7]), 3, 99), "too many digits"),
        (lambda: quasi_polynomial(Event.condorcet_winner(elected_by="formula1"), 3), "give a number of voters"),
        (lambda: outcome_distribution(4), "experiment"),
        (lambda: outcome_distribution(3, 10**6), "experiment"),
        (lambda: probability(EXISTS, 3, given=Event.ranking("borda", "1 = 2")), "no chance that 1 = 2 under borda"),
        (lambda: probability(EXISTS, 3, 1, given=~EXISTS), "in no election of 1 voter"),
        (lambda: probability(EXISTS, 3, V, given=Event.beats(1, 2) & Event.beats(2, 1)), "in no election is"),
        (lambda: probability(Event.beats("A", "B"), 3), "unknown candidate 'A'"),
        (lambda: probability(Event.beats(1, "1"), 3), "two candidates"),
        (lambda: probability("same-winner", 3), "expected an event"),
        (lambda: probability(EXISTS, 3, 0), "at least 1"),
        (lambda: EXISTS and Event.beats(1, 2), "combine events with &"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(InputError, match=re.escape(message)):
        ask()
