"""Choosing among a table's readings: use the one that is left, list several, or say what was seen."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from braidvote.errors import InputError
from braidvote.io.box import BallotBox
from braidvote.io.options import Options
from braidvote.io.tables import messages
from braidvote.io.tables.cells import rows
from braidvote.io.tables.cells.header import Header, header_at, possible_headers
from braidvote.io.tables.cells.marks import RankWords
from braidvote.io.tables.cells.rows import Excerpt
from braidvote.io.tables.cells.sheet import Sheet
from braidvote.io.tables.cells.table import Table
from braidvote.io.tables.exports import known_header
from braidvote.io.tables.proposals import propose
from braidvote.io.tables.proposals.columns import Proposal
from braidvote.io.tables.reading import Reading
from braidvote.io.tables.trial import Trial, try_out


def read_table(sheets: Sequence[Sheet], options: Options) -> BallotBox:
    """The ballots of the one reading that these sheets have."""
    tables, problems = _tables(sheets, options)
    return _choose(tables, problems, sheets, options)


def split_contests(sheets: Sequence[Sheet], name: str, options: Options) -> dict[str, list[Excerpt]]:
    """For each value in the column with this name, its rows in each sheet that has the column."""
    tables, problems = _tables(sheets, options)
    contests = defaultdict(list)
    for table in tables:
        try:
            column = table.column(name)
        except InputError as error:
            problems.append(messages.placed(table.sheet, str(error)))
            continue
        for value, excerpt in rows.split_by(table, column).items():
            contests[value].append(excerpt)
    if not contests:
        raise messages.no_reading([], problems)
    return contests


def read_excerpts(excerpts: Sequence[Excerpt], options: Options) -> BallotBox:
    """The ballots of one contest that `split_contests` found."""
    tables = [excerpt.table(options) for excerpt in excerpts]
    return _choose(tables, [], [table.sheet for table in tables], options)


def _choose(tables: Sequence[Table], problems: list[str], sheets: Sequence[Sheet], options: Options) -> BallotBox:
    proposals: list[Proposal] = []
    for table in tables:
        try:
            if not (found := propose(table, options)):
                raise InputError(messages.what_was_seen(table, options))
            proposals += found
        except InputError as error:
            if len(sheets) == 1 or messages.has_columns(table.sheet):
                problems.append(messages.placed(table.sheet, str(error)))
    likely = [reading for reading, is_likely in proposals if is_likely and reading.table.header.is_certain]
    # A lone proposal goes straight to the whole table, which saves a pass.
    trials = [try_out(reading, options, whole=len(likely) == 1) for reading in likely]
    sound = _rivals([trial for trial in trials if trial.is_sound()])
    if len(sound) > 1:
        raise messages.several_readings(sound, options)
    if sound:
        (chosen,) = sound
        if len(likely) > 1 and not chosen.reading.table.sheet.is_whole:
            chosen = trials[trials.index(chosen)] = try_out(chosen.reading, options, whole=True)
        if chosen.is_sound():
            return messages.described(chosen, options, passed_over=messages.passed_over(chosen, trials, sheets))
    raise _refusal([proposal.reading for proposal in proposals], trials, problems, options)


def _refusal(readings: list[Reading], failed: list[Trial], problems: list[str], options: Options) -> InputError:
    """Once the likely readings have `failed`: the others that work, or else why none does."""
    # A cell that does not fit a likely layout is an error in the file, and no reason to try another layout.
    damaged = {trial.reading.layout for trial in failed if trial.box is None}
    tried = {trial.reading: trial for trial in failed}
    trials = [
        tried.get(reading) or try_out(reading, options, whole=bool(damaged))
        for reading in readings
        if reading in tried or not damaged or reading.layout in damaged
    ]
    if left := [t for t in trials if t.box and not t.fault and (len(t.box.names) > 1 or t.reading in tried)]:
        return messages.several_readings(left, options)
    return messages.no_reading([*failed, *trials], problems)


def _tables(sheets: Sequence[Sheet], options: Options) -> tuple[list[Table], list[str]]:
    """The rows that are meant, of every sheet under each header that it may have, and why there are no others."""
    tables, problems = [], []
    for whole_sheet in sheets:
        is_worth_a_message = len(sheets) == 1 or messages.has_columns(whole_sheet)
        sheet = rows.without_group_row(whole_sheet, options.group_column) if options.group_column else whole_sheet
        errors, headers = [], []
        try:
            headers = _headers(sheet, options)
        except InputError as error:
            errors.append(error)
        for header in headers:
            try:
                tables.append(rows.filtered(Table(sheet, header, options), options.filter))
            except InputError as error:
                errors.append(error)
        problems += [messages.placed(sheet, str(error)) for error in reversed(errors) if is_worth_a_message]
    return tables, problems


def _headers(sheet: Sheet, options: Options) -> list[Header]:
    if not sheet.sample:
        raise InputError("the table is empty")
    known = known_header(sheet)
    if known and (options.header_row is None or options.header_row in known.rows):
        return [known]
    if options.header_row is None:
        return possible_headers(sheet, RankWords(options.rank_words))
    return [header_at(sheet, options.header_row)]


def _rivals(sound: list[Trial]) -> list[Trial]:
    """The readings that really compete: a partial tally yields to the ballots beside it, and equal results are one."""
    sound = [trial for trial in sound if not (trial.box and trial.box.ready and trial.box.ready.is_partial())] or sound
    if len(sound) > 1 and len({(trial.reading.table, trial.reading.contest) for trial in sound}) == 1:
        results = [(box.names, box.ballots(), box.ready) for _, box, _, _ in sound if box]
        if sound[0].reading.table.sheet.is_whole and all(result == results[0] for result in results):
            return sound[:1]
    return sound
