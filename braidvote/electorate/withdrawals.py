"""A candidate's score after each rival withdraws, or each voter stays away, from one pass over the ballots."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from braidvote.electorate.ballot_index import one_by_one
from braidvote.electorate.voters import PointTable, SpanPoints
from braidvote.exact import Rational, ratio
from braidvote.voting.contest import Placing, best_results
from braidvote.voting.origin import Finish
from braidvote.voting.tally import Ballot, Span
from braidvote.voting.withdrawal import for_smaller_field


class OneVoterLess:
    """What is left of a score when one voter's points are taken out."""

    def __init__(self, table: PointTable) -> None:
        self._table = table

    def reach(self, totals: Sequence[Rational]) -> Sequence[Rational]:
        """Nobody can draw level with a score that is higher than this."""
        return [total + ratio(self._table.spread, self._table.scale) for total in totals]

    def without_each_voter(self, candidate: int, total: Rational) -> list[Rational]:
        row = self._table.row(candidate)
        left = {points: total - ratio(points, self._table.scale) for points in set(row)}
        return [left[points] for points in row]


class OnBallots(OneVoterLess):
    """Whoever was behind the one who withdraws moves up, and the rule is that for the smaller field."""

    def __init__(self, table: PointTable, weights: Any) -> None:
        super().__init__(table)
        self._profile, self._n = table.profile, table.profile.n_candidates
        self._rule = for_smaller_field(weights, max(self._n - 1, 1))

    def bounds(self) -> tuple[Sequence[Rational], Sequence[Rational]]:
        """Each score if nobody moved up, and if everybody did."""
        votes, rule = self._profile._votes, self._rule
        return votes.scores([*rule, rule[-1], 0]), votes.scores([rule[0], *rule, 0])

    def without_each_rival(self, candidate: int) -> list[Rational]:
        marks, n = self._table.marks, self._n
        spans = dict(marks.of(candidate))
        alike: dict[tuple[Span, bool, int], list[Ballot]] = defaultdict(list)
        for k, (ballot, count, length) in enumerate(zip(marks.ballots, self._table.repeats, marks.lengths)):
            alike[spans.get(k, (length, n)), k in spans, count].append(ballot)
        conventions = self._profile.unranked_points, self._profile.tied_points
        by_span = [SpanPoints(self._rule, convention) for convention in conventions]
        # Most rivals leave the same points. The others are counted by what they add, which takes few values.
        usual: Rational = 0
        added: dict[Rational, Counter[int]] = defaultdict(Counter)
        for ((start, stop), is_ranked, count), ballots in alike.items():

            def points(first: int, last: int, is_ranked: bool = is_ranked, count: int = count) -> Rational:
                is_scoreless = not is_ranked and conventions[0] == "zero"
                return 0 if is_scoreless else count * by_span[is_ranked][first, last]

            if_ahead = points(start - 1, stop - 1) if start else None
            if_level = points(start, stop - 1) if stop - start > 1 else None
            if_behind = points(start, stop) if stop < n else None
            default = next(x for x in (if_behind, if_level, if_ahead) if x is not None)
            usual += default * len(ballots)
            for value, first, last in ((if_ahead, 0, start), (if_level, start, stop)):
                if value is not None and value != default:
                    marked = (itertools.islice(itertools.chain(*ballot), first, last) for ballot in ballots)
                    added[value - default].update(itertools.chain.from_iterable(marked))
        scores = [usual] * n
        for gain, rivals in added.items():
            for rival, times in rivals.items():
                scores[rival] += gain * times
        return scores


class InRaces(OneVoterLess):
    """With literal places, each place keeps its points and each bonus its holder."""

    def __init__(self, table: PointTable) -> None:
        super().__init__(table)
        profile = table.profile
        self._rule, self._races = table.rule, one_by_one(profile)
        self._finishes: list[list[tuple[int, Finish]]] = [[] for _ in profile.candidates]
        self._vacated: list[dict[int, list[int]]] = [defaultdict(list) for _ in profile.candidates]
        for race, voter in enumerate(self._races):
            for finish in voter.finishes:
                self._finishes[finish.candidate].append((race, finish))
            for candidate, place in _vacated_places(finish for finish in voter.finishes if not finish.is_bonus):
                self._vacated[candidate][race].append(place)

    def bounds(self) -> tuple[Sequence[Rational], Sequence[Rational]]:
        """Each score if nobody moved up, and if everybody did by as many places as one rival can vacate."""
        rise = max((len(places) for races in self._vacated for places in races.values()), default=0)
        ends = [
            [sorted(f.amount * self._rule[place] for place in (f.place, max(f.place - rise, 0))) for _, f in finishes]
            for finishes in self._finishes
        ]
        return [sum(least for least, _ in own) for own in ends], [sum(most for _, most in own) for own in ends]

    def without_each_rival(self, candidate: int) -> list[Rational]:
        def moved(race: int, finish: Finish, vacated: dict[int, list[int]]) -> Finish:
            rise = sum(place < finish.place for place in vacated.get(race, ()))
            return finish._replace(place=finish.place - rise) if rise else finish

        own = self._finishes[candidate]
        return [self._total(moved(race, finish, vacated) for race, finish in own) for vacated in self._vacated]

    def _total(self, finishes: Iterable[Finish]) -> Rational:
        return sum(finish.amount * self._rule[finish.place] for finish in finishes)


class InBestRaces(InRaces):
    """The best results are chosen anew. A dropped one can then count, so no bound rules anyone out."""

    def bounds(self) -> tuple[Sequence[Rational], Sequence[Rational]]:
        return [0] * len(self._finishes), [0] * len(self._finishes)

    def reach(self, totals: Sequence[Rational]) -> Sequence[Rational]:
        return [max(totals)] * len(totals)

    def without_each_voter(self, candidate: int, total: Rational) -> list[Rational]:
        own = self._finishes[candidate]
        return [self._total(finish for race, finish in own if race != gone) for gone in range(len(self._races))]

    def _total(self, finishes: Iterable[Finish]) -> Rational:
        listed = list(finishes)
        record = Counter(Placing(f.place, f.place + 1, f.amount) for f in listed if not f.is_bonus)
        kept, _ = best_results(dict(record), self._table.profile.origin.best or 0)
        bonuses = super()._total(finish for finish in listed if finish.is_bonus)
        return bonuses + sum(times * placing.amount * self._rule[placing.start] for placing, times in kept.items())


def updates(table: PointTable, weights: Any) -> OnBallots | InRaces:
    if not table.profile.is_partial():
        return OnBallots(table, weights)
    return InBestRaces(table) if table.profile.origin.best else InRaces(table)


def _vacated_places(finishes: Iterable[Finish]) -> Iterable[tuple[int, int]]:
    """(candidate, place) for each step by which those behind that place move up if the candidate withdraws.

    After 1, 2, 2, 4 a second place frees one. After 1, 2, 2, 3, as with a shared car, it frees none.
    """
    holders: dict[int, list[int]] = defaultdict(list)
    for finish in finishes:
        holders[finish.place].append(finish.candidate)
    for place, following in itertools.pairwise(sorted(holders)):
        for candidate, entries in Counter(holders[place]).items():
            steps = min(entries, following - place - (entries < len(holders[place])))
            yield from [(candidate, place)] * steps
