"""Long tables, with a row for each mark: who gave which rank to whom."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from braidvote.errors import InputError
from braidvote.exact import Rational
from braidvote.io.box import SKIP, BallotBox
from braidvote.io.tables.headings import words_of
from braidvote.io.tables.named import declare_names
from braidvote.io.tables.numbered import NumberedBallots
from braidvote.io.tables.table import Cells, Column, Table

Mark = tuple[str, str]


class LongColumns(NamedTuple):
    voter: list[Column]
    candidate: Column
    rank: Column


def looks_long(table: Table) -> bool:
    """Whether names repeat down one column beside one of ranks or scores."""
    options = table.options
    if options.voter_column or options.candidate_column or options.rank_column:
        return True
    roles = {c.role for c in table.columns if c.kind == "numbers"}
    names = [c for c in table.columns if c.role == "candidate" and c.kind != "nothing"]
    voters = [c for c in table.columns if c.role == "voter" and len(set(c.cells)) == 1]
    return bool(names and roles & {"rank", "score"} and (voters or not any(c.is_distinct() for c in names)))


def long_columns(table: Table) -> LongColumns:
    """The columns that the user named, and for the others the only ones whose headings fit."""
    options = table.options

    def find(role: str, names: list[str]) -> list[Column]:
        fitting = [column for column in table.columns if column.role == role]
        if role == "rank":
            fitting = fitting or [column for column in table.columns if column.role == "score"]
        if role == "candidate":  # Beside drivers stand their teams.
            fitting = [column for column in fitting if words_of(column.heading) != "team"] or fitting
        if not names and len(fitting) != 1:
            raise InputError(
                f"this has a row per mark, and the {role} column is not clear:"
                " name the columns with --voter-column, --candidate-column and --rank-column"
            )
        return [table.column(name) for name in names] or fitting

    voter = find("voter", list(options.voter_column))
    (candidate,) = find("candidate", list(filter(None, [options.candidate_column])))
    (rank,) = find("rank", list(filter(None, [options.rank_column])))
    if len({*voter, candidate, rank}) < len(voter) + 2:
        raise InputError("the voter, candidate and rank columns must be different columns")
    return LongColumns(voter, candidate, rank)


def cast_long(box: BallotBox, table: Table, columns: LongColumns, counts: Column | None) -> None:
    ballots = _ballots(table, columns, counts)
    distinct = {mark for ballot in ballots for mark in ballot}
    blocks = declare_names(box, {name for name, _ in distinct})
    numbered = NumberedBallots(table, [columns.rank], box, {rank for _, rank in distinct})
    repeating: Rational = 0
    for ballot, count in ballots.items():
        marks = [(candidate, rank) for name, rank in ballot for candidate in blocks[name]]
        candidates = [candidate for candidate, _ in marks]
        numbered.add([rank for _, rank in marks], count, candidates)
        repeating += count * (2 * len(set(candidates)) <= len(candidates) > 3)
        if words := {name.strip() for name, _ in ballot if blocks[name] == SKIP} - {""}:
            box.touch_words(words, count)
    if 2 * repeating > box.n_cast > 0:
        box.doubts.append("most ballots name candidates twice; if each is several ballots, give --voter-column again")
    called = "scores" if columns.rank.role == "score" else None
    numbered.require_ranks(called or ("ranks" if columns.rank.role == "rank" or table.options.rank_column else None))


def _ballots(table: Table, columns: LongColumns, counts: Column | None) -> dict[tuple[Mark, ...], Rational]:
    """The distinct sets of marks. A voter's rows may lie anywhere, so every voter is held until the end."""
    marks: dict[Cells, list[Mark]] = defaultdict(list)
    weights: dict[Cells, Rational] = {}
    shared: dict[Mark, Mark] = {}
    size = len(columns.voter)
    for batch in table.select([*columns.voter, columns.candidate, columns.rank, *filter(None, [counts])]):
        for row in batch:
            voter, mark = tuple(map(str.strip, row[:size])), (row[size], row[size + 1])
            if not any(voter):
                raise table.error_at("", columns.voter, "the voter is missing")
            marks[voter].append(shared.setdefault(mark, mark))
            if counts and weights.setdefault(voter, count := table.count(row[-1], counts)) != count:
                raise InputError(f"{counts} differs between the rows of the voter {' '.join(voter)!r}")
    ballots: dict[tuple[Mark, ...], Rational] = defaultdict(int)
    for voter, given in marks.items():
        ballots[tuple(sorted(given))] += weights.get(voter, 1)
    return ballots
