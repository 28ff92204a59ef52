"""Every call to cddlib, in exact mode."""

from __future__ import annotations

import contextlib
import math
import os
import threading
from collections.abc import Iterator, Sequence
from typing import Any

from braidvote.errors import EngineError, TooLargeError, import_optional
from braidvote.exact import Rational, primitive
from braidvote.memory import LIMIT_VARIABLE, memory_limit

Rows = Sequence[Sequence[Rational]]
Vectors = tuple[tuple[int, ...], ...]

_LOCK = threading.Lock()

# Up to this size a call takes a fraction of a second, and Ctrl-C can wait for it.
_MOST_RAY_ENTRIES_IN_PROCESS = 1000
# A simplicial cone takes time in proportion to dimension⁴ × the bits of an entry. This much is about 0.1 s.
_MOST_SIMPLICIAL_WORK = 4 * 10**6

_BYTES_PER_ENTRY = 300
_LEAST_DIMENSION_TO_GIVE_UP, _SECONDS_TO_TRY = 30, 5


def extreme_rays(dimension: int, inequalities: Rows) -> Vectors:
    """The extreme rays of the cone {x : A·x ≥ 0}, which must hold no line. By duality, rays give facets."""
    most = most_rays(dimension, len(inequalities))
    entries = (most + len(inequalities)) * dimension * (1 + _bits(inequalities) // 64)
    if entries <= _MOST_RAY_ENTRIES_IN_PROCESS or (len(inequalities) == dimension and is_quick_simplex(inequalities)):
        return _extreme_rays(dimension, inequalities)
    from braidvote.isolation import isolated

    fits = most * dimension * _BYTES_PER_ENTRY <= memory_limit() << 30
    if fits or dimension < _LEAST_DIMENSION_TO_GIVE_UP or os.environ.get(LIMIT_VARIABLE):
        return isolated("cddlib", _extreme_rays, dimension, inequalities)
    # Only a very degenerate cone stays far below the bound, and those are quick. Others would run for hours first.
    try:
        return isolated("cddlib", _extreme_rays, dimension, inequalities, seconds=_SECONDS_TO_TRY)
    except TimeoutError:
        raise TooLargeError(
            f"a cone of dimension {dimension:,} with up to 10^{math.ceil(math.log10(most))} rays or facets is "
            f"unlikely to fit in {memory_limit()} GB of memory (set {LIMIT_VARIABLE} to try all the same)"
        ) from None


def most_rays(dimension: int, walls: int) -> int:
    """McMullen's upper bound theorem, for a pointed cone."""
    if walls <= dimension or dimension <= 2:
        return dimension
    low, high = (dimension - 1) // 2, dimension // 2
    return math.comb(walls - high, low) + math.comb(walls - low - 1, high - 1)


def is_quick_simplex(inequalities: Rows) -> bool:
    """Whether cddlib converts a simplicial cone with these walls in about 0.1 s."""
    return len(inequalities) ** 4 * _bits(inequalities) <= _MOST_SIMPLICIAL_WORK


def _bits(rows: Rows) -> int:
    return max((x.numerator.bit_length() + x.denominator.bit_length() for a in rows for x in a), default=0)


def _extreme_rays(dimension: int, inequalities: Rows) -> Vectors:
    with _cddlib() as cdd:
        # The row 1 ≥ 0 keeps the matrix from being empty, which crashes cddlib.
        matrix = cdd.Matrix([*((0, *row) for row in inequalities), (1,) + (0,) * dimension], number_type="fraction")
        matrix.rep_type = cdd.RepType.INEQUALITY
        found = cdd.Polyhedron(matrix).get_generators()
        # A row that begins with 1 is the origin, which cddlib may or may not list.
        return tuple(primitive(found[k][1:]) for k in range(found.row_size) if not found[k][0])


@contextlib.contextmanager
def _cddlib() -> Iterator[Any]:
    wanted = "pycddlib>=2.1.8,<3"
    cdd = import_optional("cdd", "converting a cone", wanted)
    if not hasattr(cdd, "NumberTypeable"):  # Version 3 has another interface, and only floats under this name.
        raise EngineError(f"{cdd.__file__} is not pycddlib 2, which braidvote needs: pip install '{wanted}'")
    with _LOCK:  # cddlib keeps state in globals.
        yield cdd
