"""Readings that the cells suggest, where the headings say little."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from braidvote.io.limits import MAX_CANDIDATES
from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import hints_at, names_a_judge, numberings
from braidvote.io.tables.cells.marks import (
    is_overvote,
    listed_in,
    names_nobody,
)
from braidvote.io.tables.proposals.columns import (
    Proposal,
    Series,
    View,
    all_differ,
    series_among,
)
from braidvote.io.tables.reading import Reading


def rankings_in_one_cell(view: View) -> Iterator[Proposal]:
    """Cells such as "A > B", "A;B;" or "A B". Lists of ticked boxes look alike, but always keep one order."""
    found = []
    for column in view.columns:
        if column.kind == "words" and column.role in (None, "rank", "voter") and (sign := _sign_in(column)):
            reading = Reading(view.table, "ranking-column", (column,), sign=sign, contest=column.heading or None)
            found.append((reading, sign == ">" or _orders_differ(column, sign)))
    ordered = [reading for reading, is_ordered in found if is_ordered]
    rivals = ordered or [reading for reading, _ in found]
    if None in (contests := [reading.contest for reading in rivals]) or not all_differ(contests):
        # No heading tells these columns apart, so `contest` cannot choose one.
        columns = [reading.marks[0] for reading, _ in found]
        rivals = [r._replace(contest=None, ignored=tuple(c for c in columns if c not in r.marks)) for r in rivals]
    for reading in rivals:
        # A given name and a surname also come in two orders.
        may_be_names = reading.sign == " " and max(map(len, _lists(reading.marks[0], " "))) < 3
        if reading.sign != ">" and _lists_numbers(reading):
            yield from _orders_or_ranks(view, reading)
        else:
            yield from view.with_counts(reading, likely=bool(ordered) and not may_be_names)


def _lists_numbers(reading: Reading) -> bool:
    names = list(itertools.chain(*_lists(reading.marks[0], reading.sign)))
    return 10 * sum(map(str.isdecimal, names)) > 9 * len(names)


def _orders_or_ranks(view: View, reading: Reading) -> Iterator[Proposal]:
    """The cell "2,3,1" may put candidate 2 first, or give the first candidate rank 2. Only the second has blanks."""
    cells = list(filter(None, reading.marks[0].values))
    may_be_ranks = len({cell.count(reading.sign) for cell in cells}) == 1
    has_blanks = may_be_ranks and any("" in map(str.strip, cell.split(reading.sign)[:-1]) for cell in cells)
    if view.options.numbers or (may_be_ranks and not view.options.layout):
        yield from view.with_counts(
            reading._replace(numbers=view.options.numbers or "ranks"), bool(view.options.numbers)
        )
    if not view.options.numbers and (view.options.layout or not has_blanks):
        yield from view.with_counts(reading, likely=not may_be_ranks and _orders_differ(reading.marks[0], reading.sign))


def _sign_in(column: Column) -> str | None:
    """What stands between the names in a column's cells, if they are lists that draw on the same few names."""
    cells = list(filter(None, column.cells))
    if 2 * sum(">" in cell for cell in cells) >= len(cells):
        return ">"
    if (sign := next((sign for sign in ">;,|" if _orders_differ(column, sign)), None)) is not None:
        return sign
    for sign in ">;,| ":
        lists = _lists(column, sign)
        names = Counter(itertools.chain(*map(set, lists)))
        if any(len(listed) > 1 for listed in lists):
            recur = 2 * sum(times > 1 for times in names.values()) > len(names)
            return sign if recur and not any(":" in name for name in names) else None
    return None


def _lists(column: Column, sign: str) -> set[tuple[str, ...]]:
    return {listed_in(cell, sign) for cell in column.values}


def _orders_differ(column: Column, sign: str) -> bool:
    orders = {names for names in _lists(column, sign) if len(names) > 1}
    return len(set(itertools.chain(*orders))) <= MAX_CANDIDATES and len(orders) > len(set(map(frozenset, orders)))


