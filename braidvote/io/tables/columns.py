"""Which columns of a table hold the marks, the counts and the names."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from braidvote.errors import InputError
from braidvote.exact import shorten
from braidvote.io.tables.cells import is_overvote, names_nobody
from braidvote.io.tables.grid import share_of_rows
from braidvote.io.tables.headings import is_an_id, numberings, question_and_row, stated_rank, words_of
from braidvote.io.tables.numbered import is_ranking, is_strict
from braidvote.io.tables.table import Column, Table
from braidvote.text import listing

Series = list[tuple[int, Column]]


def in_contest(table: Table) -> list[Column]:
    """The columns that may hold marks: all, or those of the contest that the user chose."""
    counts = table.options.count_column and table.column(table.options.count_column)
    columns = [column for column in table.columns if column is not counts]
    if table.options.contest is None:
        return columns
    wanted = words_of(table.options.contest)
    exact = [column for column in columns if words_of(_contest_of(column)) == wanted]
    if chosen := exact or [column for column in columns if f" {wanted} " in f" {words_of(column.heading)} "]:
        return chosen
    raise InputError(f"--contest: no heading holds {shorten(table.options.contest)}")


def _contest_of(column: Column) -> str:
    return (question_and_row(column.heading) or stated_rank(column.heading) or ("", ""))[0]


def only_contest(contests: Mapping[str, object]) -> str:
    if len(contests) > 1:
        names = listing((shorten(name, 40) for name in contests), 5)
        raise InputError(f"the table holds several contests ({names}): choose one with --contest")
    return next(iter(contests))


def rank_columns(columns: Sequence[Column]) -> list[Column]:
    """The columns whose headings name ranks, such as "1st choice", best first."""
    stated = [(found, column) for column in columns if (found := stated_rank(column.heading))]
    series = [(rank, column) for (_, rank), column in stated]
    if _is_series(series):
        return _in_order(series)
    contests = _series_among((contest, rank, column) for (contest, rank), column in stated)
    if not contests and len({rank for rank, _ in series}) > 1 and any(c.kind == "words" for _, c in series):
        raise InputError(
            f"the headings name the ranks {listing(sorted(rank for rank, _ in series), 10)}, not each rank once:"
            " choose columns with --contest or --ignore-column"
        )
    return _in_order(contests[only_contest(contests)]) if contests else []


def numbered_columns(columns: Sequence[Column]) -> list[Column]:
    """A series such as "Book 1", "Book 2" whose columns share names."""
    named = [column for column in columns if column.kind != "numbers"]
    found = _series_among((stem, number, c) for c in named for stem, number in numberings(c.heading))
    contests = {stem: series for stem, series in found.items() if sharing_names([column for _, column in series])}
    return _in_order(contests[only_contest(contests)]) if contests else []


def _series_among(entries: Iterable[tuple[str, int, Column]]) -> dict[str, Series]:
    found: dict[str, Series] = defaultdict(list)
    for stem, rank, column in entries:
        found[stem].append((rank, column))
    return {stem: series for stem, series in found.items() if _is_series(series)}


def _is_series(series: Series) -> bool:
    return len(series) > 1 and is_strict(sorted(rank for rank, _ in series))


def _in_order(series: Series) -> list[Column]:
    return [column for _, column in sorted(series, key=lambda entry: entry[0])]


def sharing_names(columns: Sequence[Column]) -> list[Column]:
    """The columns from the first to the last that has a name in common with another."""
    names = {c: {cell for cell in set(c.cells) if not (names_nobody(cell) or is_overvote(cell))} for c in columns}
    worded = [column for column in columns if column.kind == "words"]
    holders: dict[str, int] = defaultdict(int)
    for name in itertools.chain(*(names[column] for column in worded)):
        holders[name] += 1
    shared = [column.index for column in worded if any(holders[name] > 1 for name in names[column])]
    return [column for column in columns if shared and shared[0] <= column.index <= shared[-1]]


def unheaded_names(table: Table, columns: Sequence[Column]) -> list[Column]:
    """The columns of names where no heading helps. One whose cells all differ and occur nowhere else is an id."""
    if not (shared := sharing_names(columns)):
        return []
    marks = [c for c in columns if c in shared or (c.kind != "numbers" and not c.is_distinct())]
    for column in marks:
        is_tail = column.index > shared[-1].index and not all(column.cells)
        if column not in shared and not is_tail and column.kind == "words" and not table.options.layout:
            raise InputError(
                f"{column} may hold candidates or something else:"
                f" give --layout rank-columns to count it, or --ignore-column {column.index + 1}"
            )
    return marks


def form_grid(columns: Sequence[Column]) -> list[Column]:
    """The columns of the one question with headings like "Question [Candidate]" that was answered in numbers."""
    questions: dict[str, list[Column]] = defaultdict(list)
    for column in columns:
        if parts := question_and_row(column.heading):
            questions[parts[0]].append(column)
    grids = {
        question: grid
        for question, grid in questions.items()
        if (len(grid) > 1 or question == "Rank") and any(column.kind == "numbers" for column in grid)
    }
    return grids[only_contest(grids)] if grids else []


def count_column(table: Table, marks: Sequence[Column]) -> Column | None:
    """The column that says how many voters each row stands for, if there is one."""
    if table.options.count_column is not None:
        return table.column(table.options.count_column)
    others = [column for column in table.columns if column not in marks and any(column.cells)]
    numeric = [column for column in others if column.kind == "numbers" and not column.is_serial()]
    if not table.has_header and numeric:
        raise _unclear(numeric[0])
    found = [c for c in others if c.role == "count" or (c.role == "count or id" and c in numeric)]
    if len(found) > 1:
        raise InputError(f"{listing(found)} may each be the count: choose one with --count-column")
    if found and found[0].role == "count or id" and _is_rising(found[0]):
        raise _unclear(found[0])
    return found[0] if found else None


def _is_rising(column: Column) -> bool:
    numbers = [number or 0 for number in column.numbers]
    return len(numbers) > 2 and all(a < b for a, b in itertools.pairwise(numbers))


def _unclear(column: Column) -> InputError:
    name = shorten(column.heading or column.index + 1)
    return InputError(
        f"{column} may hold counts or something else: give --count-column {name} or --ignore-column {name}"
    )


def name_column(table: Table, marks: Sequence[Column]) -> Column | None:
    """The column that names each row, as it would if the rows were candidates."""
    others = [column for column in table.columns if column not in marks and any(column.cells)]
    named = [
        c for c in others if c.role == "candidate" or (c.kind != "numbers" and 2 * len(set(c.cells)) > len(c.cells))
    ]

    def unlikeliness(column: Column) -> tuple[bool, ...]:
        words = words_of(column.heading)
        return not column.is_distinct(), words == "team", column.role != "candidate", "name" not in words

    return min(named, key=unlikeliness, default=None)


def grid_columns(table: Table, columns: Sequence[Column]) -> list[Column]:
    """The columns of numbers that are not, by their headings, ids, counts or totals."""
    usable = [c for c in columns if c.kind != "words" and (c.heading or not table.has_header)]
    plain = [c for c in usable if c.role is None]
    # Ward, Judge and N are also names. Such a column stays if the ballots need it to run 1, 2, 3.
    doubtful = [c for c in usable if c.role and c.kind == "numbers" and not is_an_id(c.heading)]
    if len(doubtful) < 12:
        for group in ([column for column in doubtful if column.role != "count"], *([column] for column in doubtful)):
            wider = list({*plain, *group})
            with_it, without = share_of_rows(wider, is_strict), share_of_rows(plain, is_strict)
            if with_it > without or (with_it == without > 0 and all(column.role != "count" for column in group)):
                plain = wider
    return sorted(plain, key=lambda column: column.index) if any(c.kind == "numbers" for c in plain) else []


def without_strays(table: Table, columns: list[Column]) -> list[Column]:
    """Candidates' columns without those that number the rows. Other numbers that are no ranks must be explained."""
    n = len(columns)
    strays = [column for column in columns if _is_out_of_range(column, n) or column.is_serial()]
    long_serials = [column for column in strays if column.is_serial() and len(column.cells) > max(n, 5)]
    if long_serials and len(long_serials) < n:
        return without_strays(table, [column for column in columns if column not in long_serials])
    if table.options.numbers == "scores" or n < 3 or len(strays) > 10:
        return columns
    for group in ([c for c in strays if not c.is_serial()], *([column] for column in strays)):
        rest = [column for column in columns if column not in group]
        with_them, without = share_of_rows(columns, is_strict), share_of_rows(rest, is_strict)
        if without > with_them and 2 * share_of_rows(rest, is_ranking) > 1:
            if not group[0].is_serial():
                raise _unclear(group[0])
            if without == 1:
                return rest
    return columns


def _is_out_of_range(column: Column, n: int) -> bool:
    numbers = [number for number in column.numbers if number is not None]
    return 2 * sum(number > n for number in numbers) > len(numbers)
