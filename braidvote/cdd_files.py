"""cdd's `.ine` and `.ext` text for a cone, which faces and polyhedra both offer."""

from __future__ import annotations

from collections.abc import Sequence

from braidvote.exact import to_text

Vectors = Sequence[Sequence[int]]


def ine_text(dimension: int, inequalities: Vectors, equations: Vectors) -> str:
    """A row (0, *a) means a·x ≥ 0, or a·x = 0. The whole space is written as 1 ≥ 0."""
    return _text("H", [] if inequalities or equations else [(1,) + (0,) * dimension], inequalities, equations)


def ext_text(dimension: int, rays: Vectors, lines: Vectors) -> str:
    """The origin is the one vertex."""
    return _text("V", [(1,) + (0,) * dimension], rays, lines)


def _text(kind: str, affine: Vectors, vectors: Vectors, linear: Vectors) -> str:
    rows = [*((0, *v) for v in linear), *affine, *((0, *v) for v in vectors)]
    marks = [" ".join(map(str, ["linearity", len(linear), *range(1, len(linear) + 1)]))] if linear else []
    body = [" " + " ".join(map(to_text, row)) for row in rows]
    size = f" {len(rows)} {len(rows[0])} rational"
    return "\n".join([f"{kind}-representation", *marks, "begin", size, *body, "end", ""])
