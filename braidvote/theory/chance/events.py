"""Events: statements about an election, in voting terms.

An event is a recipe that combines comparisons of two candidates by arithmetic, with 1 for true and 0 for false. A
`Judge` makes the comparisons. One judge looks at a profile, and another answers for all elections at once.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from braidvote.braid.face import Face, as_face
from braidvote.braid.labels import Label, find_label
from braidvote.electorate.head_to_head import head_to_head_rows
from braidvote.errors import InputError
from braidvote.exact import Rational, shorten
from braidvote.text import printable
from braidvote.theory.arguments import checked_profile
from braidvote.voting.families import RuleFamily, family_for, required_supports
from braidvote.voting.profile import Profile, votes_of
from braidvote.voting.weights import Weights, is_rule_name

Truth = Any
"""The number 0 or 1, or an indicator function, which adds and multiplies as they do."""

Rules = RuleFamily | Weights | str


class Judge(Protocol):
    profile: Profile
    """It names the candidates, and says how a rule is read."""

    def above(self, rule: Weights | None, a: int, b: int, *, strictly: bool) -> Truth:
        """Whether a is ahead of b under a rule, or without one, head to head."""


class Event:
    """Something that is true of some elections. Make one with a class method, and combine them with & | ~.

    Wherever `rules` is asked for, give one rule, by name or as numbers, or a RuleFamily to mean each of its rules.

    >>> Event.winner("plurality", "A") & ~Event.beats("A", "B")
    Event that A wins alone under plurality and not (A beats B head to head)
    """

    def __init__(self, _text: str, _recipe: Callable[..., Truth], *_arguments: Any) -> None:
        self._text, self._recipe = _text, functools.partial(_recipe, *_arguments)

    @classmethod
    def winner(cls, rules: Any, candidate: Label | None = None) -> Event:
        """The candidate wins alone. With no candidate, somebody does: the same one under all the rules.

        >>> Event.winner(bv.RuleFamily())
        Event that one candidate wins alone under all positional rules
        """
        rules = _read(rules)
        who = "one candidate" if candidate is None else printable(candidate)
        return cls(f"{who} wins alone under {_describe(rules)}", _winner, [rules], candidate)

    @classmethod
    def ranking(cls, rules: Any, ranking: Any) -> Event:
        """The scores give this ranking, with just its ties. Candidates whom it leaves out may finish anywhere.

        >>> Event.ranking([2, 1, 0], "A > B = C")
        Event that A > B = C under the weights 2, 1, 0
        """
        rules = _read(rules)
        if not isinstance(ranking, (str, Face)):
            ranking = Face(ranking)
        return cls(f"{printable(ranking)} under {_describe(rules)}", _ranking, rules, ranking)

    @classmethod
    def beats(cls, candidate: Label, rival: Label) -> Event:
        """More voters put the candidate above the rival than below.

        >>> Event.beats(1, 2)
        Event that 1 beats 2 head to head
        """
        return cls(f"{printable(candidate)} beats {printable(rival)} head to head", _beats, candidate, rival)

    @classmethod
    def condorcet_winner(cls, candidate: Label | None = None, *, elected_by: Any = None) -> Event:
        """The candidate, or with none somebody, beats all others head to head, and wins alone under `elected_by`.

        >>> Event.condorcet_winner(elected_by="borda")
        Event that a Condorcet winner wins alone under borda
        """
        name = None if candidate is None else printable(candidate)
        if elected_by is None:
            text = "there is a Condorcet winner" if name is None else f"{name} is the Condorcet winner"
            return cls(text, _winner, [None], candidate)
        rules = _read(elected_by)
        who = "a Condorcet winner" if name is None else f"{name} is the Condorcet winner and"
        return cls(f"{who} wins alone under {_describe(rules)}", _winner, [None, rules], candidate)

    def holds(self, profile: Profile) -> bool:
        """Whether it is true of one election, with any number of candidates.

        >>> Event.condorcet_winner(3).holds(paper), Event.winner("borda", 3).holds(paper)
        (True, True)
        """
        return bool(truth(self, _OneElection(checked_profile(profile))))

    def __and__(self, other: Event) -> Event:
        return Event(f"{self} and {other}", _both, self, other) if isinstance(other, Event) else NotImplemented

    def __or__(self, other: Event) -> Event:
        return Event(f"(({self}) or ({other}))", _either, self, other) if isinstance(other, Event) else NotImplemented

    def __invert__(self) -> Event:
        return Event(f"not ({self})", _not, self)

    def __bool__(self) -> bool:
        # Python's `and` would silently drop one of two events.
        raise InputError("an event is neither true nor false: combine events with &, | and ~, or ask if one holds")

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Event that {self}"


def checked(event: object) -> Event:
    if not isinstance(event, Event):
        raise InputError(f"expected an event such as Event.condorcet_winner(), found {shorten(event)}")
    return event


def truth(event: Event, judge: Judge) -> Truth:
    return checked(event)._recipe(judge)


class _OneElection:
    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self._scores = functools.cache(votes_of(profile).scores)

    @functools.cached_property
    def _margins(self) -> list[list[Rational]]:
        return head_to_head_rows(self.profile)

    def above(self, rule: Weights | None, a: int, b: int, *, strictly: bool) -> bool:
        lead = self._margins[a][b] if rule is None else self._scores(rule)[a] - self._scores(rule)[b]
        return lead > 0 if strictly else lead >= 0


class _Contest:
    """Comparisons that hold under one rule, under each rule of a family, or with None, head to head."""

    def __init__(self, rules: Rules | None, judge: Judge) -> None:
        self._judge, profile = judge, judge.profile
        self._generators: Sequence[Weights | None]
        self._supports: Sequence[Iterable[int]] = [[0]]
        if isinstance(rules, RuleFamily):
            family = family_for(profile, rules)
            self._generators = family.generators(profile.n_places)
            self._supports = required_supports(family, profile.n_places)
        else:
            self._generators = [None if rules is None else profile.weights(rules)]

    def ahead(self, a: int, b: int) -> Truth:
        """Never behind, and ahead on a whole support: each rule of the family uses some generator of that."""
        leads = [self._judge.above(rule, a, b, strictly=True) for rule in self._generators]
        return self._not_behind(a, b) * _any(_all(leads[g] for g in support) for support in self._supports)

    def tied(self, a: int, b: int) -> Truth:
        return self._not_behind(a, b) * self._not_behind(b, a)

    def _not_behind(self, a: int, b: int) -> Truth:
        return _all(self._judge.above(rule, a, b, strictly=False) for rule in self._generators)


def _winner(kinds: Sequence[Rules | None], candidate: Label | None, judge: Judge) -> Truth:
    contests, everyone = [_Contest(rules, judge) for rules in kinds], range(judge.profile.n_candidates)
    return sum(
        _all(contest.ahead(a, b) for contest in contests for b in everyone if b != a)
        for a in (everyone if candidate is None else [_index(candidate, judge)])
    )


def _ranking(rules: Rules, ranking: Face | str, judge: Judge) -> Truth:
    contest, face = _Contest(rules, judge), as_face(ranking, judge.profile.candidates)
    blocks = [sorted(_index(label, judge) for label in block) for block in face.blocks]
    steps = _all(contest.ahead(upper[0], lower[0]) for upper, lower in itertools.pairwise(blocks))
    return steps * _all(contest.tied(a, b) for block in blocks for a, b in itertools.pairwise(block))


def _beats(candidate: Label, rival: Label, judge: Judge) -> Truth:
    a, b = _index(candidate, judge), _index(rival, judge)
    if a == b:
        raise InputError(f"a head-to-head contest needs two candidates, not {shorten(candidate)} twice")
    return judge.above(None, a, b, strictly=True)


def _both(first: Event, second: Event, judge: Judge) -> Truth:
    return truth(first, judge) * truth(second, judge)


def _either(first: Event, second: Event, judge: Judge) -> Truth:
    return _any([truth(first, judge), truth(second, judge)])


def _not(event: Event, judge: Judge) -> Truth:
    return 1 - truth(event, judge)


def _all(truths: Iterable[Truth]) -> Truth:
    product = 1
    for factor in truths:
        if not (product := product * factor):
            break
    return product


def _any(truths: Iterable[Truth]) -> Truth:
    return 1 - _all(1 - one for one in truths)


def _index(name: Label, judge: Judge) -> int:
    return judge.profile.candidates.index(find_label(name, judge.profile.candidates))


def _read(rules: Any) -> Rules:
    """A name waits for the number of candidates."""
    return rules if isinstance(rules, RuleFamily) or is_rule_name(rules) else Weights(rules)


def _describe(rules: Rules) -> str:
    if isinstance(rules, RuleFamily):
        return f"all {rules}"
    return printable(rules) if isinstance(rules, str) else f"the weights {rules}"
