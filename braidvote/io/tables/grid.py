"""Grids of numbers, with the candidates along the top or down the side."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from braidvote.errors import InputError
from braidvote.exact import Rational
from braidvote.io.box import BallotBox
from braidvote.io.limits import check_candidates
from braidvote.io.tables.cells import names_nobody
from braidvote.io.tables.headings import asks_for, names_a_judge, question_and_row
from braidvote.io.tables.named import name_in
from braidvote.io.tables.numbered import NumberedBallots, is_ranking, is_strict
from braidvote.io.tables.table import Cells, Column, Table
from braidvote.text import listing

_HALF = Fraction(1, 2)


def cast_candidate_columns(box: BallotBox, table: Table, columns: Sequence[Column], counts: Column | None) -> None:
    question, names = _question_and_names(columns)
    box.declare(names)
    table.needs_full_rows = table.separator == " "
    ballots = table.distinct(columns, counts)
    numbered = NumberedBallots(table, columns, box, sorted(ballots.cells()))
    for cells, count in ballots.rows():
        numbered.add(cells, count)
    numbered.require_ranks(asks_for(question))
    if not question and table.is_whole and (empty := [column for column in columns if not any(column.cells)]):
        box.doubts.append(f"nobody ranked {listing(empty, 4)}; if that is no candidate, give --ignore-column")


def cast_judge_columns(box: BallotBox, table: Table, names: Column | None, judges: Sequence[Column]) -> None:
    rows = candidate_rows(box, table, names, judges)
    numbered = NumberedBallots(table, judges, box, sorted(set(itertools.chain(*rows))))
    for cells in zip(*rows):
        numbered.add(cells, 1)
    numbered.require_ranks(None)


def candidate_rows(box: BallotBox, table: Table, names: Column | None, columns: Sequence[Column]) -> list[Cells]:
    """Declare a candidate for each row, and return the rows' cells in these columns."""
    table.needs_full_rows = table.separator == " "
    rows: list[Cells] = []
    for batch in table.select([*columns, names] if names else columns):
        rows += [row for row in batch if not all(map(names_nobody, row))]
        check_candidates(len(rows))
    if not rows:
        raise InputError("there are no candidates below the header")
    if names and not all(row[-1].strip() for row in rows):
        raise table.error_at("", [names], "the candidate's name is missing")
    box.declare(name_in(row[-1]) if names else "" for row in rows)
    return [row[: len(columns)] for row in rows]


def share_of_rows(columns: Sequence[Column], test: Callable[[Sequence[Rational]], bool]) -> Fraction:
    """The share of the sample's first rows whose sorted numbers pass a test."""
    return _share(itertools.islice(zip(*(column.numbers for column in columns)), 500), test)


def _share(ballots: Iterable[Sequence[Rational | None]], test: Callable[[Sequence[Rational]], bool]) -> Fraction:
    verdicts = [test(ranks) for ballot in ballots if (ranks := sorted(filter(None, ballot)))]
    return Fraction(sum(verdicts), len(verdicts) or 1)


def orientation(table: Table, names: Column | None, columns: Sequence[Column]) -> str:
    """Whether the rows or the columns of a grid are the ballots, by its headings or else by its numbers."""
    if all(names_a_judge(column.heading) for column in columns):
        return "judge-columns"
    if table.has_header and (names is None or not table.is_whole):
        return "candidate-columns"
    if names is None:
        raise InputError(
            "a table of bare numbers can be read several ways: give --layout candidate-columns if a row holds each"
            " candidate's rank, rank-columns if it lists candidates from the best, judge-columns, or matrix"
        )
    says_voters = any(c.role in ("voter", "count") for c in table.columns) or all(map(names_a_judge, names.cells))
    says_voters = says_voters or not table.is_whole  # There are more rows than there may be candidates.
    if says_voters or names.role == "candidate":
        return "candidate-columns" if says_voters else "judge-columns"
    for test in () if table.options.numbers == "scores" else (is_strict, is_ranking):
        across, down = share_of_rows(columns, test), _share((column.numbers for column in columns), test)
        if (across >= _HALF) != (down >= _HALF) or (across != down and 1 in (across, down) and test is is_strict):
            return "candidate-columns" if across > down else "judge-columns"
        if across >= _HALF:
            break
    raise InputError(
        "either the rows or the columns may be the ballots: give --layout candidate-columns if each row is a ballot,"
        " or judge-columns if each column is"
    )


def _question_and_names(columns: Sequence[Column]) -> tuple[str, list[str]]:
    """The candidates' names, without a question that all the headings repeat."""
    headings = [column.heading for column in columns]
    parts = [part for heading in headings if (part := question_and_row(heading))]
    if len(parts) == len(headings):
        return parts[0][0], [name for _, name in parts]
    question = headings[0]
    while question := question.rpartition(" - ")[0]:  # As Qualtrics and SurveyMonkey write it.
        if len(headings) > 1 and all(heading.startswith(f"{question} - ") for heading in headings):
            return question, [name_in(heading[len(question) + 3 :]) for heading in headings]
    return "", list(map(name_in, headings))
