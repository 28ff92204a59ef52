"""Deciding how a table is laid out, and handing it to the reader for that layout."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from braidvote.errors import InputError
from braidvote.io.box import BallotBox
from braidvote.io.options import CHOICES
from braidvote.io.tables import columns as find
from braidvote.io.tables.cells import is_plain_number
from braidvote.io.tables.grid import cast_candidate_columns, cast_judge_columns, orientation, share_of_rows
from braidvote.io.tables.headings import may_be_a_name, names_a_judge
from braidvote.io.tables.long import cast_long, long_columns, looks_long
from braidvote.io.tables.matrix import has_equal_sums, read_matrix
from braidvote.io.tables.named import cast_names, cast_rankings, ranking_sign
from braidvote.io.tables.numbered import is_strict
from braidvote.io.tables.table import Column, Fillings, Table
from braidvote.text import listing

Plan = tuple[str, list[Column]]
"""A layout, and the columns that hold its marks."""

_DESCRIPTIONS = {
    "rank-columns": "a column per rank",
    "candidate-columns": "a column per candidate",
    "judge-columns": "a column per judge",
    "ranking-column": "a ranking in each row",
    "long": "a row per mark",
    "matrix": "a position matrix",
}


def read_table(table: Table) -> BallotBox:
    box = BallotBox(table.options, table.kind)
    layout = table.options.layout
    if layout == "long" or (layout is None and _is_long(table)):
        layout, used = "long", _read_long(box, table)
    else:
        columns = find.in_contest(table)
        layout, marks = (layout, _columns_for(layout, table, columns)) if layout else _guess(table, columns)
        if not marks:
            raise InputError(f"no columns fit the layout {layout}")
        used = [*marks, *filter(None, [_read_wide(box, table, layout, marks)])]
    ignored = [column for column in table.all_columns if column not in used and any(column.cells)]
    remarks = [*table.remarks, *([f"ignoring {listing(ignored, 4)}"] if ignored else [])]
    if table.options.numbers == "scores":
        remarks.insert(0, "higher numbers first")
    box.kind += f", {_DESCRIPTIONS[layout]}" + (f" ({'; '.join(remarks)})" if remarks else "")
    return box


def _is_long(table: Table) -> bool:
    options = table.options
    named = options.voter_column or options.candidate_column or options.rank_column
    return looks_long(table) and bool(named or not (find.rank_columns(table.columns) or find.form_grid(table.columns)))


def _read_long(box: BallotBox, table: Table) -> list[Column]:
    columns = long_columns(table)
    counts = table.column(table.options.count_column) if table.options.count_column else None
    table.remarks[f"{columns.rank} of each {columns.candidate} by {listing(columns.voter)}"] = None
    cast_long(box, table, columns, counts)
    return [*columns.voter, columns.candidate, columns.rank, *filter(None, [counts])]


def _read_wide(box: BallotBox, table: Table, layout: str, marks: list[Column]) -> Column | None:
    """Fill the box, and return the one other column that was used: the names or the counts."""
    if layout in ("matrix", "judge-columns"):
        if table.options.count_column:
            raise InputError(f"--count-column needs a ballot in each row, and this is {_DESCRIPTIONS[layout]}")
        if layout == "judge-columns" and _hold_names(marks):
            judges = zip(*(row for batch in table.select(marks) for row in batch))
            cast_names(box, Fillings.of(judges))
            return None
        names = find.name_column(table, marks)
        (read_matrix if layout == "matrix" else cast_judge_columns)(box, table, names, marks)
        return names
    counts = find.count_column(table, marks)
    if counts:
        table.remarks[f"counts in {counts}"] = None
    if layout == "rank-columns":
        cast_names(box, table.distinct(marks, counts))
    elif layout == "ranking-column":
        cast_rankings(box, table, marks[0], counts)
    else:
        cast_candidate_columns(box, table, marks, counts)
    return counts


def _hold_names(columns: Sequence[Column]) -> bool:
    kinds = Counter(column.kind for column in columns)
    return kinds["words"] >= max(kinds["numbers"], 1)


def _columns_for(layout: str, table: Table, columns: list[Column]) -> list[Column]:
    """The columns of marks in a layout that the user has named."""
    if layout == "candidate-columns":
        return find.form_grid(columns) or find.without_strays(table, find.grid_columns(table, columns))
    if layout == "ranking-column":
        return _ranking_column(columns) or [c for c in columns if c.kind == "words" and c.role in (None, "rank")][:1]
    if layout == "judge-columns":
        return find.sharing_names(columns) or _plain_numbers(table, columns)
    if stated := find.rank_columns(columns):
        return stated
    if layout == "matrix":
        return _plain_numbers(table, columns)
    plain = [column for column in columns if column.role is None]
    names = find.numbered_columns(columns) or find.unheaded_names(table, plain)
    return names or [column for column in plain if column.kind != "numbers" or not _hold_names(plain)]


def _plain_numbers(table: Table, columns: list[Column]) -> list[Column]:
    return [column for column in find.grid_columns(table, columns) if column.role is None]


def _guess(table: Table, columns: list[Column]) -> Plan:
    if plan := _as_we_write(columns):
        return plan
    if (stated := find.rank_columns(columns)) and (plan := _guess_from_ranks(table, stated)):
        return plan
    if grid := find.form_grid(columns):
        return "candidate-columns", grid
    if plan := _guess_from_names(table, columns):
        return plan
    grid = find.grid_columns(table, columns)
    if len(grid) < 2:
        raise InputError(
            "cannot tell where the ballots are: no headings name ranks (1st, 2nd, …) and no columns hold ranks;"
            f" give --layout ({', '.join(CHOICES['layout'])}), or --format if this is no table"
        )
    layout = orientation(table, find.name_column(table, grid), grid)
    if layout == "candidate-columns" and stated:
        raise _ranks_or_candidates()
    return layout, find.without_strays(table, grid) if layout == "candidate-columns" else _plain_numbers(table, columns)


def _as_we_write(columns: list[Column]) -> Plan | None:
    """Our own headings leave no doubt, whatever the candidates are called and however few they are."""
    ranks = [column for column in columns if column.heading.startswith("Rank [")]
    places = [column for place, column in enumerate(columns) if column.heading == f"Place {place}"]
    if any(column.kind == "words" for column in ranks + places):
        return None
    if places and places == columns[1:] and columns[0].heading == "Candidate":
        return "matrix", places
    return ("candidate-columns", ranks) if ranks and ranks == find.form_grid(columns) else None


def _guess_from_ranks(table: Table, columns: list[Column]) -> Plan | None:
    """Under headings that name ranks stand candidates' names, or their numbers, or counts of votes."""
    if not any(column.kind == "numbers" for column in columns) or _hold_names(columns):
        return "rank-columns", columns
    names = find.name_column(table, columns)
    of_candidates = names is not None and names.role == "candidate"
    of_voters = any(column.role in ("voter", "count") for column in table.columns)
    has_firsts = 4 * sum(map(bool, columns[0].numbers)) > 3 * len(columns[0].cells)
    like_ballots = not of_candidates and has_firsts and 2 * share_of_rows(columns, _all_differ) > 1
    bare = all(is_plain_number(column.heading) for column in columns)
    balanced = not of_voters and has_equal_sums(table, columns)
    if balanced and (of_candidates or share_of_rows(columns, is_strict) < 1) and not (bare and _are_ballots(columns)):
        return "matrix", columns
    if bare and not balanced:
        return None
    if of_candidates and not balanced:
        return "matrix", columns  # Its reader says which sums differ.
    if balanced or not (like_ballots or of_voters):
        raise InputError(
            "the numbers may be counts of votes, candidates or ranks:"
            " give --layout matrix, rank-columns or judge-columns"
        )
    smallest = min(number for column in columns for number in column.numbers if number is not None)
    if smallest <= len(columns) and all(may_be_a_name(column.heading) for column in columns):
        raise _ranks_or_candidates()
    return "rank-columns", columns


