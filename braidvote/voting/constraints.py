"""Linear constraints on weights, such as `w1 >= 2*w2`, read into rows over the gaps."""

from __future__ import annotations

import itertools
import re

from braidvote.errors import InputError
from braidvote.exact import Rational, shorten, to_integer, to_rational

Row = tuple[Rational, ...]

_RELATION = re.compile(r"(>=|<=|==|=|≥|≤)")
_TERM = re.compile(r"(?P<sign>[+-]?)(?P<factor>[0-9.]+(?:/[0-9]+)?)?(?:\*?w_?(?P<place>[0-9]+)(?:/(?P<by>[0-9]+))?)?")


def gap_rows(constraint: str, n: int) -> list[Row]:
    """Rows a with a·b ≥ 0 on the gaps b of just those weights that meet the constraint.

    Weights are read in the normal form w₁ = 1, wₙ = 0, which gives constants their meaning.
    """
    try:
        parts = _RELATION.split("".join(constraint.split()))
        if len(parts) < 3:
            raise InputError("it needs one of >=, <= and =")
        sides = [_form(side, n) for side in parts[::2]]
    except InputError as error:
        raise InputError(f"cannot read the constraint {shorten(constraint)}: {error}") from None
    rows = []
    for relation, (left, right) in zip(parts[1::2], itertools.pairwise(sides)):
        if relation not in ("<=", "≤"):
            rows.append(tuple(x - y for x, y in zip(left, right)))
        if relation not in (">=", "≥"):
            rows.append(tuple(y - x for x, y in zip(left, right)))
    return rows


def _form(text: str, n: int) -> Row:
    """A sum of terms as a linear form in the gaps: w_j is b_j + … + b_{n−1}, and the constant 1 is w₁."""
    on_weights: list[Rational] = [0] * n
    for piece in re.split(r"(?<=.)(?=[+-])", text):
        term = _TERM.fullmatch(piece)
        if not term or not (term["factor"] or term["place"]):
            raise InputError(f"{shorten(piece)} is no term like 2*w3 or 1/2")
        factor = to_rational(term["sign"] + (term["factor"] or "1")) * to_rational("1/" + (term["by"] or "1"))
        on_weights[to_integer(term["place"] or 1, "a place", 1, n) - 1] += factor
    return tuple(itertools.accumulate(on_weights))[:-1]
