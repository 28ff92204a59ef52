"""Where work runs: this thread, local cores, any `concurrent.futures` executor, or a Dask cluster."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, NamedTuple

from braidvote.errors import FileError, InputError, import_optional
from braidvote.exact import shorten, to_integer

MAX_JOBS = 4096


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
        pool = ThreadPoolExecutor(width, thread_name_prefix="braidvote")
        try:
            yield Workers(pool, width)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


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
