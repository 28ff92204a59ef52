"""Random elections and random rules. Everything here is seeded, and is a sample."""

from __future__ import annotations

import functools
import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, TypeVar, overload

from braidvote.braid.face import Face
from braidvote.errors import InputError
from braidvote.exact import shorten, to_integer, to_seed
from braidvote.outcomes.model import RuleModel
from braidvote.scores.results import Estimate
from braidvote.scores.shares.outcomes import estimate, sample_outcomes
from braidvote.scores.winners import on_top
from braidvote.search import tasks
from braidvote.search.workers import map_in_batches
from braidvote.text import counted
from braidvote.theory.chance.cultures import CULTURES, draw_ballots
from braidvote.theory.chance.events import Event, checked
from braidvote.theory.paper.matrices import MAX_SIZE, profile_of
from braidvote.voting.families import RuleFamily, checked_family
from braidvote.voting.profile import Profile, checked_profile

Answer = TypeVar("Answer")


@dataclass(frozen=True, repr=False)
class RuleSample:
    """How many of some random rules gave each outcome. Other outcomes may be achievable."""

    hits: Mapping[Face, int]

    def __repr__(self) -> str:
        return f"Sample of {counted(sum(self.hits.values()), 'rule')} that found {counted(len(self.hits), 'outcome')}"


@dataclass(frozen=True, repr=False)
class ElectionSample:
    """How many random elections had each number of generic faces, and each number of possible sole winners."""

    outcomes: Mapping[int, int]
    winners: Mapping[int, int]

    def __repr__(self) -> str:
        return f"Sample of {counted(sum(self.outcomes.values()), 'election')}"


def random_search(profile: Profile, samples: int, *, seed: int = 0, family: RuleFamily | None = None) -> RuleSample:
    """The paper's search: draw rules uniformly, and note what they give. It misses every small region.

    >>> random_search(paper, 20)
    Sample of 20 rules that found 4 outcomes
    """
    model = RuleModel(checked_profile(profile), checked_family(family))
    return RuleSample(sample_outcomes(model, to_integer(samples, "the number of samples", 1), to_seed(seed)))


def random_profile(n: int, voters: int, *, culture: str = "ic", seed: int | str = 0) -> Profile:
    """Strict ballots on 1, …, n. Under "ic" each voter's is uniform, and under "iac" each vector of counts is.

    >>> random_profile(4, 25, culture="iac", seed=1), random_profile(4, 10**9)
    (Profile of 25 voters on 4 candidates, Profile of 1,000,000,000 voters on 4 candidates)
    """
    n = to_integer(n, "the number of candidates", 1, MAX_SIZE)
    if not isinstance(culture, str) or culture not in CULTURES:
        raise InputError(f"the culture must be one of {', '.join(CULTURES)}, not {shorten(culture)}")
    return profile_of(draw_ballots(n, voters, culture, random.Random(to_seed(seed))), range(1, n + 1))


@overload
def experiment(n: int, voters: int, trials: int, *, event: None = None, **settings: Any) -> ElectionSample: ...


@overload
def experiment(n: int, voters: int, trials: int, *, event: Event, **settings: Any) -> Estimate: ...


def experiment(  # type: ignore[misc]
    n: int,
    voters: int,
    trials: int,
    *,
    culture: str = "ic",
    seed: int = 0,
    family: RuleFamily | None = None,
    event: Event | None = None,
    given: Event | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: tasks.Progress | None = None,
) -> ElectionSample | Estimate:
    """Draw elections, and count the outcomes and sole winners of each exactly. Workers do not change the result.

    With an `event`, estimate its probability instead, from the elections in which `given` holds.

    >>> experiment(3, 2, 100).outcomes
    {1: 81, 2: 19}
    >>> experiment(5, 25, 100, event=Event.condorcet_winner())
    Estimate of about 74.00% (64.63% to 81.60%)
    """
    trials, seed = to_integer(trials, "the number of trials", 1), to_seed(seed)
    if event is None and given is not None:
        raise InputError("a condition needs an event")
    if event is not None and family is not None:
        raise InputError("an event names its own rules, so it takes no family")

    def observe(question: Callable[[Profile], Answer]) -> Iterator[Answer]:
        trial = functools.partial(_trial, n, voters, culture, question)
        seeds = (f"{seed}/{number}" for number in range(trials))
        for done, answer in enumerate(map_in_batches(trial, seeds, 1 + min(trials // 64, 50), jobs, executor), 1):
            yield answer
            if progress:
                progress(done, trials)

    if event is not None:
        verdicts = Counter(observe(functools.partial(_verdict, event, given)))
        if verdicts[None] == trials:
            raise InputError(f"in none of the {counted(trials, 'election')} drawn is it true that {given}")
        return estimate(verdicts[True], trials - verdicts[None])
    outcomes, winners = Counter[int](), Counter[int]()
    for faces, sole in observe(functools.partial(_outcomes_and_winners, checked_family(family))):
        outcomes[faces] += 1
        winners[sole] += 1
    return ElectionSample(dict(sorted(outcomes.items())), dict(sorted(winners.items())))


def _trial(n: int, voters: int, culture: str, question: Callable[[Profile], Answer], seed: str) -> Answer:
    return question(random_profile(n, voters, culture=culture, seed=seed))


def _verdict(event: Event, given: Event | None, profile: Profile) -> bool | None:
    return checked(event).holds(profile) if given is None or checked(given).holds(profile) else None


def _outcomes_and_winners(family: RuleFamily, profile: Profile) -> tuple[int, int]:
    model = RuleModel(profile, family)
    faces = tasks.count(model.matrix, model.supports, "generic", jobs=1).counts[-1]
    return faces, sum(model.solver.decide(on_top(model, [c])).point is not None for c in range(model.n))
