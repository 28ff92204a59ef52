"""Each candidate's range of places, as a bar."""

from __future__ import annotations

from collections.abc import Mapping

from matplotlib.ticker import MaxNLocator

from braidvote.braid.labels import Label
from braidvote.outcomes.places import PlaceBounds, PlaceRange, reached_places
from braidvote.text import counted
from braidvote.views.plots.cast import Cast
from braidvote.views.plots.lettering import short_names, text_width
from braidvote.views.plots.sheet import CAUTION, FAINT, INK, MARGIN, MUTED, PAPER, SMALL, Sheet, tint
from braidvote.voting.weights import Weights

Places = Mapping[Label, PlaceRange | PlaceBounds]

_HEADING = 16
_MOST_ROWS_UNDER_ONE_SCALE = 25


def row_metrics(n: int) -> tuple[float, float]:
    """The height of a row and the size of its type, in a picture with a row for each of n candidates."""
    return (26, 11) if n <= 8 else (17, 10) if n <= 40 else (12.5, 9.5)


def place_ticks(n: int, most: int = 12) -> list[int]:
    """The places to number: all of them, or the first and some round ones."""
    if n <= most:
        return list(range(1, n + 1))
    round_numbers = MaxNLocator(most if n < 100 else most * 2 // 3, steps=[1, 2, 5, 10], integer=True).tick_values(0, n)
    return [1, *(int(place) for place in round_numbers if 2 < place <= n)]


def draw_ranges(cast: Cast, places: Places) -> Sheet:
    sheet = Sheet("Best and worst place")
    pitch, size = row_metrics(cast.n)
    names = short_names(cast.order, 115, size)
    left = MARGIN + max(text_width(name, size, True) for name in [*names.values(), "place"]) + 8
    right = sheet.width - MARGIN - text_width(f"{cast.n}–{cast.n} ?", SMALL) - 6
    step = (right - left) / cast.n

    def x(place: float) -> float:
        return left + (place - 0.5) * step

    def bar(y: float, best: int, worst: int) -> tuple[tuple[float, float], tuple[float, float]]:
        half = 0.3 * pitch
        overhang = max(min(half, step / 2), 2)
        return (x(best) - overhang, y - half), (x(worst) + overhang, y + half)

    borda = Weights("borda", cast.n)
    marked = cast.profile.outcome(borda).places() if cast.cone.family.contains(borda) else {}
    for row, label in enumerate(sorted(cast.order, key=lambda label: tuple(reached_places(places[label])))):
        y, found, color = _HEADING + (row + 0.5) * pitch, places[label], cast.color(label)
        best, worst = reached_places(found)
        sheet.text((left - 8, y), names[label], size, "right", bold=cast.can_win(label))
        span = str(best) if best == worst else f"{best}–{worst}"
        if isinstance(found, PlaceBounds):
            sheet.box(*bar(y, *found.limits), PAPER, color, pitch, hatch="//////", linewidth=0.6, gid=f"limits-{row}")
            sheet.text((right + 6, y), f"{span} ?", SMALL, color=CAUTION)
        else:
            sheet.text((right + 6, y), span, SMALL, color=MUTED)
        sheet.box(*bar(y, best, worst), tint(color, 0.8), radius=pitch, gid=f"range-{row}")
        if marked:
            sheet.dot((x(marked[label]), y), INK, 0.2 * pitch + 1.6, "D")

    sheet.bottom = _HEADING + cast.n * pitch
    scales = [6, sheet.bottom + 9] if cast.n > _MOST_ROWS_UNDER_ONE_SCALE else [6]
    for place in place_ticks(cast.n):
        sheet.line([(x(place), _HEADING - 2), (x(place), sheet.bottom)], FAINT, 0.8, zorder=1)
        for y in scales:
            sheet.text((x(place), y), str(place), SMALL, "center", MUTED)
    sheet.text((left - 8, 6), "place", SMALL, "right", MUTED)
    sheet.bottom = max(sheet.bottom, scales[-1] + 6)
    _caption(sheet, cast, places, bool(marked))
    return sheet


def _caption(sheet: Sheet, cast: Cast, places: Places, borda_is_marked: bool) -> None:
    sheet.notes.append(f"Each bar runs from the best place to the worst under all {cast.cone.family}.")
    sheet.notes.append("Ties that the slightest change of points would break are left out.")
    if borda_is_marked:
        sheet.notes.append("A diamond is the place under Borda.")
    sheet.notes.append("Those in bold can win.")
    if unsettled := sum(isinstance(found, PlaceBounds) for found in places.values()):
        sheet.caveats.append(
            f"Time ran out for {counted(unsettled, 'candidate')}, marked “?”. The ends of a solid bar are reached. "
            "Hatched places are not ruled out, and those beyond them are."
        )
