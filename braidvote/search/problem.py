"""Making a matrix ready for enumeration: merging rows, ordering them, and dropping columns that add nothing."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from braidvote.polyhedra.linear import rank
from braidvote.search import _kernel
from braidvote.search.feasibility import Solver
from braidvote.search.forms import Constraint, Rows, Supports, Vector, equal_rows, kernel_input, relative_to_first, tie

Kind = Literal["generic", "faces", "flats"]
Path = tuple[int, ...]

# Beyond this many rows, looking for redundant columns costs more than it has been seen to save.
_MOST_ROWS_TO_PRUNE = 40
_SMALL = 1000


@dataclass(frozen=True)
class Problem:
    """A search tree, in a form that can be sent to a worker."""

    kind: Kind
    listing: bool
    groups: tuple[Vector, ...]
    """The sets of equal rows, in the order in which they are inserted."""
    columns: Vector
    """The columns of the matrix that the unknowns stand for."""
    forms: tuple[Vector, ...]
    base: tuple[Constraint, ...]

    def tree(self) -> _kernel.Tree:
        return _kernel.Tree(self.forms, len(self.groups), self.base, self.kind, self.listing)


def prepare(
    rows: Rows, supports: Supports, kind: Kind, *, listing: bool = False, groups: Sequence[Vector] | None = None
) -> Problem:
    """The tree of a matrix. `groups` fixes the order of insertion, as a checkpoint must."""
    groups = tuple(insertion_order(rows) if groups is None else groups)
    columns = list(zip(*relative_to_first([rows[group[0]] for group in groups])))
    kept = list(range(len(columns)))
    # An open cell that meets the orthant meets its interior, so a count of those may forget the supports.
    if all(len(support) == len(columns) for support in supports) or (kind == "generic" and not listing):
        kept = _needed_columns(columns, keep_zero=kind != "generic")
        supports = [frozenset(range(len(kept)))]
    columns = [columns[k] for k in kept]
    # Scaling each column by itself keeps small minors small. But a listing would pay with larger witnesses, and
    # where floats must guide the search, columns of unequal size would cost it precision.
    divisors = [math.gcd(*column) for column in columns]
    if listing or any(abs(x) > _SMALL * divisor for column, divisor in zip(columns, divisors) for x in column):
        divisors = [math.gcd(*divisors)] * len(columns)
    scaled = [[x // (divisor or 1) for x in column] for column, divisor in zip(columns, divisors)]
    return Problem(kind, listing, groups, tuple(kept), *kernel_input(list(zip(*scaled)), supports))


def insertion_order(rows: Rows) -> list[Vector]:
    """Next comes the row that can swap with the fewest of those before it, so that the tree branches late."""
    groups = equal_rows(rows)
    distinct = [rows[group[0]] for group in groups]
    can_beat = [[any(map(operator.gt, a, b)) for b in distinct] for a in distinct]
    rivals = [{j for j, beats in enumerate(row) if beats and can_beat[j][i]} for i, row in enumerate(can_beat)]
    placed_rivals = dict.fromkeys(range(len(groups)), 0)
    order = []
    while placed_rivals:
        chosen = min(placed_rivals, key=lambda i: (placed_rivals[i], len(rivals[i])))
        del placed_rivals[chosen]
        order.append(groups[chosen])
        for rival in rivals[chosen] & placed_rivals.keys():
            placed_rivals[rival] += 1
    return order


def _needed_columns(columns: Sequence[Vector], keep_zero: bool) -> list[int]:
    """Columns that generate the same cone. A zero column adds no point to it, but does make the all-tied face."""
    kept = [k for k, column in enumerate(columns) if any(column)]
    zero = [k for k, column in enumerate(columns) if not any(column)][:1]
    height = len(columns[0])
    if height <= _MOST_ROWS_TO_PRUNE and rank(columns[k] for k in kept) < len(kept):
        balanced = [c for row in range(1, height) for c in tie(row, 0)]
        for k in reversed(kept.copy()):
            others = [j for j in kept if j != k]
            rows = list(zip([-x for x in columns[k]], *(columns[j] for j in others)))
            if Solver(rows, [frozenset([0])]).decide(balanced).point:
                kept = others
    return sorted(kept + zero) if keep_zero or not kept else kept
