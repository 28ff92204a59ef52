"""Independent tasks that spend their time in Python, and so need a process each to use more than one core.

Each goes through `isolation`, from a thread that only waits. Unlike `multiprocessing`, that neither forks the caller
nor runs its script again, a crash costs one task, and the process is killed as soon as its result is not wanted.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import TypeVar

from braidvote.errors import BraidvoteError
from braidvote.isolation import engines_apart, isolated, watching
from braidvote.search.workers import open_workers, stop_if_abandoned

Result = TypeVar("Result")

# For each worker, how many results may wait behind a slow task before no more are begun.
_MOST_WAITING = 32
_SECONDS_BETWEEN_REPORTS = 0.25


def run_in_order(
    what: str,
    tasks: Iterable[Callable[[], Result]],
    jobs: int | None,
    executor: Executor | None,
    report: Callable[[int], None],
) -> Generator[Result | BraidvoteError]:
    """The result of each task, or an error that names `what` if its process failed. With one job, they run here.

    Tasks are taken only as there is room for them. `report` is told now and then how many have finished.
    """
    with open_workers(jobs, executor) as workers:
        if executor is None and workers.width == 1:
            for n_finished, task in enumerate(tasks, 1):
                yield task()
                report(n_finished)
            return
        # Our own threads each get a task in reserve, since the caller may be busy when they finish.
        most_running = workers.width if executor else 2 * workers.width
        source, n_begun = iter(tasks), 0
        queue: deque[Future[Result | BraidvoteError]] = deque()
        running: set[Future[Result | BraidvoteError]] = set()
        try:
            while True:
                while len(running) < most_running and len(queue) < _MOST_WAITING * workers.width:
                    if (following := next(source, None)) is None:
                        break
                    queue.append(workers.executor.submit(_run_apart, what, following))
                    running.add(queue[-1])
                    n_begun += 1
                if not queue:
                    return
                running = wait(running, 0 if queue[0].done() else _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED).not_done
                report(n_begun - len(running))
                if queue[0].done():
                    yield queue.popleft().result()
        finally:
            for future in running:
                future.cancel()


def _run_apart(what: str, task: Callable[[], Result]) -> Result | BraidvoteError:
    try:
        with watching(lambda *_: stop_if_abandoned()):
            result: Result = isolated(what, _run, task)
            return result
    except BraidvoteError as error:
        return error


def _run(task: Callable[[], Result]) -> Result:
    with engines_apart():
        return task()
