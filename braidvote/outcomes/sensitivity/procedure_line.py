"""Every outcome along the line between two rules."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from braidvote.braid.face import Face, face_of_point
from braidvote.exact import Rational, dot, primitive, primitive_rows, ratio
from braidvote.memory import BYTES_PER_ENTRY, check_fits
from braidvote.outcomes.model import RuleModel
from braidvote.voting.weights import Weights

__all__ = ["Stretch"]


@dataclass(frozen=True, repr=False)
class Stretch:
    """The rules (1 − t)·first + t·second for t strictly between `start` and `end`, or for the one t if they are equal.

    >>> paper.outcome_cone().procedure_line("plurality", "borda")[:2]
    (At t = 0: 4 > 2 > 1 > 3, For 0 < t < 15/47: 4 > 2 > 1 > 3)
    """

    start: Rational
    end: Rational
    outcome: Face
    weights: Weights
    """The rule in the middle of the stretch."""

    def __repr__(self) -> str:
        where = f"At t = {self.start}" if self.start == self.end else f"For {self.start} < t < {self.end}"
        return f"{where}: {self.outcome}"


def procedure_line(model: RuleModel, first: Weights, second: Weights, rows: Sequence[int]) -> tuple[Stretch, ...]:
    """The two ends, which are in normal form, each breakpoint in the order of some rows, and the stretches between."""
    everyone = list(zip(*primitive_rows([model.gap_scores(first.gaps()), model.gap_scores(second.gaps())])))
    lines, names = [everyone[c] for c in rows], [model.candidates[c] for c in rows]
    distinct = sorted(set(lines))
    bytes_per_break = 2 * (len(rows) + model.n_places // 5) * BYTES_PER_ENTRY  # A weight is far smaller than a name.
    work, way_out = f"listing the rankings of {len(rows):,} candidates on this line", "Follow some, with `among`"
    breaks: set[Rational] = {0, 1}
    for k, (a0, a1) in enumerate(distinct):
        breaks.update(ratio(a0 - b0, (a0 - b0) - (a1 - b1)) for b0, b1 in distinct[:k] if b1 > a1)
        check_fits(len(breaks) * bytes_per_break, work, way_out)
    ends = primitive_rows([first, second])

    def stretch(start: Rational, end: Rational) -> Stretch:
        t = Fraction(start + end, 2)
        mix = (t.denominator - t.numerator, t.numerator)
        weights = [dot(mix, pair) for pair in zip(*ends)]
        outcome = face_of_point([dot(mix, line) for line in lines], names)
        return Stretch(start, end, outcome, Weights(primitive(weights)))

    points = sorted(breaks)
    return (stretch(0, 0), *(s for a, b in itertools.pairwise(points) for s in (stretch(a, b), stretch(b, b))))