def shared_names(view: View) -> Iterator[Proposal]:
    """Columns that have names in common: each row is a ballot, or else each column is."""
    table, columns, layout = view.table, view.columns, view.options.layout
    shared = sharing_names(columns)
    numbers = [c for c in columns if c.kind in ("numbers", "scores") and c.role is None and c not in shared]
    # A model may be named in two columns of a leaderboard.
    are_scores = len(numbers) > 1 and (view.asked_numbers or any(column.has_fractions() for column in numbers))
    if not shared or (are_scores and layout != "rank-columns") or (not layout and _are_from_and_to(shared)):
        return
    names_prevail, rows_are_ranks = len(shared) >= len(numbers), view.rows_are_ranks
    likely_judges = names_prevail and rows_are_ranks
    for contest, marks in _numbered_series(columns).items() or [(None, _columns_of_names(columns, shared))]:
        is_plain = names_prevail and not rows_are_ranks and (contest is not None or not table.has_header)
        by_row = _may_be_ballots_by_row(marks)
        likely_judges |= is_plain and not by_row and all(all_differ(column.cells) for column in marks)
        reading = Reading(table, "rank-columns", marks, contest=contest)
        if contest is None and not layout and (odd := _with_names_of_their_own(marks, shared)):
            rest = tuple(column for column in marks if column not in odd)
            yield from view.with_counts(reading._replace(marks=rest, ignored=odd), is_plain and by_row)
        yield from view.with_counts(reading, is_plain and by_row)
    if not (view.asked_numbers and numbers) and not view.names:
        judges = tuple(column for column in columns if column in shared or names_a_judge(column.heading))
        if (are_alike := _all_share_names(judges)) or layout or not numbers:
            yield Proposal(Reading(table, "judge-columns", judges), likely_judges and are_alike)


def _all_share_names(columns: Sequence[Column]) -> bool:
    """Whether each column has a name that another has too. Between "Driver" and "Entrant", "Car" has none."""
    holders = Counter(itertools.chain(*(column.values for column in columns)))
    return all(any(name and holders[name] > 1 for name in column.values) for column in columns if any(column.cells))


def _numbered_series(columns: Sequence[Column]) -> Series:
    """Headings such as "Book 1" and "Book 2", above names that they share."""
    named = [column for column in columns if column.kind != "numbers"]
    numbered = series_among((stem, k, column) for column in named for stem, k in numberings(column.heading))
    return {stem: series for stem, series in numbered.items() if sharing_names(series)}


def _may_be_ballots_by_row(marks: Sequence[Column]) -> bool:
    rows = list(zip(*(column.cells for column in marks)))
    are_ranks = all(column.stated_rank for column in marks)
    return (are_ranks or 2 * sum(map(all_differ, rows)) > len(rows)) and not names_a_judge(marks[0].heading)


def _with_names_of_their_own(marks: Sequence[Column], shared: Sequence[Column]) -> tuple[Column, ...]:
    """The columns whose names occur nowhere else. They may hold no candidates, unless they are a short tail."""
    own = (column for column in marks if column not in shared and column.kind == "words")
    return tuple(column for column in own if column.index < shared[0].index or all(column.cells))


def _are_from_and_to(columns: Sequence[Column]) -> bool:
    """Whether the names recur because those who vote are also those who stand."""
    return all(any(hints_at(column.heading, hint) for column in columns) for hint in ("voter", "candidate"))


def sharing_names(columns: Sequence[Column]) -> list[Column]:
    """The columns from the first to the last that has a name in common with another."""
    worded = [column for column in columns if column.kind == "words"]
    holders = Counter(itertools.chain(*(column.values for column in worded)))
    common = {name for name, times in holders.items() if times > 1 and not (names_nobody(name) or is_overvote(name))}
    shared = [column.index for column in worded if not common.isdisjoint(column.values)]
    # Titles such as 1984 and 2001 may fill most of a column.
    numeric = (column for column in columns if column.kind == "numbers" and column.role is None)
    shared += [column.index for column in numeric if shared and all(cell in holders for cell in column.values if cell)]
    return [column for column in columns if shared and min(shared) <= column.index <= max(shared)]


def _columns_of_names(columns: Sequence[Column], shared: Sequence[Column]) -> tuple[Column, ...]:
    """The columns of names where no heading helps. One whose cells all differ and occur nowhere else is an id."""
    plain = [column for column in columns if column.role is None] or shared
    return tuple(c for c in plain if c in shared or (c.kind != "numbers" and not c.is_distinct())) or tuple(shared)


def any_columns(view: View) -> Iterator[Proposal]:
    """What only a flag can tell: that bare numbers are candidates or counts, or that a cell is a whole ballot."""
    table = view.table
    if table.has_header and not view.options.layout:
        return
    plain = [column for column in view.columns if column.role is None]
    words = [column for column in plain if column.kind != "numbers"]
    n_worded = sum(column.kind == "words" for column in plain)
    marks = tuple(words if n_worded >= max(len(plain) - len(words), 1) else plain)
    if marks and (view.options.layout or not n_worded):
        yield from view.with_counts(Reading(table, "rank-columns", marks), False)
    if marks := tuple(column for column in view.number_columns(plain) if column.role is None):
        yield Proposal(Reading(table, "matrix", marks, names=next(iter(view.name_columns(marks)), None)), False)
    if view.options.layout:
        for column in [c for c in view.columns if c.kind == "words" and c.role in (None, "rank")][:1]:
            sign = next((sign for sign in ">;," if any(sign in cell for cell in column.values)), ">")
            yield from view.with_counts(Reading(table, "ranking-column", (column,), sign=sign), False)
