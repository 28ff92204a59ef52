"""Random elections and random rules. Everything here is seeded, and is a sample."""

from __future__ import annotations

import functools
import math
import random
from collections import Counter
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

from braidvote.braid.face import Face
from braidvote.errors import InputError
from braidvote.exact import shorten, to_integer
from braidvote.outcomes.model import Model
from braidvote.outcomes.shares import sample_outcomes
from braidvote.outcomes.winners import on_top
from braidvote.search import tasks
from braidvote.search.workers import map_in_batches
from braidvote.text import counted
from braidvote.theory.matrices import MAX_SIZE, profile_of
from braidvote.voting.birkhoff import Order
from braidvote.voting.families import RuleFamily
from braidvote.voting.profile import Profile

CULTURES = {"ic": "impartial culture", "iac": "impartial anonymous culture"}
MAX_VOTERS = 10**6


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
    Sample of 20 rules that found 5 outcomes
    """
    model, samples = Model(profile, family or RuleFamily()), to_integer(samples, "the number of samples", 1)
    return RuleSample(sample_outcomes(model, samples, seed))


def random_profile(n: int, voters: int, *, culture: str = "ic", seed: int | str = 0) -> Profile:
    """Strict ballots on 1, …, n. Under "ic" each voter's is uniform, and under "iac" each vector of counts is.

    >>> random_profile(4, 25, culture="iac", seed=1)
    Profile of 25 voters on 4 candidates
    """
    n = to_integer(n, "the number of candidates", 1, MAX_SIZE)
    if culture not in CULTURES:
        raise InputError(f"the culture must be one of {', '.join(CULTURES)}, not {shorten(culture)}")
    source, rankings = random.Random(seed), math.factorial(n)
    ballots: list[Order] = []
    for earlier in range(to_integer(voters, "the number of voters", 1, MAX_VOTERS)):
        # Pólya's urn: each ballot drawn goes back with a copy, which makes every vector of counts equally likely.
        copied = source.randrange(rankings + earlier) if culture == "iac" else earlier
        ballots.append(ballots[copied] if copied < earlier else tuple(source.sample(range(n), n)))
    return profile_of(Counter(ballots), range(1, n + 1))


def experiment(
    n: int,
    voters: int,
    trials: int,
    *,
    culture: str = "ic",
    seed: int = 0,
    family: RuleFamily | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: tasks.Progress | None = None,
) -> ElectionSample:
    """Draw elections, and count the outcomes and sole winners of each exactly. Workers do not change the result.

    >>> experiment(3, 2, 100).outcomes
    {1: 81, 2: 19}
    """
    trials = to_integer(trials, "the number of trials", 1)
    trial = functools.partial(_trial, n, voters, culture, family or RuleFamily())
    seeds = (f"{seed}/{number}" for number in range(trials))
    outcomes, winners = Counter[int](), Counter[int]()
    for done, (faces, sole) in enumerate(map_in_batches(trial, seeds, 1 + min(trials // 64, 50), jobs, executor), 1):
        outcomes[faces] += 1
        winners[sole] += 1
        if progress:
            progress(done, trials)
    return ElectionSample(dict(sorted(outcomes.items())), dict(sorted(winners.items())))


def _trial(n: int, voters: int, culture: str, family: RuleFamily, seed: str) -> tuple[int, int]:
    model = Model(random_profile(n, voters, culture=culture, seed=seed), family)
    faces = tasks.count(model.rows, model.supports, "generic", jobs=1).counts[-1]
    return faces, sum(model.solver.decide(on_top(model, [c])).point is not None for c in range(model.n))
