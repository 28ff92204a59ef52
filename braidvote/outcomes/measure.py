"""The uniform measure on a family of rules that is no simplex."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from braidvote.exact import Rational, primitive, ratio, tidy
from braidvote.polyhedra.double_description import Rows, Vectors
from braidvote.polyhedra.linear import rank
from braidvote.polyhedra.volume import slice_volume, triangulate
from braidvote.scores.shares.measure import Measure, Simplex, Wall
from braidvote.scores.shares.simplex_cut import positive_part
from braidvote.search.matrix import ScoreMatrix


def is_simplex(generators: Vectors) -> bool:
    """Whether the generators are independent."""
    if len(generators) == 1 or len(generators) > len(generators[0]):
        return len(generators) == 1
    # The usual families are triangular, which saves a row reduction on a wide field.
    for order in (1, -1):
        if len({bytes(map(bool, gaps[::order])).find(1) for gaps in generators}) == len(generators):
            return True
    return rank(generators) == len(generators)


class PolytopeMeasure(Measure):
    """A point has many mixtures here, so volumes are taken in the gaps, and cuts and samples on a triangulation."""

    def __init__(
        self,
        matrix: ScoreMatrix,
        generators: Vectors,
        inequalities: Rows,
        gap_form: Callable[[int, int], Sequence[Rational]],
    ) -> None:
        super().__init__(matrix, scales=[sum(gaps) for gaps in generators])
        self._generators, self._inequalities, self._gap_form = generators, inequalities, gap_form
        self._n_gaps = len(generators[0])

    def above(self, a: int, b: int) -> Rational:
        leads = self._leads(a, b)
        return tidy(sum(part * positive_part(leads[g] for g in corners) for corners, part in self._triangulation))

    def _volume(self, walls: Sequence[Wall]) -> Rational:
        forms = [self._gap_form(a, b) for a, b in walls]
        return ratio(slice_volume(self._n_gaps, [*self._inequalities, *forms]), self._whole)

    def _dimension(self, walls: Sequence[Wall]) -> int:
        return self._n_gaps

    def _simplices(self) -> Sequence[Simplex]:
        return self._triangulation

    @cached_property
    def _triangulation(self) -> list[Simplex]:
        pieces = triangulate(self._n_gaps, self._inequalities)
        number = {gaps: g for g, gaps in enumerate(self._generators)}
        total = sum(volume for _, volume in pieces)
        return [({number[primitive(ray)]: 1 for ray in rays}, ratio(volume, total)) for rays, volume in pieces]

    @cached_property
    def _whole(self) -> Rational:
        return slice_volume(self._n_gaps, self._inequalities)
