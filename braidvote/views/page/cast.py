"""The candidates as a page shows them: in the order of the verdict, and with colours that follow the seats."""

from __future__ import annotations

import itertools

from braidvote.analysis.summary import Summary
from braidvote.views.plots.cast import PALETTE, Cast, leaders_for


class PageCast(Cast):
    """The real winner has the first colour. With several seats, all whose seats are certain share it."""

    def __init__(self, summary: Summary) -> None:
        used, seats = summary.used, summary.seats
        leaders = leaders_for(summary.profile.n_candidates)
        points, order = (used.points, used.order) if used else (None, None)
        super().__init__(summary.cone, points, leaders, seats.k, order)
        certain = dict.fromkeys(seats.certain, PALETTE[0])
        contenders = (group for group in self.groups if group[0] in seats.possible and group[0] not in certain)
        hues = itertools.cycle(PALETTE[1:] if certain else PALETTE)
        self._colors = certain | {label: hue for group, hue in zip(contenders, hues) for label in group}
