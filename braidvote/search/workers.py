"""Where work runs: this thread, local cores, any `concurrent.futures` executor, or a Dask cluster."""

from __future__ import annotations

import contextlib
import itertools
import os
import resource
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from typing import Any, NamedTuple, TypeVar

from braidvote.errors import InputError
from braidvote.exact import shorten, to_integer
from braidvote.memory import how_many_fit

MAX_JOBS = 4096

# The address space that glibc reserves for each thread, which `ulimit -v` counts though little of it is used.
_BYTES_OF_A_STACK, _BYTES_OF_A_HEAP = 8 << 20, 64 << 20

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


class _Threads(Executor):
    """A pool that makes do with the threads that the system grants. If it grants none, tasks run in this one."""

    def __init__(self, width: int) -> None:
        self._closed = threading.Event()
        self._pool = ThreadPoolExecutor(width, "braidvote", setattr, (_thread, "closed", self._closed))
        self._has_threads = False

    def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()

        def run() -> None:
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(function(*arguments, **keywords))
                except BaseException as error:
                    future.set_exception(error)

        try:
            self._pool.submit(run)
            self._has_threads = True
        except RuntimeError as error:
            # If only a new thread was refused, the task is in the queue of the others.
            if not (self._has_threads and "new thread" in str(error)):
                self._pool.shutdown(wait=False, cancel_futures=not self._has_threads)
                return _Inline().submit(function, *arguments, **keywords)
        return future

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown(wait=False, cancel_futures=True)


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads_that_fit(jobs: int | None, bytes_each: int = 0) -> int:
    """The `jobs` asked for, or the local cores, but no more than our memory limit and the system's leave room for."""
    wanted = local_cores() if jobs is None else to_integer(jobs, "the number of jobs", 1, MAX_JOBS)
    threads = how_many_fit(bytes_each, wanted)
    stack = max(resource.getrlimit(resource.RLIMIT_STACK)[0], _BYTES_OF_A_STACK)
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            # Half of what is free, since GMP ends the process if it gets no memory.
            threads = min(threads, (limit - _bytes_mapped()) // 2 // (stack + _BYTES_OF_A_HEAP + bytes_each))
    return max(threads, 1)


def _bytes_mapped() -> int:
    """By this process, where the system tells."""
    with contextlib.suppress(OSError), open("/proc/self/statm", encoding="ascii") as sizes:
        return int(sizes.read().split()[0]) * resource.getpagesize()
    return 0


@contextlib.contextmanager
def open_workers(jobs: int | None = None, executor: Executor | None = None) -> Iterator[Workers]:
    """The caller's executor, or `jobs` threads: the kernel releases the GIL, so threads use all cores."""
    width = None if jobs is None else to_integer(jobs, "the number of jobs", 1, MAX_JOBS)
    if executor is not None:
        if not isinstance(executor, Executor):
            raise InputError(f"{shorten(executor)} is no concurrent.futures executor; Dask has client.get_executor()")
        # Twice the workers, so that none waits while a result travels. The usual executors tell their size.
        if hasattr(getattr(executor, "_client", None), "nthreads"):
            from braidvote.search.cluster import Cluster

            with Cluster(executor) as cluster:
                yield Workers(cluster, width or 2 * cluster.size)
        else:
            yield Workers(executor, width or 2 * (getattr(executor, "_max_workers", None) or local_cores()))
    elif (width := threads_that_fit(width)) == 1:
        yield Workers(_Inline(), 1)
    else:
        with contextlib.closing(_Threads(width)) as pool:
            yield Workers(pool, width)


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
