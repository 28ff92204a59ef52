"""The uniform measure on a family of rules, in the simplex of gaps where w₁ = 1 and wₙ = 0: volumes and samples."""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from braidvote.exact import Rational, primitive, ratio, tidy
from braidvote.memory import check_fits
from braidvote.outcomes.model import Model
from braidvote.polyhedra.linear import rank
from braidvote.polyhedra.volume import slice_volume, triangulate
from braidvote.scores.shares.simplex_cut import positive_part
from braidvote.voting.families import gap_inequalities

Wall = tuple[int, int]
"""(upper, lower): the rules that put one candidate above another."""

# The work of an exact volume follows the number of bases of its inequalities, times the size of each basis.
# This much takes some seconds, and covers the winners of any 11 candidates.
MOST_WORK = 4 * 10**8
_LEAST_WORK = 2 * 10**5
_BATCH = 200
_MOST_PRODUCTS = 10**7
_BYTES_PER_ENTRY = 300  # As a score, as a lead, and in FLINT.

ASK_FOR_LESS = "Ask about fewer places with `first=K`, or about some candidates with `among`"


class Measure:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._first_weights = [sum(gaps) or 1 for gaps in model.generators]

    def volume(self, walls: Iterable[Wall]) -> Rational:
        """The share of the rules that are within all these walls. Some rule must be."""
        cutting = [(a, b) for a, b in walls if self.model.matrix.can_beat(b, a)]
        if len(cutting) < 2:
            return self.above(*cutting[0]) if cutting else 1
        if self._is_simplex:
            # Barycentric coordinates keep ratios of volumes, and so does dropping those that no wall depends on.
            columns = [column for column in zip(*(self._leads(a, b) for a, b in cutting)) if any(column)]
            return tidy(slice_volume(len(columns), list(zip(*columns))))
        forms = [self.model.gap_form(a, b) for a, b in cutting]
        return ratio(slice_volume(len(forms[0]), [*self._inequalities, *forms]), self._whole)

    def above(self, a: int, b: int) -> Rational:
        """The share of the rules that put a strictly above b."""
        leads = self._leads(a, b)
        if self._is_simplex:
            return positive_part(leads)
        return tidy(sum(part * positive_part(leads[g] for g in corners) for corners, part in self._simplices))

    def work(self, walls: Iterable[Wall]) -> int:
        """What `volume` costs, in the unit of `MOST_WORK`."""
        rows = self.model.matrix
        cutting = [(rows[a], rows[b]) for a, b in walls if self.model.matrix.can_beat(b, a)]
        if len(cutting) < 2:
            return _LEAST_WORK
        width = self.model.n_places - 1
        if self._is_simplex:
            width = sum(any(mine[g] != theirs[g] for mine, theirs in cutting) for g in range(len(self._first_weights)))
        return _LEAST_WORK + math.comb(width - 1 + len(cutting), len(cutting)) * width**2

    def sample(self, candidates: Sequence[int], samples: int, seed: int) -> Iterator[list[int]]:
        """Numbers in the order of these candidates' scores, under each of some random rules. The scoring is exact.

        Independent exponential amounts of a simplex's corners give a uniform rule. Corners that score alike are drawn
        together, as one gamma variate, which leaves few on a wide field.
        """
        import flint

        kernel, corners = self.model.matrix.kernel, range(len(self._first_weights))
        entries = len(candidates) * len(corners)
        check_fits(entries * _BYTES_PER_ENTRY, f"sampling the scores of {len(candidates):,} candidates", ASK_FOR_LESS)
        kinds: dict[tuple[tuple[int, ...], int], int] = {}
        kind_of = [
            kinds.setdefault((tuple([x - column[0] for x in column]), first_weight), len(kinds))
            for column, first_weight in zip(zip(*kernel.part(candidates, corners)), self._first_weights)
        ]
        scores = flint.fmpz_mat([list(column) for column, _ in kinds])
        least = min(self._first_weights)
        units = [2**56 / first_weight * least for _, first_weight in kinds]
        simplices = [Counter(kind_of[g] for g in corners) for corners, _ in self._simplices]
        parts = [float(part) for _, part in self._simplices]
        source = random.Random(seed)

        def draw(corners: Counter[int]) -> list[int]:
            amounts = [0] * len(kinds)
            for kind, times in corners.items():
                variate = -math.log(1 - source.random()) if times == 1 else source.gammavariate(times, 1)
                amounts[kind] = 1 + int(variate * units[kind])
            return amounts

        # FLINT does not hear Ctrl-C, so each product must be short.
        step = max(_MOST_PRODUCTS // (len(kinds) * len(candidates)), 1)
        for done in range(0, samples, _BATCH):
            batch = source.choices(simplices, parts, k=min(_BATCH, samples - done))
            for start in range(0, len(batch), step):
                for row in (flint.fmpz_mat(list(map(draw, batch[start : start + step]))) * scores).tolist():
                    yield list(map(int, row))

    def _leads(self, a: int, b: int) -> Sequence[Rational]:
        """A multiple of a's lead over b at each corner of the family."""
        leads = primitive([x - y for x, y in zip(self.model.matrix[a], self.model.matrix[b])])
        return [lead if weight == 1 else ratio(lead, weight) for lead, weight in zip(leads, self._first_weights)]

    @cached_property
    def _is_simplex(self) -> bool:
        generators = self.model.generators
        if len(generators) == 1 or len(generators) >= self.model.n_places:
            return len(generators) == 1
        # The usual families are triangular, which saves a row reduction on a wide field.
        for order in (1, -1):
            if len({bytes(map(bool, gaps[::order])).find(1) for gaps in generators}) == len(generators):
                return True
        return rank(generators) == len(generators)

    @cached_property
    def _simplices(self) -> list[tuple[Sequence[int], Rational]]:
        """The family cut into simplices, each as the generators at its corners and its part of the volume."""
        generators = self.model.generators
        if self._is_simplex:
            return [(range(len(generators)), 1)]
        pieces = triangulate(self.model.n_places - 1, self._inequalities)
        number = {gaps: g for g, gaps in enumerate(generators)}
        total = sum(volume for _, volume in pieces)
        return [([number[primitive(ray)] for ray in rays], ratio(volume, total)) for rays, volume in pieces]

    @cached_property
    def _inequalities(self) -> list[tuple[Rational, ...]]:
        return gap_inequalities(self.model.family, self.model.n_places)

    @cached_property
    def _whole(self) -> Rational:
        return slice_volume(self.model.n_places - 1, self._inequalities)
