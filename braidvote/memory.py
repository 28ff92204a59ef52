"""The one memory policy: work whose size can be foreseen is refused before it starts, if it would pass the limit.

The limit is 2 GB, or what the variable BRAIDVOTE_MEMORY_GB says. Outside engines are held to it by `isolation`.
"""

from __future__ import annotations

import os

from braidvote.errors import TooLargeError
from braidvote.exact import to_integer

LIMIT_VARIABLE = "BRAIDVOTE_MEMORY_GB"

BYTES_PER_ENTRY = 500
"""Of a number or a name in a large table, over all the copies that Python, a solver and the output hold."""


def memory_limit() -> int:
    """In gigabytes."""
    return to_integer(os.environ.get(LIMIT_VARIABLE) or 2, LIMIT_VARIABLE, 1, 10**6)


def how_many_fit(size: int, wanted: int) -> int:
    """How many things of so many bytes the memory holds, up to the number wanted."""
    return min(wanted, (memory_limit() << 30) // max(size, 1))


def too_large(work: str, way_out: str = "") -> TooLargeError:
    cause = f"{work} needs more than {memory_limit()} GB of memory ({LIMIT_VARIABLE} sets the limit)"
    return TooLargeError(f"{cause}. {way_out}" if way_out else cause)


def check_fits(size: int, work: str, way_out: str = "") -> None:
    """Refuse `work` of so many bytes if it does not fit, and say what to ask for in its place."""
    if not how_many_fit(size, 1):
        raise too_large(work, way_out)
