"""Ballots by candidate. Margins and head-to-head contests compare two candidates at a time, and need real ballots."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

from braidvote.errors import InputError
from braidvote.exact import Rational, shorten, tidy
from braidvote.voting.profile import Profile, indexed_ballots
from braidvote.voting.tally import Span


class Marks:
    """The distinct `ballots` with their `counts` and `lengths`, and where each candidate stands on them."""

    def __init__(self, profile: Profile, purpose: str) -> None:
        if not isinstance(profile, Profile):
            raise InputError(f"expected a Profile, found {shorten(profile)}")
        if profile.is_reconstructed():
            raise InputError(
                f"{purpose} needs the ballots themselves, and a table of places does not say which were cast together"
            )
        cast = indexed_ballots(profile)
        self.ballots, self.counts = list(cast), list(cast.values())
        self.lengths: list[int] = []
        # There can be tens of millions of marks. Each takes a number in an array and a pointer to a shared span.
        self._numbers = [array("I") for _ in profile.candidates]
        self._spans: list[list[Span]] = [[] for _ in profile.candidates]
        known: dict[Span, Span] = {}
        for k, ballot in enumerate(self.ballots):
            start = 0
            for block in ballot:
                span = start, start + len(block)
                span = known.setdefault(span, span)
                for candidate in block:
                    self._numbers[candidate].append(k)
                    self._spans[candidate].append(span)
                start = span[1]
            self.lengths.append(start)

    def of(self, candidate: int) -> Iterator[tuple[int, Span]]:
        """The number of each ballot that ranks a candidate, and the places that they cover on it."""
        return zip(self._numbers[candidate], self._spans[candidate])


class Contender:
    """One candidate, ready to meet any rival head to head."""

    def __init__(self, marks: Marks, candidate: int) -> None:
        self.candidate, self._marks = candidate, marks
        self._spans = dict(marks.of(candidate))
        self._mentions = sum(marks.counts[k] for k in self._spans)

    def lead_over(self, rival: int) -> Rational:
        """The voters who put this one above the rival, less the reverse. The ranked are above the unranked."""
        lead, counts = self._mentions, self._marks.counts
        # Every mention counts as a win, until the rival's marks show it to be a tie or a loss.
        for k, theirs in self._marks.of(rival):
            mine = self._spans.get(k)
            if mine is None or mine == theirs:
                lead -= counts[k]
            elif mine > theirs:
                lead -= 2 * counts[k]
        return tidy(lead)
