"""Which part of each outcome is asked about, and so which rows a search needs."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass, replace

from braidvote.search.forms import Vector
from braidvote.search.matrix import ScoreMatrix, mask_of, members
from braidvote.search.memory import tree_bytes

_BYTES_OF_A_SMALL_TREE = 1 << 26
_FIRST_LEADERS = 64


@dataclass(frozen=True)
class Selection:
    """Of the outcomes that order the blocks `given` so, the rows `among`, down to place `first`. Empty means all."""

    first: int = 0
    any_order: bool = False
    among: Vector = ()
    given: tuple[Vector, ...] = ()

    def groups(self, matrix: ScoreMatrix, ties: bool) -> list[Vector]:
        """The sets of equal rows that the tree places, in its order."""
        chosen, groups = mask_of(self.among) or matrix.everyone, self.all_groups(matrix)
        if not self.first:
            return _insertion_order(matrix, groups)
        contenders = mask_of(c for group in groups if self._can_contend(matrix, group[0], chosen, ties) for c in group)
        # The best of the others take no place, but whoever does must be above them.
        needed = contenders | mask_of(matrix.highest(chosen & ~contenders))
        return sorted((group for group in groups if needed >> group[0] & 1), key=lambda g: -matrix.totals[g[0]])

    def always_ties(self, matrix: ScoreMatrix) -> bool:
        """Whether every outcome shows a tie between equal rows."""
        return not self.first and any(len(group) > 1 for group in self.all_groups(matrix))

    def has_tie(self, blocks: Sequence[Sized]) -> bool:
        """A set of leaders shows only a tie for its last place."""
        return len(blocks[0]) > self.first if self.any_order else any(len(block) > 1 for block in blocks)

    def smaller_ones(self, matrix: ScoreMatrix) -> Iterator[Selection]:
        """Where the tree is large: the same question about ever more of the leading rows. None has more leaves."""
        if self.first:
            return
        heads = sorted((group[0] for group in self.all_groups(matrix)), key=lambda row: -matrix.totals[row])
        width = len(matrix.kernel.telling_columns(heads))
        if tree_bytes(len(heads), len(heads), width) <= _BYTES_OF_A_SMALL_TREE:
            return
        size = _FIRST_LEADERS
        while size < len(heads):
            yield replace(self, among=tuple(sorted(heads[:size])))
            size *= 2

    def all_groups(self, matrix: ScoreMatrix) -> list[Vector]:
        chosen = mask_of(self.among) or matrix.everyone
        return [kept for group in matrix.groups if (kept := tuple(c for c in group if chosen >> c & 1))]

    def _can_contend(self, matrix: ScoreMatrix, row: int, chosen: int, ties: bool) -> bool:
        """Whether fewer than `first` rows are sure to be ahead."""
        dominators = matrix.dominators(row) & chosen
        if dominators.bit_count() < self.first:
            return True
        always_ahead = (other for other in members(dominators) if not ties or matrix.always_beats(other, row))
        return len(list(itertools.islice(always_ahead, self.first))) < self.first


EVERYTHING = Selection()


def _insertion_order(matrix: ScoreMatrix, groups: list[Vector]) -> list[Vector]:
    """Next comes the row that can swap with the fewest of those before it, so that the tree branches late."""
    heads = mask_of(group[0] for group in groups)
    rivals = {group: matrix.rivals(group[0]) & heads for group in groups}
    left = sorted(groups, key=lambda group: rivals[group].bit_count())
    order, placed = [], 0
    while left:
        chosen = min(left, key=lambda group: (rivals[group] & placed).bit_count())
        left.remove(chosen)
        order.append(chosen)
        placed |= 1 << chosen[0]
    return order
