"""Calls to outside engines, made in a process of their own.

cddlib, FLINT and Normaliz hold the GIL or catch signals themselves, and some inputs crash them or fill the memory. In
another process a call can be stopped at once, its memory can be capped, and a crash becomes an error.

The process that we start is a guard. It forks the worker, and kills it when the pipe that we hold open closes, which
also happens if we are killed. A worker is kept for the next call, so only the first pays for starting Python.
Requests and replies have pipes of their own, so an engine or a sitecustomize.py may print what it likes.
"""

from __future__ import annotations

import atexit
import contextlib
import fcntl
import io
import math
import os
import pickle
import resource
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any, BinaryIO, NoReturn, TypeVar

from braidvote.errors import BraidvoteError, EngineError
from braidvote.memory import memory_limit, too_large

Result = TypeVar("Result")

Watcher = Callable[[str, float | None], None]
"""Is told the engine and the seconds that its call has taken so far, and None for those when the call has ended."""

_SECONDS_BETWEEN_REPORTS = 0.5
_MOST_BYTES_OF_AN_IDLE_WORKER = 200 << 20
_OUT_OF_MEMORY = 100  # The guard's exit status. Any other is the number of the signal that ended the worker.
_PR_SET_PDEATHSIG = 1
# Importing scipy would start threads for each core, whose buffers alone fill the memory cap on 26 cores.
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"], "1")
_START = "import sys; sys.path[:] = sys.argv[5:]; import braidvote.isolation as i; i.guard(*map(int, sys.argv[1:5]))"

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_idle: list[_Process] = []
_alive: set[_Process] = set()
_in_worker = False


def isolated(engine: str, function: Callable[..., Result], *arguments: Any, seconds: float = math.inf) -> Result:
    """`function(*arguments)` in another process. The function, its arguments and its result are pickled.

    Our own errors pass through. Any other, or a crash, becomes an EngineError that names the `engine`.
    After about `seconds` the call is stopped with a TimeoutError, which is for the caller to put into words.
    """
    if _in_worker:
        return function(*arguments)
    request = pickle.dumps((function, arguments))
    process = _idle_process() or _Process(engine)
    try:
        result, error, peak_bytes = process.call(engine, request, seconds)
    except BaseException:
        process.stop()
        raise
    if error is None and peak_bytes < _MOST_BYTES_OF_AN_IDLE_WORKER:
        _idle.append(process)
    else:
        process.stop()  # A failure may have left the engine in any state, and engines seldom give memory back.
    if error is not None:
        raise error
    return result  # type: ignore[no-any-return]


@contextlib.contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Report on this thread's long calls, twice a second. A watcher that raises stops the call."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextlib.contextmanager
def engines_apart() -> Iterator[None]:
    """In a worker that runs our own code, give outside engines their own process again, and so their time limits."""
    global _in_worker
    was_in_worker, _in_worker = _in_worker, False
    try:
        yield
    finally:
        _in_worker = was_in_worker


class _Process:
    """A guard with its worker, as the caller sees them."""

    def __init__(self, engine: str) -> None:
        self.limit = memory_limit()
        their_lifeline, self._lifeline = _pipe()
        their_requests, self._requests = _pipe()
        self._replies, their_replies = _pipe()
        with their_lifeline, their_requests, their_replies:
            pipes = [pipe.fileno() for pipe in (their_lifeline, their_requests, their_replies)]
            try:
                self._guard = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(str, [*pipes, self.limit << 30]), *_import_folders()],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    pass_fds=pipes,
                    env=os.environ | _ONE_THREAD,
                )
            except OSError as error:
                self.let_go()
                raise EngineError(f"cannot start a process for {engine}: {error}") from error
        _alive.add(self)

    def call(self, engine: str, request: bytes, seconds: float) -> tuple[Any, BraidvoteError | None, int]:
        """The result or else an error, and the most bytes that the worker has held."""
        with contextlib.suppress(BrokenPipeError):  # The missing reply will tell.
            pickle.dump((engine, request), self._requests)
            self._requests.flush()
        self._wait(engine, seconds)
        try:
            return pickle.load(self._replies)  # type: ignore[no-any-return]
        except (EOFError, pickle.UnpicklingError):
            status = abs(self.stop())  # It is negative if the signal ended the guard itself.
        if status == _OUT_OF_MEMORY:
            return None, too_large(engine), 0
        cause = f" ({signal.strsignal(status)})" if 1 < status < signal.NSIG else ""
        return None, EngineError(f"{engine} crashed{cause}, so there is no answer"), 0

    def has_ended(self) -> bool:
        """Between calls, the only thing to read is the end of the pipe."""
        return self._has_reply(0)

    def stop(self) -> int:
        self.let_go()
        return self._guard.wait()

    def let_go(self) -> None:
        _alive.discard(self)
        for pipe in (self._lifeline, self._replies, self._requests):
            pipe.raw.close()  # Past the buffer, which could wait for ever to be flushed.

    def _wait(self, engine: str, seconds: float) -> None:
        watcher, start, reported = _watcher.get(), time.monotonic(), False
        try:
            while not self._has_reply(_SECONDS_BETWEEN_REPORTS):
                if time.monotonic() - start > seconds:
                    raise TimeoutError
                if watcher:
                    reported = True
                    watcher(engine, time.monotonic() - start)
        finally:
            if watcher and reported:
                watcher(engine, None)

    def _has_reply(self, seconds: float) -> bool:
        poll = select.poll()
        poll.register(self._replies, select.POLLIN)
        return bool(poll.poll(1000 * seconds))


