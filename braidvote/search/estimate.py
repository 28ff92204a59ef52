"""Estimates of the leaves of a tree. Floats here measure, and prove nothing.

Stochastic enumeration (kernel/estimate.hpp) suits every tree, and is precise where its runs agree closely. Where they
do not, most of the leaves may lie where no run went. The runs then give only a lower end, and there is no upper one.

For rankings without ties, a random walk (kernel/wander.hpp) then gives a far better central value. It cannot tell
which rankings it never reaches, and doubles hide thin regions from it, so it has no say in the interval.
"""

from __future__ import annotations

import functools
import math
import random
import statistics
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from braidvote.search.memory import tableau_bytes
from braidvote.search.problem import Problem
from braidvote.search.workers import map_in_batches, threads_that_fit

Result = TypeVar("Result")

_TREE_RUNS, _WALKS = 8, 4
_STUDENT_T = 2.365  # For 95% confidence, from so many runs down the tree.
_CHANCE_OF_A_WRONG_END = 0.025
_SPREAD_TO_TRUST, _SPREAD_TO_GO_ON = 2, 10  # The greatest run over the least.
_FEWEST_PATHS_TO_TRUST, _LARGEST_POPULATION = 50, 4000  # In one run.
_MOST_BYTES = 1 << 25
# The work of one run, in the kernel's unit. A core does 1 to 10 billion of those in a second.
_COUNTING_WORK, _PILOT_WORK, _TREE_WORK, _WALK_WORK = 2e8, 3e8, 4e9, 8.5e9


class Guess(NamedTuple):
    """With the ends of a 95% interval. `high` is None if the runs give no idea of it."""

    value: int
    low: int
    high: int | None

    def at_least(self, leaves: int) -> Guess:
        return Guess(max(self.value, leaves), max(self.low, leaves), self.high and max(self.high, leaves))


class _Descent(NamedTuple):
    leaves: int
    """On average the true number, and no more than that if the run was cut short."""
    is_whole: bool


def estimate_leaves(problem: Problem, samples: int | None, seed: Any, jobs: int | None) -> Guess:
    """From `samples` paths down the tree, or by default in the way that gives the most in some seconds.

    An exact count goes first, for a moment. It settles a small tree, and what it finds of a large one is certain.
    """
    threads = threads_that_fit(jobs, problem.bytes_per_thread)
    counts, left = problem.tree().count(problem.roots, math.inf, _COUNTING_WORK)
    if not left:
        return Guess(sum(counts), sum(counts), sum(counts))
    return _sample(problem, samples, seed, threads).at_least(max(sum(counts), 1))


def _sample(problem: Problem, samples: int | None, seed: Any, threads: int) -> Guess:
    tree_seeds = random.Random(seed)

    def repeat(run: Callable[[int], Result], times: int, source: random.Random) -> list[Result]:
        return list(map_in_batches(run, [source.getrandbits(64) for _ in range(times)], 1, threads, None))

    def descend(population: int, work: float) -> list[_Descent]:
        return repeat(functools.partial(_descend, problem, population, work), _TREE_RUNS, tree_seeds)

    def walk(work: float, times: int) -> int:
        return _from_walks(repeat(lambda own: problem.tree().wander(work, own), times, random.Random(seed)))

    if samples is not None:
        population = -(-samples // _TREE_RUNS)
        guess = _from_descents(descend(population, math.inf))
        return guess if population >= _FEWEST_PATHS_TO_TRUST else guess._replace(high=None)
    if problem.shape == "rankings" and not problem.ties:
        pilots = descend(_LARGEST_POPULATION, _PILOT_WORK)
        guess, is_deep = _from_descents(pilots), not all(run.is_whole for run in pilots)
        # Both methods err low. A short walk that ends below what the pilots have shown is the blinder of the two.
        if not _agree(pilots, _SPREAD_TO_GO_ON) and (is_deep or walk(_PILOT_WORK, 1) >= guess.low):
            return guess._replace(value=max(guess.value, walk(_WALK_WORK, _WALKS)))
    return _from_descents(descend(_LARGEST_POPULATION, _TREE_WORK))


def _descend(problem: Problem, population: int, work: float, seed: int) -> _Descent:
    room = _MOST_BYTES // tableau_bytes(len(problem.forms), len(problem.columns))
    leaves, is_whole = problem.tree().estimate(problem.roots, max(1, min(population, room)), work, math.inf, seed)
    return _Descent(leaves if is_whole or not problem.has_dead_ends() else 0, is_whole)


def _agree(runs: Sequence[_Descent], spread: int) -> bool:
    return all(run.is_whole for run in runs) and 0 < max(runs).leaves <= spread * min(runs).leaves


def _from_descents(runs: Sequence[_Descent]) -> Guess:
    mean = Fraction(sum(run.leaves for run in runs), len(runs))
    if not min(runs).leaves:
        return Guess(round(mean), math.floor(mean * Fraction(_CHANCE_OF_A_WRONG_END)), None)  # Markov's inequality.
    logarithms = [math.log(run.leaves) for run in runs]
    if not _agree(runs, _SPREAD_TO_TRUST):
        # The same for the product of the runs, which on average is the product of their true values.
        low = _exp((sum(logarithms) + math.log(_CHANCE_OF_A_WRONG_END)) / len(runs))
        return Guess(round(mean), math.floor(low), None)
    # The runs are skewed to the right, so the interval is symmetric in the logarithm.
    factor = _exp(_STUDENT_T * statistics.stdev(logarithms) / math.sqrt(len(runs)))
    return Guess(round(mean), math.floor(mean / factor), math.ceil(mean * factor))


def _from_walks(walks: Sequence[Sequence[tuple[int, float]]]) -> int:
    """The count is the product, over the levels, of the offers of a higher place over those that were stuck."""
    pooled = ([sum(counts) for counts in zip(*level)] for level in zip(*walks))
    return round(_exp(sum(math.log(offers / stuck) for offers, stuck in pooled)))


def _exp(logarithm: float) -> Fraction:
    """Counts outgrow the range of floats."""
    doublings, rest = divmod(logarithm, math.log(2))
    return Fraction(2) ** int(doublings) * Fraction(math.exp(rest))
