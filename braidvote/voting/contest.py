"""Contests as they are scored: literal places, the best N results, bonuses, and the check against published points.

Each of the first three changes the tally alone, and the result is a partial tally (docs/formats.md).
"""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from braidvote.errors import BraidvoteWarning, InputError
from braidvote.exact import Rational, ratio, tidy
from braidvote.text import counted, listing, number, printable
from braidvote.voting.origin import Voter
from braidvote.voting.profile import Profile
from braidvote.voting.tally import scoring_span


class Placing(NamedTuple):
    """One result of one candidate: the places start…stop−1, which are several for a tie, and what it counts for."""

    start: int
    stop: int
    amount: Rational = 1


Record = dict[Placing, Rational]
"""How often a candidate had each result."""


def literal_records(voters: Iterable[Voter], n_candidates: int) -> list[Record]:
    """Each candidate's record, from finishes that were taken literally."""
    records: list[Record] = [defaultdict(int) for _ in range(n_candidates)]
    for voter in voters:
        for candidate, place, amount, is_bonus in voter.finishes:
            if not is_bonus:
                records[candidate][Placing(place, place + 1, amount)] += voter.times
    return records


def records_of(profile: Profile) -> list[Record]:
    """Each candidate's record, from ballots or from a position matrix."""
    if rows := profile._known_places:
        return [{Placing(place, place + 1): times for place, times in enumerate(row)} for row in rows]
    n = profile.n_candidates
    records: list[Record] = [defaultdict(int) for _ in range(n)]
    for ballot, times in profile._ballots.items():
        start = 0
        for block in ballot:
            placing = Placing(*scoring_span((start, start + len(block)), profile.tied_points))
            for candidate in block:
                records[candidate][placing] += times
            start += len(block)
        if profile.unranked_points != "zero":
            for candidate in set(range(n)).difference(*ballot):
                records[candidate][Placing(*scoring_span((start, n), profile.unranked_points))] += times
    return records


def scoring_places(profile: Profile) -> int:
    """For how many places a profile's `records_of` can score. The last of its places is worth 0."""
    n_known = len(profile._known_places[0]) if profile._known_places else profile.n_places
    return max(min(n_known, profile.n_places - 1), 1)


def best_results(record: Record, best: int) -> tuple[Record, list[Placing]]:
    """The `best` results by place, and those that are dropped. Of equal places, the greater amount is kept."""
    if any(times < 0 for times in record.values()):
        raise InputError("`best` cannot choose among results whose counts are negative")
    kept: Record = {}
    dropped = []
    room: Rational = best
    for placing in sorted(record, key=lambda placing: (placing.start + placing.stop, -placing.amount)):
        if taken := min(room, record[placing]):
            kept[placing] = taken
            room -= taken
        if taken < record[placing]:
            dropped.append(placing)
    return kept, dropped


def choice_depends_on_the_rule(kept: Iterable[Placing], dropped: Sequence[Placing]) -> bool:
    """Whether some rule gives more points to a dropped result than to one that was kept."""
    return any(
        lost.amount > held.amount or lost.start < held.start or lost.stop < held.stop
        for held in kept
        for lost in dropped
    )


def tally_row(record: Record, bonus: Rational, n_places: int) -> list[Rational]:
    """A candidate's row of the partial tally. The `bonus` is in first places."""
    row = [bonus] + [0] * (n_places - 1)
    for (start, stop, amount), times in record.items():
        share = amount * times if stop == start + 1 else ratio(amount * times, stop - start)
        for place in range(start, min(stop, n_places)):
            row[place] += share
    return list(map(tidy, row))


def check_points(profile: Profile, weights: Any) -> str | None:
    """Compare the totals under `weights` with the file's own column of points, and warn if they differ.

    Returns the warning, or None if they agree or the file has no such column.

    >>> table = [["Player", "1st", "2nd", "Points"], ["Ann", 2, 1, 7], ["Bo", 1, 2, 5]]
    >>> check_points(bv.io.from_table(table), [3, 1]) is None
    True
    """
    if not (published := profile.origin.points):
        return None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BraidvoteWarning)  # Those about the rule come when it is used.
        totals = profile.scores(weights)
    differing = sorted((name for name in published if totals[name] != published[name]), key=lambda c: -published[c])
    if not differing:
        return None
    examples = (
        f"{printable(name)} ({_decimal(totals[name])} here, {_decimal(published[name])} in the file)"
        for name in differing
    )
    unused = ["`literal_places=True`"] * (not profile.origin.literal_places) + ["`best=N`"] * (not profile.origin.best)
    message = (
        f"the totals differ from the file's own points for {len(differing)} of {counted(len(published), 'candidate')}:"
        f" {listing(examples, 2)}; check `weights`, and whether the contest needs"
        f" {listing([*unused, '`count_column`', '`bonus_column`'], conjunction='or')}"
    )
    warnings.warn(message, BraidvoteWarning, stacklevel=2)
    return message


def _decimal(points: Rational) -> str:
    hundredths = round(Fraction(points) * 100)
    whole, rest = divmod(abs(hundredths), 100)
    text = f"{'-' * (points < 0)}{number(whole)}.{rest:02}".rstrip("0").rstrip(".")
    return text if hundredths == points * 100 else f"about {text}"
