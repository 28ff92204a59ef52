"""Counting and listing in slices.

A task is a list of subtrees and a time limit. It returns what it finished and the subtrees that it did not reach,
which become new tasks. So uneven subtrees split as the run goes, and a task that is lost can simply run again.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import NamedTuple

from braidvote.files import PathLike
from braidvote.search import _kernel
from braidvote.search.checkpoint import Checkpoint, State
from braidvote.search.estimate import Estimator
from braidvote.search.forms import Rows, Supports, Vector
from braidvote.search.problem import Kind, Path, Problem, prepare
from braidvote.search.workers import Workers, open_workers, stop_if_abandoned

Progress = Callable[[int, int | None], None]
"""Is told the count so far, and an estimate of the final count if there is one."""

Slice = tuple[list[int], list[tuple[Path, Vector]], list[Path]]

_FIRST_SLICE, _LONGEST_SLICE = 0.005, 0.2
_SECONDS_BETWEEN_SAVES = 2.0
_SECONDS_BETWEEN_REPORTS = 0.5
_MOST_LEAVES = 2048

_local = threading.local()


class Tally(NamedTuple):
    """The leaves with 1, 2, … blocks. If the count is not `complete`, `estimate` may guess at their final sum."""

    counts: tuple[int, ...]
    complete: bool
    estimate: int | None = None


def run_slice(problem: Problem, paths: Sequence[Path], seconds: float, most_leaves: int = 0) -> Slice:
    """One task. Each thread keeps its last tree, and with it the obstructions that it has learned."""
    if getattr(_local, "problem", None) != problem:
        _local.tree, _local.problem = problem.tree(), problem
    done: Slice = _local.tree.walk(paths, seconds, most_leaves)
    return done


def count(
    rows: Rows,
    supports: Supports,
    kind: Kind,
    *,
    seconds: float | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: PathLike | None = None,
    progress: Progress | None = None,
) -> Tally:
    """Count the leaves of a tree, for at most about `seconds`."""
    deadline = time.monotonic() + (math.inf if seconds is None else seconds)
    file = None if checkpoint is None else Checkpoint(checkpoint, rows, supports, kind)
    saved = file.load() if file else None
    problem = prepare(rows, supports, kind, groups=saved.groups if saved else None)
    run = _Run(problem, saved or State(problem.groups, [0] * len(problem.groups), [()]), progress)
    with open_workers(jobs, executor) as workers:
        run.until(deadline, workers, file.save if file else lambda state: None)
    counts = tuple(run.state.counts)
    return (
        Tally(counts, False, run.estimate(min(2.0, (seconds or 0) / 4))) if run.state.pending else Tally(counts, True)
    )


def cells(problem: Problem, jobs: int | None = 1) -> Iterator[tuple[list[Vector], Vector]]:
    """Each leaf's blocks of rows and a point that gives them, in lexicographic order of paths.

    With more than one job, the kernel finds the next batch while the caller uses this one.
    """
    with open_workers(jobs) as workers:
        batch = 1
        task: Future[Slice] | None = workers.executor.submit(run_slice, problem, [()], _LONGEST_SLICE, batch)
        while task:
            _, leaves, remaining = task.result()
            batch = min(4 * batch, _MOST_LEAVES)
            task = workers.executor.submit(run_slice, problem, remaining, _LONGEST_SLICE, batch) if remaining else None
            for path, point in leaves:
                yield _kernel.blocks(problem.groups, path), point


class _Run:
    """One count in progress. `state` is replaced in one step, so that it is whole wherever Ctrl-C lands."""

    def __init__(self, problem: Problem, state: State, progress: Progress | None) -> None:
        self.state = state
        self._problem = problem
        self._progress = progress
        self._estimator: Estimator | None = None
        self._running: dict[Future[Slice], set[Path]] = {}

    def until(self, deadline: float, workers: Workers, save: Callable[[State], None]) -> None:
        save(self.state)  # A file that cannot be written is better found before the work than after it.
        start = saved = reported = time.monotonic()
        try:
            while self.state.pending:
                stop_if_abandoned()
                now = time.monotonic()
                if now < deadline:
                    # Short slices at first, so that there are soon subtrees for every worker.
                    self._submit(workers, min(max(now - start, _FIRST_SLICE), _LONGEST_SLICE, deadline - now))
                elif not self._running:
                    break
                if self._progress and now - reported >= _SECONDS_BETWEEN_REPORTS:
                    self._progress(sum(self.state.counts), self.estimate(_SECONDS_BETWEEN_REPORTS / 50))
                    reported = now
                if now - saved >= _SECONDS_BETWEEN_SAVES:
                    save(self.state)
                    saved = now
                for task in wait(self._running, _LONGEST_SLICE, FIRST_COMPLETED).done:
                    self._collect(task)
        finally:
            for task in self._running:
                task.cancel()
            save(self.state)

    def estimate(self, seconds: float) -> int | None:
        self._estimator = self._estimator or Estimator(self._problem)
        rest = self._estimator.estimate(self.state.pending, seconds)
        return None if rest is None else sum(self.state.counts) + rest

    def _submit(self, workers: Workers, seconds: float) -> None:
        """Deal out the idle subtrees, deepest first, which keeps their number small."""
        taken = set().union(*self._running.values())
        idle = sorted((path for path in self.state.pending if path not in taken), key=lambda path: (-len(path), path))
        for hand in range(min(workers.width - len(self._running), len(idle))):
            paths = idle[hand :: workers.width]
            self._running[workers.executor.submit(run_slice, self._problem, paths, seconds)] = set(paths)

    def _collect(self, task: Future[Slice]) -> None:
        counts, _, remaining = task.result()
        given = self._running.pop(task)
        pending = [path for path in self.state.pending if path not in given] + remaining
        self.state = State(self.state.groups, [x + y for x, y in zip(self.state.counts, counts)], pending)
