"""Readings of a grid of ranks or scores, which has a ballot in each column or in each row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from braidvote.errors import InputError
from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import is_bare_rank, names_a_judge, shared_question
from braidvote.io.tables.cells.marks import is_ranking, is_strict, name_in
from braidvote.io.tables.proposals import strays
from braidvote.io.tables.proposals.by_headings import rank_series
from braidvote.io.tables.proposals.columns import HALF, Proposal, View, share_of_columns, share_of_rows
from braidvote.io.tables.reading import Reading


def grid_of_numbers(view: View) -> Iterator[Proposal]:
    """Both layouts for each meaning of the numbers. Only one that the table favours is likely."""
    fewest = 1 if view.options.layout else 2
    lower = _lower_columns(view)
    for numbers in view.meanings:
        grid = view.number_columns(view.columns, with_scores=numbers == "scores")
        if len({*grid, *lower}) < fewest:
            continue
        names = view.name_columns([*grid, *lower], of_scores=numbers == "scores")
        first_names = next(iter(names), None)
        favoured = _orientation(view, grid, first_names, numbers)

        judges, odd = strays.among_judges(view, grid, first_names, numbers)
        reading = Reading(view.table, "judge-columns", _in_order(*judges, *lower), numbers, names=first_names)
        rows_may_be_candidates = names or view.options.layout or not view.table.has_header or not favoured
        is_possible = favoured == "judge-columns" or (len(reading.marks) >= fewest and rows_may_be_candidates)
        if reading.marks and is_possible and view.table.sheet.is_whole:
            if odd:
                rest = tuple(column for column in reading.marks if column not in odd)
                yield Proposal(reading._replace(marks=rest, ignored=tuple(odd)), likely=False)
            yield Proposal(reading, likely=favoured == "judge-columns" and not odd)
            if numbers == "scores" and not view.options.layout:
                yield from (Proposal(reading._replace(names=c), likely=False) for c in names[1:3] if c.is_distinct())

        candidates, odd = (grid, []) if view.table.stated_marks else strays.among_candidates(grid, numbers)
        if len(candidates) >= fewest:
            is_open = numbers == "ranks" and not (view.asked_numbers or view.table.stated_marks)
            if misfit := strays.misfit_among_ranks(candidates) if is_open else None:
                fitting = [column for column in candidates if column is not misfit]
                yield from view.with_counts(_by_row(view, fitting, numbers)._replace(ignored=(misfit,)), False, odd)
            is_likely = favoured == "candidate-columns" and not misfit
            yield from view.with_counts(_by_row(view, candidates, numbers), is_likely, odd)


def _by_row(view: View, candidates: Sequence[Column], numbers: str | None) -> Reading:
    labels = tuple(map(name_in, shared_question([column.heading for column in candidates])[1]))
    return Reading(view.table, "candidate-columns", tuple(candidates), numbers, labels)


def _lower_columns(view: View) -> list[Column]:
    """The columns that `lower_is_better` names, which hold scores whatever their headings."""
    try:
        return [column for column in map(view.table.column, view.options.lower_is_better) if column in view.columns]
    except InputError:
        return []  # They may be the voters of a long table. If not, it is reported with the reading.


def _in_order(*columns: Column) -> tuple[Column, ...]:
    return tuple(sorted(set(columns), key=lambda column: column.index))


def _orientation(view: View, grid: Sequence[Column], names: Column | None, numbers: str | None) -> str | None:
    """The layout that a grid's headings or else its numbers favour, if they favour one."""
    table = view.table
    ranks_named = [column for series in rank_series(view.columns).values() for column in series]
    if not all(is_bare_rank(column.heading) for column in ranks_named):
        return None
    if ranks_named and numbers != "scores" and share_of_columns(ranks_named, is_ranking) < 1:
        return None  # They may count each candidate's places.
    if view.names or view.options.lower_is_better or all(names_a_judge(column.heading) for column in grid):
        return "judge-columns"
    by_row = None if ranks_named else "candidate-columns"  # 1, 2, 3 may number ranks as well as candidates.
    if names is None or not table.sheet.is_whole:
        runs_down = len(grid[0].cells) > 2 and share_of_columns(grid, is_strict) == 1 > share_of_rows(grid, is_strict)
        return by_row if (table.has_header or names) and not runs_down else None
    has_counts = view.counts or any(column.role == "count" for column in table.columns)
    # Teams may be the voters, and "Race" may be one judge among others. Three rows are enough to show it.
    across, down = share_of_rows(grid, is_strict), share_of_columns(grid, is_strict)
    is_telling = numbers != "scores" and len(names.cells) > 2 and not has_counts
    if names.role == "candidate" and has_counts and not any(column.role == "voter" for column in table.columns):
        return "judge-columns" if view.options.literal_places else None  # "Weight" may be a rider's.
    if view.says_voters or all(map(names_a_judge, names.cells)):
        runs_down = down == 1 > across or (names.role == "candidate" and down > HALF > across)
        return None if is_telling and runs_down else by_row
    if names.role == "candidate":
        return None if is_telling and across == 1 > down else "judge-columns"
    layout = None if numbers == "scores" else _where_numbers_run(grid)
    if layout == "candidate-columns" and len(names.cells) < 8 and share_of_rows(grid, is_ranking) < 1:
        return None  # So few rows may run 1, 2, 3 by chance, and the names speak against it.
    return by_row if layout == "candidate-columns" else layout


def _where_numbers_run(grid: Sequence[Column]) -> str | None:
    """The layout in which the ballots run 1, 2, 3, if they do so in only one."""
    for test in (is_strict, is_ranking):
        across, down = share_of_rows(grid, test), share_of_columns(grid, test)
        if (across >= HALF) != (down >= HALF) or (across != down and 1 in (across, down) and test is is_strict):
            return "candidate-columns" if across > down else "judge-columns"
        if across >= HALF:
            break
    return None
