"""The triangle of rules, cut into its rankings and coloured by winner."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from matplotlib.collections import LineCollection

from braidvote.braid.face import Face
from braidvote.braid.labels import Label, sort_labels
from braidvote.outcomes.results import AtLeast
from braidvote.text import listing
from braidvote.views.plots.cast import Cast
from braidvote.views.plots.lettering import Names, ranking_parts, short_names, text_width, tie_text, wrap
from braidvote.views.plots.mixtures import Mixtures
from braidvote.views.plots.plane import Box, Span, Triangle, callouts, middle, room_for
from braidvote.views.plots.rules import label_rules
from braidvote.views.plots.sheet import INK, LEADING, MARGIN, MUTED, PAPER, SIZE, SMALL, WIDTH, Point, Sheet, tint
from braidvote.views.words import describe_count
from braidvote.voting.weights import Weights

_MOST_NAMED_RANKINGS, _LONGEST_NAMED_RANKING = 18, 7
_MOST_VECTOR_WALLS = 3000
_BADGE = 7.0
_FILL = 0.38


class _Area(NamedTuple):
    """A polygon to name: by the first of `wordings` that fits inside it, or else by a number and its `entry`."""

    polygon: list[Point]
    color: str
    wordings: list[list[str]]
    entry: str


def draw_triangle(cast: Cast, corners: Sequence[Weights], seconds: float) -> Sheet:
    mixtures = Mixtures(cast.cone, corners)
    sheet = Sheet("Who wins under which rule")
    triangle = Triangle((WIDTH / 2, 20), WIDTH - 2 * MARGIN - 16)
    names = short_names(cast.order, 110, SMALL)
    winners = [
        _winner_area(cast, group, triangle.polygon(outline), names)
        for group, outline in mixtures.winner_outlines().items()
    ]
    rankings = list(itertools.islice(mixtures.rankings(), _MOST_NAMED_RANKINGS + 1))
    count = len(rankings) if len(rankings) <= _MOST_NAMED_RANKINGS else mixtures.count_within(seconds)
    if isinstance(count, AtLeast):
        count = AtLeast(max(count.value, len(rankings)))
    named = len(rankings) <= _MOST_NAMED_RANKINGS and cast.n <= _LONGEST_NAMED_RANKING
    areas = winners
    if named:
        rankings.sort(key=lambda face: [min(map(cast.order.index, block)) for block in face.blocks])
        areas = [
            _ranking_area(cast, face, triangle.polygon(mixtures.ranking_outline(face)), names) for face in rankings
        ]

    _paint(sheet, triangle, mixtures, winners)
    labels, notes = label_rules(corners, cast.cone.family)
    free = _mark_corners(sheet, triangle, labels)
    obstacles = _mark_borda(sheet, triangle, mixtures, cast, corners)
    _name_areas(sheet, triangle, areas, obstacles, free, bold=not named)
    _caption(sheet, cast, mixtures, labels, count, named)
    sheet.notes += notes
    return sheet


def _color(cast: Cast, first: Iterable[Label]) -> str:
    return cast.color(min(first, key=lambda label: (not cast.can_win(label), cast.order.index(label))))


def _winner_area(cast: Cast, group: Sequence[Label], polygon: list[Point], names: Names) -> _Area:
    text = tie_text(group, names) if len(group) <= 4 else f"{names[sort_labels(group)[0]]} = {len(group) - 1} others"
    return _Area(polygon, _color(cast, group), [[text], wrap(text, 110, SMALL), text.split(" ")], text)


def _ranking_area(cast: Cast, face: Face, polygon: list[Point], names: Names) -> _Area:
    parts = ranking_parts(face, names)
    wordings = [
        [" ".join(parts[k : k + per_line]) for k in range(0, len(parts), per_line)]
        for per_line in (len(parts), (len(parts) + 1) // 2, 1)
    ]
    return _Area(polygon, _color(cast, face.blocks[0]), wordings, " ".join(parts))


def _paint(sheet: Sheet, triangle: Triangle, mixtures: Mixtures, winners: Sequence[_Area]) -> None:
    sheet.polygon(triangle.corners, "#f6f7f9", MUTED, 0.6, linestyle=":" if mixtures.is_clipped else "-")
    for area in winners:
        sheet.polygon(area.polygon, tint(area.color, _FILL), zorder=2)
        sheet.polygon(area.polygon, "none", INK, 1, zorder=4, gid=f"winner {area.entry}")
    walls = [[triangle.point(end) for end in wall] for wall in mixtures.walls()]
    # The more walls, the fainter each, so that their density shows and the colours stay.
    strength = min(1, (20 / max(len(walls), 1)) ** 0.35)
    lines = LineCollection(walls, colors=INK, linewidths=0.6 * strength, alpha=0.5 * strength**0.5, gid="walls")
    lines.set(zorder=3, rasterized=len(walls) > _MOST_VECTOR_WALLS)
    sheet.axes.add_collection(lines)
    lines.set_clip_path(sheet.polygon(triangle.polygon(mixtures.outline()), "none"))


def _mark_corners(sheet: Sheet, triangle: Triangle, labels: Sequence[str]) -> Span:
    """Name the corners, and return the room that is left under the base."""
    for corner, label in zip(triangle.corners, labels):
        sheet.rule_mark(corner, label)
    left, top, right = triangle.corners
    sheet.text((left[0] - 4, left[1] + 14), labels[0])
    sheet.text((top[0], top[1] - 14), labels[1], align="center")
    sheet.text((right[0] + 4, right[1] + 14), labels[2], align="right")
    sheet.bottom = triangle.base + 28
    return left[0] + text_width(labels[0], SIZE) + _BADGE, right[0] - text_width(labels[2], SIZE) - _BADGE


def _mark_borda(
    sheet: Sheet, triangle: Triangle, mixtures: Mixtures, cast: Cast, corners: Sequence[Weights]
) -> list[Box]:
    """Mark Borda if it lies between the corners, and return the room that this takes."""
    borda = Weights("borda", cast.n)
    if borda in corners or (mixture := mixtures.locate(borda)) is None:
        return []
    x, y = triangle.point(mixture)
    label = "Borda" if cast.cone.family.contains(borda) else "Borda*"
    sheet.rule_mark((x, y), label, gid="Borda")
    half = text_width(label, SIZE) / 2 + 3
    center = (x + 7 + half if x < WIDTH * 0.7 else x - 7 - half, y)
    _plate(sheet, center, (half, 7))
    sheet.text(center, label, align="center")
    return [((x, y), (5, 5)), (center, (half, 7))]


def _plate(sheet: Sheet, center: Point, half: Point) -> None:
    """A pale ground, for text that walls may run through."""
    (x, y), (dx, dy) = center, half
    sheet.box((x - dx, y - dy), (x + dx, y + dy), PAPER, alpha=0.8, zorder=6)


def _name_areas(
    sheet: Sheet, triangle: Triangle, areas: Sequence[_Area], obstacles: list[Box], free: Span, bold: bool
) -> None:
    keyed = [area for area in areas if not _write_inside(sheet, area, obstacles, bold)]
    targets = {}
    for number, area in enumerate(keyed, 1):
        if center := room_for((_BADGE - 1, _BADGE - 1), area.polygon, obstacles):
            _badge(sheet, center, number, area.color)
        else:
            targets[number] = middle(area.polygon)
    for number, center in callouts(triangle, targets, 2 * _BADGE + 2, free).items():
        sheet.line([center, targets[number]], INK, 0.6, zorder=5, linestyle=(0, (1, 1.5)))
        sheet.dot(targets[number], INK, 2.6, markeredgewidth=0)
        _badge(sheet, center, number, keyed[number - 1].color)
    _key(sheet, keyed)


def _write_inside(sheet: Sheet, area: _Area, obstacles: list[Box], bold: bool) -> bool:
    for size, lines in itertools.product((SIZE, SMALL), area.wordings):
        half = max(text_width(line, size, bold) for line in lines) / 2 + 2, len(lines) * size * LEADING / 2
        if center := room_for(half, area.polygon, obstacles):
            if bold:
                _plate(sheet, center, half)
            sheet.stack(center, lines, size, bold)
            return True
    return False


def _badge(sheet: Sheet, center: Point, number: int, color: str) -> None:
    sheet.dot(center, tint(color, _FILL), 2 * _BADGE, markeredgecolor=INK, markeredgewidth=0.6, zorder=8)
    sheet.text(center, str(number), 9 if number < 10 else 8, "center")


def _key(sheet: Sheet, areas: Sequence[_Area]) -> None:
    """The numbered areas, in as many columns as fit."""
    room = WIDTH - 2 * MARGIN
    widest = max((text_width(area.entry, SMALL) for area in areas), default=0) + 2 * _BADGE + 10
    columns = max(1, int(room // widest))
    for start in range(0, len(areas), columns):
        top = sheet.bottom + 5
        for column, area in enumerate(areas[start : start + columns]):
            left, sheet.bottom = MARGIN + column * room / columns, top
            _badge(sheet, (left + _BADGE, top + SMALL * LEADING / 2), start + column + 1, area.color)
            sheet.paragraph(area.entry, SMALL, INK, left + 2 * _BADGE + 5)


def _caption(
    sheet: Sheet, cast: Cast, mixtures: Mixtures, labels: Sequence[str], count: int | AtLeast, named: bool
) -> None:
    rankings = "one ranking" if count == 1 else f"{describe_count(count)} rankings"
    sheet.notes.append(f"Each point is a rule that mixes {listing(labels)}. These rules give {rankings}.")
    sheet.notes.append("Each area has one ranking, and is coloured by its winner. On a line, candidates tie.")
    if not named:
        sheet.notes.append("Only the winners are named.")
    if mixtures.is_clipped:
        sheet.notes.append(f"The coloured part holds the {cast.cone.family}.")
    if not all(map(mixtures.locate, cast.cone.family.generators(cast.n))):
        sheet.notes.append("This is one slice through the rules: others may give more rankings and winners.")
    if isinstance(count, AtLeast):
        sheet.caveats.append(
            f"Time ran out while counting the areas: there are at least {count.value:,}. All are drawn."
        )
