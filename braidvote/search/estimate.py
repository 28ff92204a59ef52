"""Estimates of the leaves of a tree. Floats here measure, and prove nothing.

Stochastic enumeration (kernel/estimate.hpp) suits every tree, and is precise where its runs agree. Where they do not,
all of them are far too low, and rankings without ties are measured by a random walk instead (kernel/wander.hpp).
"""

from __future__ import annotations

import functools
import math
import random
import statistics
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar

from braidvote.memory import how_many_fit
from braidvote.search.memory import tableau_bytes
from braidvote.search.problem import Problem
from braidvote.search.workers import local_cores, map_in_batches

Result = TypeVar("Result")

_TREE_RUNS, _WALKS = 8, 4
_STUDENT_T = {_TREE_RUNS: 2.365, _WALKS: 3.182}  # For 95% confidence.
_MARKOV = 40  # An unbiased estimate is so many times too high with a chance of at most 2.5%.
_MOST_SPREAD = 10
_LARGEST_POPULATION = 4000
_MOST_BYTES = 1 << 25
_MOST_ENTRIES_FOR_A_PILOT = 4096
# The work of one run, in the kernel's unit. A core does 1 to 10 billion of those in a second.
_PILOT_WORK, _TREE_WORK, _WALK_WORK = 3e8, 4e9, 8.5e9


class Guess(NamedTuple):
    """With the ends of a 95% interval. `high` is None if the runs give no idea of it."""

    value: int
    low: int
    high: int | None


def estimate_leaves(problem: Problem, samples: int | None, seed: int, jobs: int | None) -> Guess:
    """From `samples` paths down the tree, or by default in the way that gives the most in some seconds."""
    if not problem.roots:
        return Guess(0, 0, 0)
    source = random.Random(seed)
    threads = how_many_fit(problem.bytes_per_thread, local_cores()) if jobs is None else jobs

    def repeat(run: Callable[[int], Result], times: int) -> list[Result]:
        return list(map_in_batches(run, [source.getrandbits(64) for _ in range(times)], 1, threads, None))

    def descend(population: int, work: float) -> list[int]:
        return repeat(functools.partial(_descend, problem, population, work), _TREE_RUNS)

    if samples is not None:
        return _from_descents(descend(-(-samples // _TREE_RUNS), math.inf))
    can_walk = problem.shape == "rankings" and not problem.ties
    is_wide = len(problem.groups) * len(problem.columns) > _MOST_ENTRIES_FOR_A_PILOT
    if can_walk and (is_wide or not _agree(descend(_LARGEST_POPULATION, _PILOT_WORK))):
        return _from_walks(repeat(lambda seed: problem.tree().wander(_WALK_WORK, seed), _WALKS))
    return _from_descents(descend(_LARGEST_POPULATION, _TREE_WORK))


def _descend(problem: Problem, population: int, work: float, seed: int) -> int:
    room = _MOST_BYTES // tableau_bytes(len(problem.forms), len(problem.columns))
    return problem.tree().estimate(problem.roots, max(1, min(population, room)), work, math.inf, seed)[0]


def _agree(runs: Sequence[int]) -> bool:
    return 0 < max(runs) <= _MOST_SPREAD * min(runs)


def _from_descents(runs: Sequence[int]) -> Guess:
    mean = max(Fraction(sum(runs), len(runs)), Fraction(1))  # Every path into a tree of sets may come to a dead end.
    if not _agree(runs):
        return Guess(round(mean), max(mean // _MARKOV, 1), None)
    return _around(mean, [math.log(leaves) for leaves in runs])


def _from_walks(walks: Sequence[Sequence[tuple[int, float]]]) -> Guess:
    """The count is the product, over the levels, of the offers of a higher place over those that were stuck."""
    each = [sum(math.log(offers / stuck) for offers, stuck in levels) for levels in walks]
    pooled = [[sum(counts) for counts in zip(*level)] for level in zip(*walks)]
    guess = _around(math.prod((Fraction(offers / stuck) for offers, stuck in pooled), start=Fraction(1)), each)
    # Walks that cannot offer everyone a move at each level lag behind, and all come out too low.
    lag = any(offers < size * len(walks) for size, (offers, _) in enumerate(pooled, 1))
    return guess._replace(high=None) if lag else guess


def _around(value: Fraction, logarithms: Sequence[float]) -> Guess:
    """The runs are skewed to the right, so the interval is symmetric in the logarithm."""
    error = _STUDENT_T[len(logarithms)] * statistics.stdev(logarithms) / math.sqrt(len(logarithms))
    factor = Fraction(2) ** int(error / math.log(2)) * Fraction(math.exp(error % math.log(2)))
    return Guess(round(value), max(math.floor(value / factor), 1), math.ceil(value * factor))
