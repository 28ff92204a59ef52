"""Every call to cddlib, in exact mode."""

from __future__ import annotations

import contextlib
import os
import threading
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from braidvote.exact import Rational, primitive, tidy

Rows = Sequence[Sequence[Rational]]
Vectors = tuple[tuple[int, ...], ...]

_LOCK = threading.Lock()


def extreme_rays(dimension: int, inequalities: Rows) -> Vectors:
    """The extreme rays of the cone {x : A·x ≥ 0}, which must hold no line. By duality, rays give facets."""
    with _cddlib() as cdd:
        found = cdd.Polyhedron(_matrix(cdd, dimension, [(0, *row) for row in inequalities], ())).get_generators()
        # A row that begins with 1 is the origin, which cddlib may or may not list.
        return tuple(primitive(found[k][1:]) for k in range(found.row_size) if not found[k][0])


def maximize(objective: Sequence[Rational], inequalities: Rows, equations: Rows = ()) -> tuple[Rational, ...] | None:
    """A point that maximizes objective·x, or None if there is none. A row (c, *a) means c + a·x ≥ 0, or = 0."""
    with _cddlib() as cdd:
        matrix = _matrix(cdd, len(objective), inequalities, equations)
        matrix.obj_type, matrix.obj_func = cdd.LPObjType.MAX, (0, *objective)
        program = cdd.LinProg(matrix)
        with _silenced_stderr():
            program.solve()
        if program.status != cdd.LPStatusType.OPTIMAL:
            return None
        return tuple(tidy(Fraction(x)) for x in program.primal_solution)


def _matrix(cdd: Any, dimension: int, inequalities: Rows, equations: Rows) -> Any:
    # The row 1 ≥ 0 keeps the matrix from being empty, which crashes cddlib.
    matrix = cdd.Matrix([*equations, *inequalities, (1,) + (0,) * dimension], number_type="fraction")
    matrix.rep_type = cdd.RepType.INEQUALITY
    matrix.lin_set = frozenset(range(len(equations)))
    return matrix


@contextlib.contextmanager
def _cddlib() -> Iterator[Any]:
    import cdd

    with _LOCK:  # cddlib keeps state in globals.
        yield cdd


@contextlib.contextmanager
def _silenced_stderr() -> Iterator[None]:
    """Hide cddlib's remark on the floating-point pass with which it starts an exact LP. The answer is not affected."""
    try:
        saved = os.dup(2)
    except OSError:  # There is no stderr to silence.
        yield
        return
    try:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
