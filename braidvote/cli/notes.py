"""Lines on stderr.

How a file was read is held back until there is a result or a wait, so that bad input gets its one line alone.
A stderr that is closed or full loses the lines, and never the result.
"""

from __future__ import annotations

import contextlib
import os
import sys
from typing import TextIO

from braidvote.cli.flags import as_flags

_held: list[str] = []


def hold(message: str) -> None:
    _held.append(as_flags(message))


def release() -> None:
    from braidvote.text import printable

    while _held:
        _write(printable(_held.pop(0)) + "\n")


def discard() -> None:
    _held.clear()


def note(message: str) -> None:
    hold(message)
    release()


def on_terminal() -> bool:
    """Whether stderr is a terminal. One that is closed is not."""
    return sys.stderr is not None and not sys.stderr.closed and sys.stderr.isatty()


def signs_of_life() -> contextlib.AbstractContextManager[None]:
    """On a terminal, a line that shows for how long an outside engine has worked. It leaves no trace."""
    if not on_terminal():
        return contextlib.nullcontext()
    from braidvote.isolation import watching

    def show(engine: str, seconds: float | None) -> None:
        release()
        line = "" if seconds is None else f"{engine} is working: {seconds:.0f} s. Ctrl-C stops it."
        _write(f"\r\x1b[K{line}")

    return watching(show)


def drop_output(stream: TextIO) -> None:
    """Send a failed stream nowhere. Python would otherwise try its buffer again at exit, and change the status."""
    with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _write(text: str) -> None:
    if sys.stderr is None or sys.stderr.closed:
        return
    try:
        sys.stderr.write(text)
        sys.stderr.flush()
    except OSError:
        drop_output(sys.stderr)
