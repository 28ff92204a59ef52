"""Profiles: ballots with counts."""

from __future__ import annotations

import copy
import itertools
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from braidvote import upward
from braidvote.braid.face import Face, face_of_point, from_blocks
from braidvote.braid.labels import Label, distinct_labels, find_label, sort_labels
from braidvote.errors import BraidvoteWarning, InputError
from braidvote.exact import (
    Rational,
    primitive,
    ratio,
    shorten,
    tidy,
    to_rational,
    to_rows,
    to_sympy,
    to_tuple,
    to_vector,
)
from braidvote.text import counted
from braidvote.voting.ballots import merged, read_ballots
from braidvote.voting.birkhoff import decompose_signed
from braidvote.voting.origin import Origin
from braidvote.voting.tally import (
    TIED_POINTS,
    UNRANKED_POINTS,
    Ballot,
    Matrix,
    Votes,
    check_known_places,
    tally,
    tally_known_places,
)
from braidvote.voting.weights import RULES_FOR_THE_RANKED, Weights, is_rule_name, with_scoreless_place

__all__ = ["Profile"]

MAX_DENSE_CANDIDATES = 9


class Profile:
    """An immutable set of ballots, each with a rational count that may be negative.

    `ballots` maps ballots to counts, lists (ballot, count) pairs, or just lists ballots. A ballot is a Face, its
    text, or a sequence of labels and sets of tied labels. Candidates left off a ballot come last on it.
    `candidates` fixes their order and may name some whom nobody ranked; it defaults to the sorted labels.

    Tied candidates share the places they cover equally (`"average"`), or all get the last (`"low"`) or the first
    (`"high"`) of them. `unranked_points` does the same for those left off, or gives them no points (`"zero"`).

    >>> profile = Profile({("A", "B", "C"): 3, "B > A = C": 2, ("C",): 1})
    >>> profile
    Profile of 6 voters on 3 candidates
    >>> profile.outcome("plurality")
    Chamber A > B > C
    """

    _partial = False
    origin = Origin()
    """What the file said beside its marks, such as its title and seats, and how it was read."""

    def __init__(
        self,
        ballots: Mapping[Any, Any] | Iterable[Any],
        candidates: Iterable[Label] | None = None,
        *,
        tied_points: str = "average",
        unranked_points: str = "average",
    ) -> None:
        known = None if candidates is None else distinct_labels(candidates)
        read = read_ballots(ballots, known)
        if known is None:
            known = sort_labels({label for blocks, _ in read for block in blocks for label in block})
        if not known:
            raise InputError("a profile needs at least one candidate")
        self._candidates = known
        self._conventions = _checked_conventions(tied_points, unranked_points)
        self._known_places: Matrix | None = None
        self._given = merged((self._indexed(blocks), count) for blocks, count in read)

    @classmethod
    def from_position_matrix(
        cls,
        matrix: Any,
        candidates: Iterable[Label] | None = None,
        *,
        unranked_points: str = "average",
        partial: bool = False,
    ) -> Profile:
        """The profile with a given Q: a row per candidate, a column per place. Later columns may be left out.

        Many sets of ballots have one Q. `ballots` then gives one of them, and `is_reconstructed` says so.
        With `partial` the columns' sums may differ, as in a medal table. Later places then score 0, and there
        are no ballots.

        >>> Profile.from_position_matrix([[3, 1], [2, 2], [0, 1], [0, 1]], list("ABCD")).outcome([2, 1])
        Face A > B > C = D
        """
        rows = to_rows(matrix)
        profile = cls({}, range(1, len(rows) + 1) if candidates is None else candidates)
        check_known_places(rows, profile.candidates, partial)
        profile._known_places, profile._partial = rows, partial
        return profile.with_conventions(unranked_points=unranked_points)

    @classmethod
    def from_vector(cls, vector: Any, candidates: Iterable[Label] | None = None) -> Profile:
        """The profile with the paper's vector p: a count for each of the n! rankings in lexicographic order.

        >>> Profile.from_vector([0, 0, 4, 0, 0, -1]).ballots()
        {Chamber 2 > 1 > 3: 4, Chamber 3 > 2 > 1: -1}
        """
        counts = to_vector(vector)
        n = next(n for n in itertools.count(1) if math.factorial(n) >= len(counts))
        labels = distinct_labels(range(1, n + 1) if candidates is None else candidates)
        if math.factorial(len(labels)) != len(counts):
            raise InputError(f"expected {len(labels)}! counts for {len(labels)} candidates, found {len(counts)}")
        return cls([entry for entry in zip(itertools.permutations(labels), counts) if entry[1]], labels)

    @property
    def candidates(self) -> tuple[Label, ...]:
        """The labels, in the order that every vector and matrix follows.

        >>> Profile({"B > A": 1}).candidates
        ('A', 'B')
        """
        return self._candidates

    @property
    def n_candidates(self) -> int:
        """The number of candidates.

        >>> Profile({"B > A": 1}).n_candidates
        2
        """
        return len(self._candidates)

    @property
    def n_voters(self) -> Rational:
        """The sum of the counts. For a partial tally, the largest sum of a row or a column.

        >>> Profile({"B > A": 2, "A": 3}).n_voters
        5
        """
        if (known := self._known_places) is None:
            return tidy(sum(self._given.values()))
        return tidy(max(map(sum, [*known, *zip(*known)])) if self._partial else sum(row[0] for row in known))

    @property
    def n_places(self) -> int:
        """The number of weights in a rule, which is usually the number of candidates.

        Where the unranked score zero they have a place of their own, and so have those beyond a partial tally.

        >>> Profile({"A > B": 1}).n_places, Profile({"A > B": 1, "A": 1}, unranked_points="zero").n_places
        (2, 3)
        """
        return self._votes.n_places

    @property
    def positions(self) -> Matrix:
        """The rows of `position_matrix`, as plain tuples.

        >>> Profile({"A > B": 3, "B > A": 1}).positions
        ((3, 1), (1, 3))
        """
        return self._positions

    @cached_property
    def _positions(self) -> Matrix:
        return self._votes.matrix()

    @property
    def tied_points(self) -> str:
        """How candidates tied on a ballot score: "average", "low" or "high".

        >>> Profile({"A = B": 1}).tied_points
        'average'
        """
        return self._conventions[0]

    @property
    def unranked_points(self) -> str:
        """How candidates left off a ballot score: "average", "low" or "zero".

        >>> Profile({"A": 1}, unranked_points="low").unranked_points
        'low'
        """
        return self._conventions[1]

    def is_reconstructed(self) -> bool:
        """Whether only the position matrix is known, so that `ballots` are not the ones that were cast.

        >>> Profile.from_position_matrix([[1, 0], [0, 1]]).is_reconstructed()
        True
        """
        return self._known_places is not None

    def is_partial(self) -> bool:
        """Whether this is a partial tally, which has no ballots.

        >>> Profile.from_position_matrix([[5, 1], [2, 0]], partial=True).is_partial()
        True
        """
        return self._partial

    def ballots(self) -> dict[Face | None, Rational]:
        """The count of each distinct ballot: a Face on the candidates that it ranks, or None for a blank one.

        >>> Profile([("B > A", 1), ("A", 2), ("B > A", 3)]).ballots()
        {Chamber B > A: 4, Chamber A: 2}
        """
        return {
            from_blocks([self._candidates[c] for c in block] for block in ballot) if ballot else None: count
            for ballot, count in self._ballots.items()
        }

    def position_matrix(self) -> Any:
        """Q_p as an immutable sympy matrix: how many voters put each candidate (row) in each place (column).

        >>> Profile({"A > B": 3, "A = B": 1}).position_matrix()
        Matrix([
        [7/2, 1/2],
        [1/2, 7/2]])
        """
        return to_sympy(self.positions)

    def weights(self, rule: Any) -> Weights:
        """A rule, given by name or as numbers, as the points for each of the `n_places`.

        It warns if points that were typed, or a real contest's, would go to the unranked. `Weights` are taken as meant.

        >>> Profile({"A > B > C": 1, "A": 1}, unranked_points="zero").weights("formula1")
        (25, 18, 15, 0)
        """
        if self._partial:
            if self.origin.literal_places and not is_rule_name(rule):
                rule = Weights(rule)[: self.n_places - 1]  # Nobody took a later place.
            return with_scoreless_place(rule, self.n_places - 1, named_for=self.n_places)
        if self.n_places > self.n_candidates:
            return with_scoreless_place(rule, self.n_candidates, named_for=self.n_candidates)
        points = Weights(rule, self.n_candidates)
        name = rule.strip().lower() if is_rule_name(rule) else None
        is_typed = not (name or isinstance(rule, Weights))
        if (is_typed or name in RULES_FOR_THE_RANKED) and self._pays_unranked(points):
            fact = f"{name or 'this rule'} gives points to unranked candidates here"
            advice = ", which the real rule does not: use" if name else "; if they are to score nothing, use"
            warnings.warn(f'{fact}{advice} `unranked_points="zero"`', BraidvoteWarning, stacklevel=2)
        return points

    def scores(self, weights: Any) -> dict[Label, Rational]:
        """Each candidate's points under a rule, given by name or as numbers.

        >>> Profile({"A > B > C": 3, "C > B > A": 2}).scores([3, 2, 0])
        {'A': 9, 'B': 10, 'C': 6}
        """
        return dict(zip(self._candidates, self._votes.scores(self.weights(weights))))

    def outcome(self, weights: Any) -> Face:
        """The ranking that a rule gives.

        >>> Profile({"A > B > C": 3, "C > B > A": 2}).outcome("veto")
        Chamber B > A > C
        """
        in_integers = self._votes._replace(scale=1).scores(primitive(self.weights(weights)))
        return face_of_point(in_integers, self._candidates)

    def outcome_cone(self, family: upward.RuleFamily | None = None) -> upward.OutcomeCone:
        """The cone Q_p·W̄ of all reachable scores, or the part of it that a narrower family of rules reaches.

        >>> Profile({"A > B > C": 3, "C > B > A": 2}).outcome_cone().n_chambers()
        3
        """
        return upward.outcome_cone(self, family)

    def voter_cone(self, weights: Any, *, groups: bool = False) -> upward.VoterCone:
        """The cone T_w·p of the scores that one rule gives under all weights on the voters.

        With `groups`, the weights are on the groups of ballots that `read(…, group_column=…)` made.

        >>> Profile({"A > B > C": 3, "C > B > A": 2}).voter_cone("borda").sole_winners()
        {'A': (1, 0), 'C': (0, 1)}
        """
        return upward.voter_cone(self, weights, groups)

    def to_vector(self) -> tuple[Rational, ...]:
        """The paper's p: n! counts, for the rankings in lexicographic order. A ballot is shared among its completions.

        >>> Profile({"2 > 1 > 3": 4, "3": 2}).to_vector()
        (0, 0, 4, 0, 1, 1)
        """
        counts: dict[tuple[Label, ...], Rational] = dict.fromkeys(self._all_orders(), 0)
        for ballot, count in self._ballots.items():
            rest = set(range(self.n_candidates)).difference(*ballot)
            for blocks, convention in zip((ballot, [rest]), self._conventions):
                most_in_a_block = 0 if convention == "zero" else 1
                if convention != "average" and any(len(block) > most_in_a_block for block in blocks):
                    raise InputError(f"shared places scored {convention!r} are no mixture of strict rankings")
            orders = [chamber.ranking for chamber in from_blocks(filter(None, [*ballot, rest])).chambers()]
            for order in orders:
                counts[order] += ratio(count, len(orders))
        return tuple(map(tidy, counts.values()))

    def tally_matrix(self, weights: Any) -> Any:
        """The paper's n × n! matrix T_w, for which T_w·p = Q_p·w.

        >>> Profile({"1 > 2 > 3": 1}).tally_matrix([1, 0, -1])
        Matrix([
        [ 1,  1,  0, -1,  0, -1],
        [ 0, -1,  1,  1, -1,  0],
        [-1,  0, -1,  0,  1,  1]])
        """
        points, orders = Weights(weights, self.n_candidates), list(self._all_orders())
        return to_sympy([points[order.index(c)] for order in orders] for c in range(self.n_candidates))

    def with_conventions(self, *, tied_points: str | None = None, unranked_points: str | None = None) -> Profile:
        """The same ballots, with shared places scored another way.

        >>> Profile({"A = B > C": 1}).with_conventions(tied_points="low").scores("borda")
        {'A': 1, 'B': 1, 'C': 0}
        """
        changed = copy.copy(self)
        changed._conventions = _checked_conventions(
            tied_points or self.tied_points, unranked_points or self.unranked_points
        )
        for cached in ("_votes", "_positions"):
            vars(changed).pop(cached, None)
        return changed

    def without(self, candidates: Iterable[Label]) -> Profile:
        """The profile after some candidates withdraw: the others move up. Ballots left blank stay in the count.

        >>> Profile({"A > B > C": 3, "C > B > A": 2}).without(["B"]).ballots()
        {Chamber A > C: 3, Chamber C > A: 2}
        """
        gone = {find_label(name, self._candidates) for name in to_tuple(candidates, "a list of candidates")}
        if gone and self.is_reconstructed():
            raise InputError("a position matrix does not say who moves up when a candidate is dropped")
        kept = [label for label in self._candidates if label not in gone]
        return self._combined(kept, [(self, 1)]) if gone else self

    @cached_property
    def _ballots(self) -> dict[Ballot, Rational]:
        if self._known_places is None:
            return self._given
        if self._partial:
            raise InputError("a partial tally has no ballots: it says only how often each candidate took each place")
        length = len(self._known_places[0])
        terms = decompose_signed(tally_known_places(self._known_places, self.n_voters, "average", False).matrix())
        return merged((tuple((c,) for c in order[:length]), count) for order, count in terms.items())

    @cached_property
    def _votes(self) -> Votes:
        if self._known_places is None:
            return tally(self.n_candidates, self._given, *self._conventions)
        return tally_known_places(self._known_places, self.n_voters, self.unranked_points, self._partial)

    def _pays_unranked(self, points: Weights) -> bool:
        shortest = self._shortest_ballot
        return shortest < self.n_candidates and points[shortest if self.unranked_points == "average" else -1] > 0

    @cached_property
    def _shortest_ballot(self) -> int:
        if self._known_places:
            return len(self._known_places[0])
        return min((sum(map(len, ballot)) for ballot in self._given), default=self.n_candidates)

    @cached_property
    def _index(self) -> dict[Label, int]:
        return {label: position for position, label in enumerate(self._candidates)}

    def _indexed(self, blocks: Iterable[Iterable[Label]]) -> Ballot:
        def position(label: Label) -> int:
            return self._index[label if label in self._index else find_label(label, self._candidates)]

        ballot = tuple(tuple(sorted(map(position, block))) for block in blocks)
        distinct_labels([self._candidates[c] for block in ballot for c in block])
        return ballot

    def _all_orders(self) -> Iterable[tuple[Label, ...]]:
        if self.n_candidates > MAX_DENSE_CANDIDATES:
            raise InputError(f"{self.n_candidates}! entries are too many: the limit is {MAX_DENSE_CANDIDATES}!")
        return itertools.permutations(range(self.n_candidates))

    def _combined(self, candidates: Sequence[Label], terms: Sequence[tuple[Profile, Rational]]) -> Profile:
        """A linear combination of profiles, on `candidates` alone."""
        if any(profile._conventions != self._conventions for profile, _ in terms):
            raise InputError("profiles that score shared places differently cannot be added")
        if self.is_reconstructed() and all(self._has_the_columns_of(profile) for profile, _ in terms):
            return self._combined_matrices(candidates, terms)
        index = {label: position for position, label in enumerate(candidates)}
        entries = []
        for profile, factor in terms:
            moved = [index.get(label) for label in profile._candidates]
            for ballot, count in profile._ballots.items():
                blocks = (tuple(sorted(to for c in block if (to := moved[c]) is not None)) for block in ballot)
                entries.append((tuple(filter(None, blocks)), factor * count))
        combined = from_indexed(entries, candidates)
        combined._conventions = self._conventions
        if not any(profile.is_reconstructed() for profile, _ in terms):
            return combined
        if combined.positions != combined.with_conventions(tied_points="average", unranked_points="average").positions:
            raise InputError('the sum is no position matrix: score shared places as "average" first')
        return Profile.from_position_matrix(combined.positions, candidates, unranked_points=self.unranked_points)

    def _has_the_columns_of(self, other: Profile) -> bool:
        mine, theirs = ([len(row) for row in (profile._known_places or ())[:1]] for profile in (self, other))
        same_field = self._partial or set(self._candidates) == set(other._candidates)
        return mine == theirs and self._partial == other._partial and same_field

    def _combined_matrices(self, candidates: Sequence[Label], terms: Sequence[tuple[Profile, Rational]]) -> Profile:
        rows: dict[Label, list[Rational]] = {}
        for profile, factor in terms:
            for label, row in zip(profile._candidates, profile._known_places or ()):
                rows[label] = [total + factor * x for total, x in zip(rows.get(label, itertools.repeat(0)), row)]
        summed = Profile.from_position_matrix([rows[c] for c in candidates], candidates, partial=self._partial)
        return summed.with_conventions(tied_points=self.tied_points, unranked_points=self.unranked_points)

    def __add__(self, other: Profile) -> Profile:
        if not isinstance(other, Profile):
            return NotImplemented
        return self._combined(list(dict.fromkeys(self._candidates + other._candidates)), [(self, 1), (other, 1)])

    def __radd__(self, other: int) -> Profile:
        return self if other == 0 else NotImplemented  # So that sum(profiles) works.

    def __mul__(self, factor: Any) -> Profile:
        return self._combined(self._candidates, [(self, to_rational(factor, "a number to multiply by"))])

    __rmul__ = __mul__

    def __neg__(self) -> Profile:
        return self * -1

    def __sub__(self, other: Profile) -> Profile:
        return self + -other if isinstance(other, Profile) else NotImplemented

    def _key(self) -> tuple[object, ...]:
        return self._candidates, self._conventions, self._known_places, self._partial, frozenset(self._given.items())

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Profile) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        field = counted(self.n_candidates, "candidate")
        if self._partial:
            return f"Partial tally of {counted(self.n_places - 1, 'place')} for {field}"
        return f"Profile of {counted(self.n_voters, 'voter')} on {field}"

    def _repr_html_(self) -> str:
        return upward.display("profile", self)


def checked_profile(profile: object) -> Profile:
    if not isinstance(profile, Profile):
        raise InputError(f"expected a Profile, found {shorten(profile)}")
    return profile


def from_indexed(ballots: Iterable[tuple[Ballot, Rational]], candidates: Iterable[Label]) -> Profile:
    """A profile from ballots that a reader has already checked."""
    profile = Profile({}, candidates)
    profile._given = merged(ballots)
    return profile


def _checked_conventions(tied_points: str, unranked_points: str) -> tuple[str, str]:
    for name, value, allowed in (("tied", tied_points, TIED_POINTS), ("unranked", unranked_points, UNRANKED_POINTS)):
        if value not in allowed:
            raise InputError(f"{name}_points must be one of {', '.join(allowed)}, not {shorten(value)}")
    return tied_points, unranked_points
