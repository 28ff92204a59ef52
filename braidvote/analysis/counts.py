"""How many podiums and rankings there can be, as far as a time budget allows."""

from __future__ import annotations

import itertools
import time

from braidvote.braid.face import Face, from_blocks
from braidvote.errors import TooLargeError
from braidvote.outcomes.cone import OutcomeCone
from braidvote.scores.enumeration import RunOptions
from braidvote.scores.results import AtLeast
from braidvote.voting.weights import Weights

PODIUM = 3
_PODIUMS_KEPT = 5

Count = int | AtLeast


def at_least(count: Count) -> int:
    return count.value if isinstance(count, AtLeast) else count


def podium_of(face: Face) -> Face:
    """The blocks down to the one that holds third place."""
    ends = itertools.accumulate(map(len, face.blocks))
    return from_blocks(face.blocks[: 1 + sum(end < PODIUM for end in ends)])


def first_podiums(cone: OutcomeCone, points: Weights | None) -> tuple[tuple[Face, Weights], ...]:
    """A few podiums, led by that of the family's rule `points` unless it has a tie that other rules break.

    Empty if even their tree does not fit in memory.
    """
    try:
        found = dict(itertools.islice(cone.outcomes(first=PODIUM), _PODIUMS_KEPT))
    except TooLargeError:
        return ()
    if points:
        real, always_tied = podium_of(cone.profile.outcome(points)), set(map(frozenset, cone.inseparable()))
        if all(len(block) == 1 or block in always_tied for block in real.blocks):
            found = {real: points.primitive()} | {face: rule for face, rule in found.items() if face != real}
    return tuple(found.items())[:_PODIUMS_KEPT]


def count_podiums(cone: OutcomeCone, shown: int, deadline: float | None, run: RunOptions) -> Count:
    """`first_podiums` has `shown` some of them. Without a deadline, nothing is counted."""
    return _count(cone, deadline, run, max(shown, 1), first=PODIUM) if shown in (0, _PODIUMS_KEPT) else shown


def count_rankings(cone: OutcomeCone, podiums: Count, deadline: float | None, run: RunOptions) -> Count:
    """Each podium begins a ranking, so if the podiums are too many to count, the rankings are too."""
    return AtLeast(podiums.value) if isinstance(podiums, AtLeast) else _count(cone, deadline, run, podiums)


def _count(cone: OutcomeCone, deadline: float | None, run: RunOptions, known: int, first: int | None = None) -> Count:
    """A count that is cut short is still no less than the number `known` to exist."""
    if deadline is None:
        return AtLeast(known)
    count = cone.count_within(max(deadline - time.monotonic(), 0), forecast=True, first=first, **run)
    return AtLeast(known) if at_least(count) < known else count
