"""With how few voters is n! − (n−1)! reached? A random search lowers the answer, while an exhaustive one raises it."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from braidvote.errors import EngineError
from braidvote.exact import to_integer
from braidvote.search.tasks import Progress
from braidvote.text import counted
from braidvote.theory.arguments import checked_seconds
from braidvote.theory.bounds.extremal import LEAST_FOR_NINE_VOTERS, extremal_profile, nine_voter_profile
from braidvote.theory.bounds.fewest.records import RECORDS, record_profile
from braidvote.theory.bounds.splits import reaches_bound
from braidvote.theory.paper.matrices import MAX_SIZE, profile_of
from braidvote.voting.birkhoff import decompose
from braidvote.voting.profile import Profile

MOST_CANDIDATES_TO_SEARCH = 12

# With no time limit given, the work is fixed so that a seed has one result on any machine. A tally costs about n³.
_USUAL_WORK, _USUAL_SECONDS = 5 * 10**8, 90
# Exhaustion is quick up to here, and the walks find nothing.
_MOST_VOTERS_NOT_TO_WALK = 4


@dataclass(frozen=True, repr=False)
class SmallElectorate:
    """A `profile` that reaches the bound. Every tally of fewer than `at_least` voters was tried, and none does.

    If `is_record`, the ballots are stored ones from a longer search. They were checked again in this run.
    """

    profile: Profile
    at_least: int
    is_record: bool = False

    @property
    def is_least(self) -> bool:
        """Whether it is proved that no fewer voters reach the bound."""
        return self.profile.n_voters == self.at_least

    def __repr__(self) -> str:
        claim = "the least" if self.is_least else "perhaps not the least"
        claim = f"a stored record, {claim}" if self.is_record else claim
        return f"{counted(self.profile.n_voters, 'voter')} for {self.profile.n_candidates} candidates, {claim}"


def fewest_voters(
    n: int, *, seconds: float | None = None, seed: int = 0, progress: Progress | None = None
) -> SmallElectorate:
    """As few voters as a search finds who give n! − (n−1)! strict rankings. What it returns is checked exactly.

    It ends when it has proved its answer least, or after `seconds`. Without those it does a few seconds' work, and
    stops after 90 at most. From 8 to 12 candidates the answer is a stored record, which it tries to beat or to prove
    least only if given `seconds`. Beyond 12 there is no search: nine voters do it for every such n.

    The result has the `profile`, the number of voters that it takes `at_least`, and whether it `is_least` and
    `is_record`.

    >>> fewest_voters(5)
    6 voters for 5 candidates, the least
    >>> fewest_voters(11, seconds=0)
    6 voters for 11 candidates, a stored record, perhaps not the least
    >>> fewest_voters(30)
    9 voters for 30 candidates, perhaps not the least
    """
    n, seed = to_integer(n, "the number of candidates", 2, MAX_SIZE), to_integer(seed, "the seed")
    deadline = time.monotonic() + (_USUAL_SECONDS if seconds is None else checked_seconds(seconds))
    best = _best_known(n)
    most_tallies = _USUAL_WORK // n**3 if seconds is None else math.inf
    if n <= MOST_CANDIDATES_TO_SEARCH and (seconds or not best.is_record):
        for best, tried in _improvements(best, seed):  # noqa: B007, B020
            if progress:
                progress(tried, None)
            if tried >= most_tallies or time.monotonic() >= deadline:
                break
    if not reaches_bound(best.profile):
        raise EngineError("the search returned ballots that fail the exact check")
    return best


def _best_known(n: int) -> SmallElectorate:
    if n in RECORDS:
        return SmallElectorate(record_profile(n), 1, is_record=True)
    return SmallElectorate(extremal_profile(n) if n < LEAST_FOR_NINE_VOTERS else nine_voter_profile(n), 1)


def _improvements(best: SmallElectorate, seed: int) -> Iterator[tuple[SmallElectorate, int]]:
    """The best so far and the number of tallies tried, at each step. The two searches get equal numbers of tallies."""
    from braidvote.theory.bounds.fewest import annealing, exhaustion  # They load numpy.

    n = best.profile.n_candidates
    every_tally = exhaustion.tallies(n, best.at_least)
    walks = {voters: annealing.promising_tallies(n, voters, seed) for voters in range(int(best.profile.n_voters))}
    listed = walked = 0
    while not best.is_least:
        yield best, listed + walked
        sizes = range(max(best.at_least, _MOST_VOTERS_NOT_TO_WALK + 1), int(best.profile.n_voters))
        if sizes and walked < listed:
            batch = next(walks[sizes[walked // annealing.WALKS % len(sizes)]])
            walked += annealing.WALKS
        elif (following := next(every_tally, None)) is not None:
            batch = following
            listed += len(batch)
        else:
            best = replace(best, at_least=best.at_least + 1)
            every_tally = exhaustion.tallies(n, best.at_least)
            continue
        if len(batch) and (votes := exhaustion.first_extremal(batch)):
            best = SmallElectorate(profile_of(decompose(votes), range(1, n + 1)), best.at_least)
    yield best, listed + walked
