"""Readings that the headings suggest: ranks such as "1st choice", and questions with their choices."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from braidvote.errors import InputError
from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import shared_question, stated_points, stem_of, words_of
from braidvote.io.tables.cells.marks import is_strict, name_in
from braidvote.io.tables.proposals import strays, tallies
from braidvote.io.tables.proposals.columns import (
    HALF,
    Proposal,
    Series,
    View,
    is_entrant,
    series_among,
    share_of_rows,
)
from braidvote.io.tables.reading import Reading
from braidvote.text import listing


def ranks_and_questions(view: View) -> Iterator[Proposal]:
    """Each series of ranks is a contest, and so is each question whose choices were given numbers."""
    questions = _questions(view)
    # Our own headings leave no doubt, whatever the candidates are called.
    ours = questions.get("Rank", ())
    is_stated = view.options.layout or view.table.stated_marks
    series = rank_series([column for column in view.columns if column not in ours], strict=not is_stated)
    for contest, columns in series.items():
        yield from tallies.under_ranks(view, Reading(view.table, "rank-columns", columns, contest=contest))
    for question, columns in questions.items():
        names_ranks = any(set(columns) == set(ranks) for ranks in series.values())
        labels = [column.label for column in columns]
        odd = []
        if columns[0].question is None:
            labels = list(map(name_in, shared_question(labels)[1]))
            odd = strays.among_candidates(
                [*columns, *(c for c in view.number_columns(view.columns) if not stem_of(c.heading))], "ranks"
            )[1]
        # A leaderboard may have such headings too, and there the candidates are the rows.
        may_be_tasks = not view.asked_numbers and any(column.denominator > 2 for column in columns)
        likely = not names_ranks and not (may_be_tasks and any(map(is_entrant, view.table.columns)))
        for numbers in view.meanings:
            reading = Reading(view.table, "candidate-columns", columns, numbers, tuple(labels), contest=question)
            yield from view.with_counts(reading, likely, odd)


def rank_series(columns: Sequence[Column], strict: bool = False) -> Series:
    """The columns whose headings name ranks. If names stand below ranks that form no series, `strict` says so."""
    if by_points := _points_series(columns):
        return by_points
    stated = [(*column.stated_rank, column) for column in columns if column.stated_rank and not column.choice_rank]
    if [column.heading for column in columns[:2]] == ["Candidate", "Place 1"] and len(stated) == 1:
        return {"": (columns[1],)}
    if sorted(rank for _, rank, _ in stated)[:2] == [2, 3]:  # Results in sport have "Wins" for first places.
        stated += [("", 1, column) for column in columns if words_of(column.heading) in ("win", "wins", "winner")]
    contests = series_among(("", rank, column) for _, rank, column in stated) or series_among(stated)
    ranks = sorted(rank for _, rank, _ in stated)
    are_ranks = len(set(ranks)) > 1 and ranks[0] < 1000  # Years are not.
    if strict and not contests and are_ranks and any(column.kind == "words" for _, _, column in stated):
        raise InputError(
            f"the headings name the ranks {listing(ranks, 10)}, not each rank once:"
            " choose columns with `contest` or `ignore_column`"
        )
    if list(contests) == [""] and len({contest for contest, _, _ in stated}) == 1:
        return {stated[0][0]: contests[""]}
    return contests


def _points_series(columns: Sequence[Column]) -> Series:
    """Headings such as "3 points" and "1 point", by contest, with the most points first."""
    found = defaultdict(list)
    for column in columns:
        if stated := stated_points(column.heading):
            found[stated[0]].append((stated[1], column))
    series = {
        contest: tuple(column for _, column in sorted(entries, key=lambda entry: -entry[0]))
        for contest, entries in found.items()
        if len(dict(entries)) == len(entries) > 1
    }
    # "Rank 1 (5 points)" names its place itself.
    ranked = (column.stated_rank for found in series.values() for column in found if "vote" not in column.label.lower())
    return {} if any(ranked) else series


def _questions(view: View) -> Series:
    """By question, its choices: headings such as "Mayor [Ann]", or that share a stem as "Mayor - Ann" does."""
    found = defaultdict(list)
    for column in view.columns:
        if column.question is not None and not column.choice_rank:
            found[column.code or column.question].append(column)
    questions = {
        question: tuple(columns)
        for question, columns in found.items()
        if (len(columns) > 1 or question == "Rank") and any(column.kind == "numbers" for column in columns)
    }
    return questions or _questions_by_stem(view)


def _questions_by_stem(view: View) -> Series:
    """A stem may also be part of some names. So it is a question only if its columns, and not all, run 1, 2, 3."""
    stems = defaultdict(list)
    for column in view.columns:
        if (stem := stem_of(column.heading)) and not column.role and column.kind in ("numbers", "nothing"):
            stems[stem].append(column)
    groups = {stem: tuple(columns) for stem, columns in stems.items() if len(columns) > 1}
    together = share_of_rows(view.number_columns(view.columns), is_strict) if groups else 1

    def is_question(stem: str) -> bool:
        alone = share_of_rows(groups[stem], is_strict)
        return (
            alone >= Fraction(3, 4) and alone > together and (together < HALF / 2 or " - " in groups[stem][0].heading)
        )

    return {stem: groups[stem] for stem in groups if is_question(stem)}
