"""How the ranking changes along a path of rules: a line for each candidate, with each crossing where it happens."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from braidvote.braid.face import Face
from braidvote.braid.labels import Label
from braidvote.errors import InputError
from braidvote.exact import Rational
from braidvote.views.plots.cast import GREY, Cast
from braidvote.views.plots.lettering import short_names, text_width, wrap
from braidvote.views.plots.ranges import place_ticks, row_metrics
from braidvote.views.plots.rules import label_rules
from braidvote.views.plots.sheet import FAINT, LEADING, MARGIN, MUTED, PAPER, SMALL, WIDTH, Point, Sheet, tint
from braidvote.voting.families import check_within
from braidvote.voting.weights import Weights

_LONGEST_SWERVE = 10.0
_SHORTEST_LEG = 44.0
_EQUAL_ROOM = 0.8
_SWERVE = [(k / 4 - 1, (k / 8) ** 2 * (3 - k / 4)) for k in range(9)]
_TIE, _TIE_REACH = "#d5dbe1", 5.5


class _Run(NamedTuple):
    """An open stretch of one outcome. Position k is the kth stop, and `rows` gives tied candidates a row each."""

    start: Rational
    end: Rational
    outcome: Face
    rows: Mapping[Label, int]


def draw_changes(cast: Cast, stops: Sequence[Weights]) -> Sheet:
    if not stops:
        raise InputError("the ranking needs at least one rule")
    check_within(stops, cast.cone.family)
    chart = _Chart(cast, stops)
    chart.draw_scales()
    chart.draw_ties()
    for label in cast.order:
        chart.draw_candidate(label)
    return chart.sheet


def _runs(cast: Cast, stops: Sequence[Weights]) -> Iterator[_Run]:
    priority = {label: k for k, label in enumerate(cast.order)}

    def run(start: Rational, end: Rational, outcome: Face) -> _Run:
        order = (label for block in outcome.blocks for label in sorted(block, key=priority.__getitem__))
        return _Run(start, end, outcome, {label: row for row, label in enumerate(order)})

    if len(stops) == 1 or cast.n == 1:
        yield from (run(leg, leg + 1, cast.profile.outcome(stops[0])) for leg in range(max(len(stops) - 1, 1)))
        return
    for leg, ends in enumerate(itertools.pairwise(stops)):
        for stretch in cast.cone.procedure_line(*ends):
            if stretch.start < stretch.end:
                yield run(leg + stretch.start, leg + stretch.end, stretch.outcome)


def _tied_rows(outcome: Face) -> Iterator[tuple[int, int]]:
    """The first and last row of each tie."""
    for block, end in zip(outcome.blocks, itertools.accumulate(map(len, outcome.blocks))):
        if len(block) > 1:
            yield end - len(block), end - 1


def _spread(runs: Sequence[_Run], legs: int, left: float, length: float) -> dict[Rational, float]:
    """The x of each stop and change. Changes bunch up, so most of the room is dealt out equally among the runs."""
    by_leg = [list(group) for _, group in itertools.groupby(runs, key=lambda run: int(run.start))]
    spare, x = length - legs * _SHORTEST_LEG, left
    positions: dict[Rational, float] = {0: left}
    for leg in by_leg:
        room = _SHORTEST_LEG + spare * len(leg) / len(runs)
        for run in leg:
            x += room * (_EQUAL_ROOM / len(leg) + (1 - _EQUAL_ROOM) * float(run.end - run.start))
            positions[run.end] = x
    return positions


class _Chart:
    def __init__(self, cast: Cast, stops: Sequence[Weights]) -> None:
        self._cast, self._stops = cast, stops
        self._runs = list(_runs(cast, stops))
        self._pitch, self._size = row_metrics(cast.n)
        self._names = short_names(cast.order, 80, self._size - 1)
        room = max(text_width(name, self._size - 1, cast.can_win(c)) for c, name in self._names.items())
        self._left = MARGIN + text_width(str(cast.n), SMALL) + 6 + room + 10
        legs, after = max(len(stops) - 1, 1), max(room + 10, 16) + MARGIN
        length = max(WIDTH - self._left - after, legs * _SHORTEST_LEG)
        self._x = _spread(self._runs, legs, self._left, length)
        self.sheet = Sheet("The ranking, from rule to rule", self._left + length + after)
        labels, notes = label_rules(stops, cast.cone.family)
        self._headings = [wrap(label, 90 if legs == 1 else _SHORTEST_LEG + 4, SMALL) for label in labels]
        self._top = max(map(len, self._headings)) * SMALL * LEADING + 6
        self.sheet.bottom = self._y(cast.n - 0.5)
        if len(stops) > 1:
            self.sheet.notes.append("From one rule to the next, the points shift and candidates change places.")
            self.sheet.notes.append("Every change is shown in its order, with short stretches widened to be seen.")
        self.sheet.notes += ["Those in bold can win under some rule.", *notes]

    def _y(self, row: float) -> float:
        return self._top + (row + 0.5) * self._pitch

    def draw_scales(self) -> None:
        for k, heading in enumerate(self._headings):
            self.sheet.line([(self._x[k], self._top), (self._x[k], self.sheet.bottom)], FAINT, 1, zorder=1)
            self.sheet.stack((self._x[k], self._top - 6 - len(heading) * SMALL * LEADING / 2), heading, SMALL)
        for place in place_ticks(self._cast.n, 40):
            right = MARGIN + text_width(str(self._cast.n), SMALL)
            self.sheet.text((right, self._y(place - 1)), str(place), SMALL, "right", MUTED)

    def draw_ties(self) -> None:
        """Bands over the ties at each stop, and over those that last along a stretch."""
        spans: list[tuple[Rational, Rational, tuple[int, int]]] = []
        for k, stop in enumerate(self._stops):
            spans += [(k, k, rows) for rows in _tied_rows(self._cast.profile.outcome(stop))]
        lasting: dict[tuple[int, int], list[tuple[Rational, Rational]]] = {}
        for run in self._runs:
            for rows in _tied_rows(run.outcome):
                earlier = lasting.setdefault(rows, [])
                earlier.append((earlier.pop()[0] if earlier and earlier[-1][1] == run.start else run.start, run.end))
        spans += [(start, end, rows) for rows, stretches in lasting.items() for start, end in stretches]
        if spans:
            self.sheet.notes.insert(0 if len(self._stops) == 1 else 2, "A grey band joins tied candidates.")
        for start, end, (first, last) in spans:
            reach = _TIE_REACH if start == end else 0
            corners = (self._x[start] - reach, self._y(first - 0.4)), (self._x[end] + reach, self._y(last + 0.4))
            self.sheet.box(*corners, _TIE if reach else FAINT, radius=_TIE_REACH, zorder=2 if reach else 1.5)

    def draw_candidate(self, label: Label) -> None:
        cast, sheet = self._cast, self.sheet
        wins, number = cast.can_win(label), cast.order.index(label)
        weight = min(self._pitch / 10, 2.2)
        color = cast.color(label) if wins else tint(GREY if number % 2 else MUTED, 0.8 if cast.n <= 40 else 0.4)
        points = list(self._path(label))
        sheet.line(points, color, weight * (1.25 if wins else 0.7), zorder=5 if wins else 4, gid=f"line-{number}")
        for (x, y), shift in ((points[0], -10), (points[-1], 10)):
            sheet.dot((x, y), color, 2.4 * weight + 2, markeredgecolor=PAPER)
            sheet.text((x + shift, y), self._names[label], self._size - 1, "left" if shift > 0 else "right", bold=wins)

    def _path(self, label: Label) -> Iterator[Point]:
        """Level, with a swerve centred on each change. No swerve reaches a stop, or the candidate's next swerve."""
        moves = [
            (self._x[after.start], self._y(before.rows[label]), self._y(after.rows[label]))
            for before, after in itertools.pairwise(self._runs)
            if before.rows[label] != after.rows[label]
        ]
        stops = [self._x[k] for k in range(int(self._runs[-1].end) + 1)]
        yield stops[0], self._y(self._runs[0].rows[label])
        for k, (x, y0, y1) in enumerate(moves):
            others = [abs(x - move[0]) / 2 for move in moves[max(k - 1, 0) : k] + moves[k + 1 : k + 2]]
            half = min(_LONGEST_SWERVE, *others, *(abs(x - stop) or _TIE_REACH for stop in stops))
            shape = _SWERVE if half > 2 else (_SWERVE[0], _SWERVE[-1])
            yield from ((x + across * half, y0 + down * (y1 - y0)) for across, down in shape)
        yield stops[-1], self._y(self._runs[-1].rows[label])
