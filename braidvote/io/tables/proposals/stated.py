"""What the user has stated about the columns, which wins over whatever their headings and cells suggest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import hints_at, words_of
from braidvote.io.tables.cells.marks import name_in
from braidvote.io.tables.proposals.columns import Proposal, View
from braidvote.io.tables.reading import Reading


def fits(reading: Reading) -> bool:
    """Whether a reading has just the columns of marks that the user named, if any."""
    stated = reading.table.stated_marks
    return not stated or set(reading.marks) == set(stated)


def marks_as_stated(view: View) -> Iterator[Proposal]:
    """The layouts for the stated columns where the table suggests none. Places come in the order that was given."""
    table, marks = view.table, view.table.stated_marks
    if not marks:
        return
    names = next(iter(view.name_columns(marks)), None)
    yield from view.with_counts(Reading(table, "rank-columns", marks), likely=False)
    if all(column.kind == "words" for column in marks) and not view.asked_numbers:
        yield Proposal(Reading(table, "judge-columns", marks), likely=False)
    elif view.options.layout:
        yield Proposal(Reading(table, "matrix", marks, names=names), likely=False)
        labels = tuple(name_in(column.heading) for column in marks)
        for numbers in view.meanings:
            yield Proposal(Reading(table, "judge-columns", marks, numbers, names=names), likely=False)
            yield from view.with_counts(Reading(table, "candidate-columns", marks, numbers, labels), likely=False)


def completed(reading: Reading, view: View) -> Reading:
    """A reading with the columns of bonuses, of groups and of the file's own points, if its layout can have them."""
    rows_name_candidates = reading.names is not None or reading.layout == "matrix"
    reading = reading._replace(
        bonuses=view.bonuses if rows_name_candidates else None,
        groups=None if reading.layout in ("judge-columns", "matrix") else view.groups,
    )
    return reading._replace(points=_own_points(reading, view)) if rows_name_candidates else reading


def _own_points(reading: Reading, view: View) -> Column | None:
    """A total that adds up the scores, places or medals beside it says nothing of a rule."""
    if reading.layout == "long" and reading.counts and not view.options.literal_places:
        return None
    used = set(reading.used_columns()) - set(reading.marks if reading.layout == "long" else ())
    columns = [column for column in view.table.columns if column not in used and any(column.numbers)]
    is_low_point = any(words_of(column.heading) in ("net", "nett") for column in columns)  # As in sailing.
    may_be_total = reading.numbers != "scores" and reading.layout != "long" and not is_low_point
    hints = ("points", "total") if may_be_total else ("points",)
    found = next((column for hint in hints for column in columns if hints_at(column.heading, hint)), None)
    return None if found and reading.layout != "long" and _adds_up(found, reading.marks) else found


def _adds_up(total: Column, marks: Sequence[Column]) -> bool:
    rows = zip(total.numbers, *(column.numbers for column in marks))
    return all((number or 0) == sum(filter(None, parts)) for number, *parts in rows)