def _all_differ(cells: Sequence[object]) -> bool:
    filled = list(filter(None, cells))
    return len(set(filled)) == len(filled)


def _are_ballots(columns: Sequence[Column]) -> bool:
    """Whether each column gives the rows the ranks 1 to n."""
    return all(set(column.numbers) == set(range(1, len(column.cells) + 1)) for column in columns)


def _ranks_or_candidates() -> InputError:
    return InputError(
        "the headings may number ranks or candidates: give --layout rank-columns if the cells are candidates,"
        " or candidate-columns if they are ranks"
    )


def _guess_from_names(table: Table, columns: list[Column]) -> Plan | None:
    if ranking := _ranking_column(columns):
        return "ranking-column", ranking
    shared = find.sharing_names(columns)
    if len(shared) < sum(column.kind == "numbers" and column.role is None for column in columns) or not shared:
        return None
    if any(column.role == "rank" and column.is_serial() for column in columns):
        return "judge-columns", shared
    marks = find.numbered_columns(columns) if table.has_header else find.unheaded_names(table, columns)
    if not marks:
        return None
    rows = zip(*(column.cells for column in marks))
    if 2 * sum(map(_all_differ, rows)) > len(marks[0].cells) and not names_a_judge(marks[0].heading):
        return "rank-columns", marks
    return ("judge-columns", marks) if all(_all_differ(column.cells) for column in marks) else None


def _ranking_column(columns: Sequence[Column]) -> list[Column]:
    found = {
        c.heading: c for c in columns if c.kind == "words" and c.role in (None, "rank", "voter") and ranking_sign(c)
    }
    return [found[find.only_contest(found)]] if found else []
