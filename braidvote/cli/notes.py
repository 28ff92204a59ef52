"""Lines on stderr.

How a file was read is held back until there is a result or a wait, so that bad input gets its one line alone.
"""

from __future__ import annotations

import contextlib
import sys

from braidvote.cli.flags import as_flags

_held: list[str] = []


def hold(message: str) -> None:
    _held.append(as_flags(message))


def release() -> None:
    from braidvote.text import printable

    while _held:
        print(printable(_held.pop(0)), file=sys.stderr)


def discard() -> None:
    _held.clear()


def note(message: str) -> None:
    hold(message)
    release()


def signs_of_life() -> contextlib.AbstractContextManager[None]:
    """On a terminal, a line that shows for how long an outside engine has worked. It leaves no trace."""
    if not sys.stderr.isatty():
        return contextlib.nullcontext()
    from braidvote.isolation import watching

    def show(engine: str, seconds: float | None) -> None:
        release()
        line = "" if seconds is None else f"{engine} is working: {seconds:.0f} s. Ctrl-C stops it."
        print(f"\r\x1b[K{line}", end="", file=sys.stderr, flush=True)

    return watching(show)
