"""Lines on stderr.

How a file was read is held back until there is a result or a wait, so that bad input gets its one line alone.
"""

from __future__ import annotations

import sys

_held: list[str] = []


def hold(message: str) -> None:
    _held.append(message)


def release() -> None:
    from braidvote.text import printable

    while _held:
        print(printable(_held.pop(0)), file=sys.stderr)


def discard() -> None:
    _held.clear()


def note(message: str) -> None:
    hold(message)
    release()
