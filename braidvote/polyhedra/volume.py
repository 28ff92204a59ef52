"""Exact volumes, from Normaliz. A polytope here is the slice of a cone of x ≥ 0 on which the coordinates sum to 1."""

from __future__ import annotations

import importlib.util
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal

from braidvote.errors import EngineError, MissingExtraError, import_optional
from braidvote.exact import Rational, dot, primitive, unit
from braidvote.isolation import isolated
from braidvote.memory import how_many_fit
from braidvote.polyhedra.pulling import pulling_triangulation

Rows = Sequence[Sequence[Rational]]
Method = Literal["SignedDec", "NoSignedDec"] | None
"""Whether Normaliz uses signed decomposition. With None it chooses."""

# Normaliz's signed decomposition draws at random, and has gone wrong on large powers of two. But the other methods
# take time exponential in the dimension: 35 s against 0.3 s for two cuts of a simplex with 29 vertices.
_LEAST_DIMENSION_FOR_SIGNS = 12
# A thread's stack of 8 MB counts against the memory cap. This leaves seven eighths of the cap for the work.
_BYTES_PER_THREAD = 64 << 20


def slice_volume(dimension: int, inequalities: Rows) -> Fraction:
    """The volume where a·x ≥ 0 for each inequality, inside its own span. The whole simplex has volume 1.

    Slices with the same span are measured in the same unit, so their ratios are ratios of ordinary volumes.
    """
    if dimension < _LEAST_DIMENSION_FOR_SIGNS:
        return volume_and_rank(dimension, inequalities, "NoSignedDec")[0]
    volume, mirrored = (volume_and_rank(dimension, [row[::step] for row in inequalities])[0] for step in (1, -1))
    check_reply(volume == mirrored, "different volumes for a polytope and its mirror image")
    return volume


def triangulate(dimension: int, inequalities: Rows) -> list[tuple[list[list[int]], Fraction]]:
    """Simplices that tile the slice, each as the rays through its vertices and its volume.

    This alone works without Normaliz. Then only the ratios of a flat slice's volumes mean something.
    """
    given = graded_cone(dimension, inequalities)
    if not has_normaliz():
        return pulling_triangulation(dimension, given["inequalities"])
    # The integer points of a flat slice's span may lie only at multiples of some height, which then sets the unit.
    (simplices, rays), height = normaliz(given, ["Triangulation", "GradingDenom"])
    inside = all(any(ray) and dot(row, ray) >= 0 for ray in rays for row in given["inequalities"])
    check_reply(inside, "a vertex outside the polytope")
    pieces = [
        ([rays[key] for key in keys], Fraction(height * determinant, math.prod(sum(rays[key]) for key in keys)))
        for keys, determinant, *_ in simplices
        if keys
    ]
    volumes = [volume for _, volume in pieces]
    tiled = all(volume > 0 for volume in volumes) and sum(volumes) == slice_volume(dimension, inequalities)
    check_reply(tiled, "simplices that do not tile the polytope")
    return pieces


def volume_and_rank(dimension: int, inequalities: Rows, method: Method = None, jobs: int = 1) -> tuple[Fraction, int]:
    """One run of Normaliz: the volume of the slice inside its own span, and the dimension of that span.

    Only an impossible value is caught here. Each caller confirms the volume in a way that suits its polytopes.
    """
    # This multiplicity is the volume. Asking for "Volume" adds a Euclidean one, whose arithmetic overflows near 2^63.
    options = [method, "NoGradingDenom"] if method else ["NoGradingDenom"]
    given = graded_cone(dimension, inequalities)
    (numerator, denominator), rank = normaliz(given, ["Multiplicity", "Rank"], options, jobs)
    check_reply(denominator > 0 and (numerator > 0 or rank == 0), "a volume that is not positive")
    check_reply(numerator <= denominator or rank < dimension, "a part that is larger than the whole")
    return Fraction(numerator, denominator) if rank else Fraction(0), rank


def graded_cone(dimension: int, inequalities: Rows) -> dict[str, list[list[int]]]:
    """Normaliz's input for the x ≥ 0 with a·x ≥ 0 for each inequality, graded by the sum of the coordinates."""
    rows = dict.fromkeys([*(unit(k, dimension) for k in range(dimension)), *filter(any, map(primitive, inequalities))])
    return {"inequalities": list(map(list, rows)), "grading": [[1] * dimension]}


def check_reply(holds: bool, otherwise: str) -> None:
    if not holds:
        raise EngineError(f"Normaliz returned {otherwise}, so there is no exact answer")


def has_normaliz() -> bool:
    """Whether PyNormaliz is installed. This does not load it."""
    return importlib.util.find_spec("PyNormaliz_cpp") is not None


def require_normaliz(purpose: str) -> None:
    """Raise a MissingExtraError that names the `purpose`, unless PyNormaliz is installed."""
    if not has_normaliz():
        raise MissingExtraError(
            f"{purpose} needs PyNormaliz, which is not installed. braidvote leaves it out on a Python or a system for "
            "which it has no wheel: try pip install PyNormaliz, or use Python 3.14 or older"
        )


def normaliz(given: Mapping[str, Any], wanted: Sequence[str], options: Sequence[str] = (), jobs: int = 1) -> list[Any]:
    """The `wanted` properties of a cone, which is `given` as Normaliz's input types with their lists of rows.

    The arithmetic is unbounded: left to choose, Normaliz 2.24 gives wrong volumes for large powers of two, or crashes.
    One thread is the default, since starting more costs more than most volumes.
    """
    require_normaliz("an exact volume")
    return isolated("Normaliz", _compute, given, wanted, options, how_many_fit(_BYTES_PER_THREAD, jobs))


def _compute(given: Mapping[str, Any], wanted: Sequence[str], options: Sequence[str], jobs: int) -> list[Any]:
    library = import_optional("PyNormaliz_cpp", "an exact volume", "PyNormaliz")
    library.NmzSetNumberOfNormalizThreads(jobs)
    cone = library.NmzCone(**given)
    library.NmzCompute(cone, [*wanted, *options, "BigInt"])
    return [library.NmzResult(cone, name) for name in wanted]
