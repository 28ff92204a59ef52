"""Where work runs: this thread, local cores, any `concurrent.futures` executor, or a Dask cluster."""

from __future__ import annotations

import contextlib
import itertools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

from braidvote.errors import FileError, InputError, import_optional
from braidvote.exact import shorten, to_integer

MAX_JOBS = 4096

Item = TypeVar("Item")
Result = TypeVar("Result")

_thread = threading.local()


class Workers(NamedTuple):
    """An executor, and how many tasks to keep in it."""

    executor: Executor
    width: int


class _Inline(Executor):
    def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(function(*arguments, **keywords))
        return future


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def open_workers(jobs: int | None = None, executor: Executor | None = None) -> Iterator[Workers]:
    """The caller's executor, or `jobs` threads: the kernel releases the GIL, so threads use all cores."""
    width = None if jobs is None else to_integer(jobs, "the number of jobs", 1, MAX_JOBS)
    if executor is not None:
        if not isinstance(executor, Executor):
            raise InputError(f"{shorten(executor)} is no concurrent.futures executor; Dask has client.get_executor()")
        # Twice the workers, so that none waits while a result travels.
        yield Workers(executor, width or 2 * _size_of(executor))
    elif (width := width or local_cores()) == 1:
        yield Workers(_Inline(), 1)
    else:
        closed = threading.Event()
        pool = ThreadPoolExecutor(width, "braidvote", setattr, (_thread, "closed", closed))
        try:
            yield Workers(pool, width)
        finally:
            closed.set()
            pool.shutdown(wait=False, cancel_futures=True)


def stop_if_abandoned() -> None:
    """Ctrl-C reaches the main thread alone. A long task in one of our threads calls this to learn of it."""
    if hasattr(_thread, "closed") and _thread.closed.is_set():
        raise CancelledError


def map_in_batches(
    function: Callable[[Item], Result], items: Iterable[Item], batch: int, jobs: int | None, executor: Executor | None
) -> Iterator[Result]:
    """Like `map`, on workers. Only a few batches are in flight, so `items` may be very many."""
    source = iter(items)
    with open_workers(jobs, executor) as workers:
        running: deque[Future[list[Result]]] = deque()
        while (chunk := list(itertools.islice(source, batch))) or running:
            if chunk:
                running.append(workers.executor.submit(_map, function, chunk))
            if not chunk or len(running) > workers.width:
                yield from running.popleft().result()


def _map(function: Callable[[Item], Result], items: list[Item]) -> list[Result]:
    return [function(item) for item in items]


@contextlib.contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """The workers of the Dask scheduler at an address. Each needs braidvote installed."""
    distributed = import_optional("distributed", "running on a cluster", "dask[distributed]")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FileError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    with client:
        yield client.get_executor(pure=False)


def _size_of(executor: Executor) -> int:
    """The interface of executors does not tell their size, but the usual ones do."""
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return sum(client.nthreads().values()) or 1  # type: ignore[union-attr]
    return getattr(executor, "_max_workers", None) or local_cores()