def _pipe() -> tuple[io.BufferedReader, io.BufferedWriter]:
    """A pipe whose ends are not numbered 0 to 2, as they would be where a standard stream is closed."""
    low_ends = os.pipe()
    reading, writing = (fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in low_ends)
    for end in low_ends:
        os.close(end)
    return os.fdopen(reading, "rb"), os.fdopen(writing, "wb")


def _import_folders() -> list[str]:
    """Where the worker looks for modules: where we do."""
    folders = [*sys.path, os.path.dirname(os.path.dirname(__file__))]
    try:
        return [os.path.abspath(folder) for folder in folders]
    except FileNotFoundError:  # The working directory was deleted.
        return [folder for folder in folders if os.path.isabs(folder)]


def _idle_process() -> _Process | None:
    while True:
        try:
            process = _idle.pop()
        except IndexError:
            return None
        if not process.has_ended() and process.limit == memory_limit():
            return process
        process.stop()


@atexit.register
def _stop_all() -> None:
    _idle.clear()
    for process in list(_alive):
        process.stop()


def _disown_all() -> None:
    """A forked copy of the caller must neither use its workers nor keep them alive."""
    _idle.clear()
    for process in list(_alive):
        process.let_go()


os.register_at_fork(after_in_child=_disown_all)


def guard(lifeline: int, requests: int, replies: int, most_bytes: int) -> NoReturn:
    """The main function of the process that we start."""
    signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # What Ctrl-C means is for the caller to decide.
    own_id = os.getpid()
    if not (worker := os.fork()):
        try:
            _end_with(own_id)
            _serve(os.fdopen(requests, "rb"), os.fdopen(replies, "wb"), most_bytes)
        finally:
            os._exit(0)
    os.close(requests)
    os.close(replies)
    os.read(lifeline, 1)
    os.kill(worker, signal.SIGKILL)
    _, status, usage = os.wait4(worker, 0)
    # C libraries that are refused memory just crash.
    os._exit(_OUT_OF_MEMORY if _peak_bytes(usage) > most_bytes / 2 else os.WTERMSIG(status))


def _peak_bytes(usage: resource.struct_rusage) -> int:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _end_with(parent: int) -> None:
    """Have Linux kill this process when its parent ends. Other systems have no such service."""
    with contextlib.suppress(ImportError, AttributeError):
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(0)


def _serve(requests: BinaryIO, replies: BinaryIO, most_bytes: int) -> None:
    global _in_worker
    _in_worker = True
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    # This fails where the user's own limit is lower, and is reported to fail on macOS. The work goes on without it.
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
    while True:
        replies.write(_reply(*pickle.load(requests)))
        replies.flush()


def _reply(engine: str, request: bytes) -> bytes:
    failure: BraidvoteError
    try:
        function, arguments = pickle.loads(request)
        result = function(*arguments)
        return pickle.dumps((result, None, _peak_bytes(resource.getrusage(resource.RUSAGE_SELF))))
    except BraidvoteError as error:
        failure = error.with_traceback(None)
    except Exception as error:
        if isinstance(error, MemoryError) or "bad_alloc" in str(error):
            failure = too_large(engine)
        else:
            failure = EngineError(f"{engine} failed: {' '.join(str(error).split()) or type(error).__name__}")
    return pickle.dumps((None, failure, 0))
