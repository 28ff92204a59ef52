"""What the user is told about a table: how it was read, the readings to choose from, or why there is none."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator, Sequence

from braidvote.errors import InputError
from braidvote.exact import shorten
from braidvote.io.box import BallotBox
from braidvote.io.names import clean_name
from braidvote.io.options import LAYOUTS, Options, Undecided
from braidvote.io.tables.ballots.voters import name_columns
from braidvote.io.tables.cells.column import Column
from braidvote.io.tables.cells.headings import hints_at, voter_noun_in
from braidvote.io.tables.cells.marks import UNSAVED_ADVICE, UNSAVED_FORMULA
from braidvote.io.tables.cells.sheet import Sheet
from braidvote.io.tables.cells.table import Table
from braidvote.io.tables.reading import Reading
from braidvote.io.tables.trial import Trial
from braidvote.text import counted, listing, printable

_DIRECTIONS = {"ranks": "low numbers first", "ranks-from-0": "0 first", "scores": "higher numbers first"}


def described(trial: Trial, options: Options, passed_over: Sequence[str]) -> BallotBox:
    """The box of the chosen reading, with what there is to say about that reading."""
    reading, box = trial.reading, trial.box
    assert box
    table, remarks = reading.table, "; ".join(_remarks(reading, options))
    box.kind += f" from {table.header.program}" if table.header.program else ""
    box.kind += f", {'a partial tally' if box.ready and box.ready.is_partial() else LAYOUTS[reading.layout]}"
    box.kind += f" ({remarks})" if remarks else ""
    box.doubts += [*table.sheet.doubts, *_idle_flags(reading, box, options), *_doubts(reading), *passed_over]
    noun = _voter_noun(reading)
    if not options.literal_places and _holds_results(reading, noun):
        box.doubts += _closed_up(box, noun or "voter")
    box.origin = dataclasses.replace(
        box.origin,
        title=_title(table),
        voter_noun=noun or "voter",
        passed_over=tuple(column.heading or str(column) for column in _unused(reading, options)),
        group_column=reading.groups.heading or str(reading.groups) if reading.groups else options.group_column,
    )
    return box


def _title(table: Table) -> str | None:
    """The first row of the file, if it stands above the header, has one cell, and is no comment or "Date: …"."""
    number, row = next(iter(table.sheet.sample.items()))
    text, *others = filter(None, row)
    is_title = number < min(table.header.rows, default=0) and not others and not re.match(r"#|\w+( \w+)?:", text)
    return clean_name(text) if is_title else None


def _voter_noun(reading: Reading) -> str | None:
    """What the table calls whoever casts a ballot."""
    if reading.layout != "judge-columns":
        columns = reversed(reading.voters) if reading.voters else name_columns(reading)
        return next(filter(None, (voter_noun_in(column.heading) for column in columns)), None)
    nouns = {voter_noun_in(column.heading) for column in reading.marks}
    if len(nouns) == 1 and None not in nouns:
        return nouns.pop()
    entrant = reading.names.heading if reading.names else ""
    return "race" if hints_at(entrant, "racer") else "task" if hints_at(entrant, "solver") else None


def _holds_results(reading: Reading, noun: str | None) -> bool:
    """Whether the numbers may be places that were taken, and no voter's preferences."""
    if noun is None:
        return reading.layout in ("long", "judge-columns") and reading.numbers != "scores"
    return noun not in ("voter", "judge", "juror", "reviewer", "rater") and reading.numbers != "scores"


def _closed_up(box: BallotBox, noun: str) -> Iterator[str]:
    changes = []
    if n_closed := box.n_touched("skip"):
        changes.append(f"candidates moved up into places that the table skips, for {counted(n_closed, noun)}")
    if n_repeated := box.n_touched("repeat"):
        changes.append(f"a candidate with several places kept only the best, for {counted(n_repeated, noun)}")
    if changes:
        yield f"{', and '.join(changes)}; to count each place as it stands, give `literal_places=True`"


def _unused(reading: Reading, options: Options) -> list[Column]:
    table = reading.table
    used = {*reading.used_columns(), *(table.column(name) for name, _ in options.filter)}
    used.update(name_columns(reading) if options.keeps_voters() else ())
    return [column for column in table.all_columns if column not in used and any(column.cells)]


def _remarks(reading: Reading, options: Options) -> Iterator[str]:
    table, header = reading.table, reading.table.header
    if reading.numbers == "scores":
        yield _direction(reading)
    if (top := min(header.rows, default=header.first_row)) > min(table.sheet.sample) and not header.program:
        yield f"from row {top}"
    if not table.has_header:
        yield "no header"
    if reading.contest and (header.program or reading.contest_column):
        yield f"contest {shorten(reading.contest, 40)}"
    for name in dict.fromkeys(name for name, _ in options.filter):
        values = [shorten(value, 40) for other, value in options.filter if other == name]
        yield f"rows with {' or '.join(values)} in {table.column(name)}"
    if reading.layout == "long":
        yield f"{reading.marks[0]} of each {reading.names} by {listing(reading.voters)}"
    if reading.counts:
        yield f"counts in {reading.counts}"
    if reading.bonuses:
        yield f"bonuses in {reading.bonuses}"
    yield from (f"without the row {shorten(label)}" for label in table.summary_rows)
    if ignored := _unused(reading, options):
        # Columns of numbers come first: only they could have changed the result.
        ignored.sort(key=lambda column: reading.numbers == "scores" and column.kind == "words")
        yield f"ignoring {listing(ignored, 12 if reading.numbers == 'scores' else 4)}"


def _direction(reading: Reading) -> str:
    lower = [shorten(low) if isinstance(low, str) else str(low) for low in reading.lower_is_better]
    if lower and set(reading.marks) <= set(reading.lower_is_better):
        return "lower numbers first"
    return _DIRECTIONS[reading.numbers or "ranks"] + (f", but lower in {listing(lower, 4)}" if lower else "")


def _idle_flags(reading: Reading, box: BallotBox, options: Options) -> Iterator[str]:
    """A warning for each flag that had no effect. Those that would have changed who wins are errors."""
    is_partial = options.literal_places or (box.ready is not None and box.ready.is_partial())
    has_ballots = not (box.ready or options.literal_places)
    rank_words = reading.table.rank_words
    texts = (text for column in reading.marks for text in (column.label, *column.values))
    has_effect = {
        "numbers": reading.numbers,
        "contest": reading.layout != "long" or reading.contest_column,
        "count_column": reading.counts,
        "voter_column": reading.voters or (options.keeps_voters() and name_columns(reading)),
        "candidate_column": reading.names,
        "rank_column": reading.layout == "long",
        "lower_is_better": reading.lower_is_better,
        "rank_words": options.rank_words and any(rank_words.in_english(text) != text for text in texts),
        "overvote": has_ballots,
        "tied_points": has_ballots,
        "bonus_column": reading.bonuses,
        "win_points": reading.bonuses,
        "group_column": reading.groups or (reading.layout == "judge-columns" and reading.table.sheet.group_row),
        "unranked_points": not is_partial or options.unranked_points == "zero",
    }
    for name, effect in has_effect.items():
        if getattr(options, name) and not effect:
            problem = f"`{name}` has no effect on this table, which has {LAYOUTS[reading.layout]}"
            problem += " and literal places" * options.literal_places
            if name in ("count_column", "lower_is_better", "bonus_column", "group_column"):
                raise InputError(problem)
            yield problem


def _doubts(reading: Reading) -> Iterator[str]:
    table = reading.table
    is_plain_grid = reading.layout == "candidate-columns" and reading.labels[0] == reading.marks[0].heading
    if is_plain_grid and table.sheet.is_whole and (empty := [c for c in reading.marks if not any(c.cells)]):
        yield f"nobody ranked {listing(empty, 4)}; if that is no candidate, give `ignore_column`"
    if reading.numbers == "scores" and reading.layout != "candidate-columns":
        higher = [column for column in reading.marks if column not in reading.lower_is_better]
        if hinted := [column for column in higher if hints_at(column.heading, "lower is better")]:
            yield f"took more to be better in {listing(hinted, 4)}; if less is, give `lower_is_better`"
    if reading.layout == "judge-columns" and not reading.numbers:
        places = (column for column in table.columns if column.role == "rank" and column.kind == "numbers")
        if tied := [column for column in places if len(column.values) < len(column.cells)]:
            yield f"took each row for a place of its own, though {tied[0]} repeats a rank; write a tie as Ann=Bo"
    unused = [column for column in table.columns if column.role is None and column not in reading.used_columns()]
    if unsaved := [column for column in unused if UNSAVED_FORMULA in column.values]:
        yield f"passed over {listing(unsaved, 4)}, where formulas have no saved value"


def passed_over(chosen: Trial, trials: Sequence[Trial], sheets: Sequence[Sheet]) -> list[str]:
    """A warning for each other sheet or contest, which may hold ballots though none were found there."""
    reading = chosen.reading
    others = [sheet for sheet in sheets if sheet.name != reading.table.sheet.name and has_columns(sheet)]
    warnings = [f"passed over sheet {shorten(sheet.name)}; `sheet` chooses it" for sheet in others]
    contests = {
        other.contest: fault or doubt
        for other, _, fault, doubt in trials
        if other.table is reading.table and other.contest not in (None, reading.contest)
    }
    return warnings + [f"passed over the contest {shorten(name, 40)}: {why}" for name, why in contests.items() if why]


def several_readings(trials: Sequence[Trial], options: Options) -> Undecided:
    """A line for each reading, ready to paste."""
    lines = {}
    for trial in sorted(trials, key=lambda trial: trial.doubt is not None):
        reading = trial.reading
        if len({other.reading.contest for other in trials if other.reading.table is reading.table} - {None}) < 2:
            reading = reading if reading.contest_column else reading._replace(contest=None)
        lines[reading.flags(options)] = _comment(trial)
    width = max((len(flags) for flags in lines if len(flags) < 100), default=0)
    if len(lines) > 1:
        opening = f"can be read in {len(lines)} ways. Add one of:"
    else:
        opening = "can be read in 1 way, which the table alone does not confirm. If it is right, add:"
    return Undecided("\n".join([opening, *(f"  {flags:{width}}   # {comment}" for flags, comment in lines.items())]))


def _comment(trial: Trial) -> str:
    """What a reading gives."""
    reading, box = trial.reading, trial.box
    assert box

    def such_as(name: object) -> str:
        return f" ({printable(name)[:30]}, …)" if name else ""

    candidates = counted(len(box.names), "candidate") + such_as(box.names[0] if box.names else "")
    if box.ready:
        return f"{candidates} with their votes for {counted(len(reading.marks), 'place')}"
    voter = reading.marks[0].heading if reading.layout == "judge-columns" else ""
    voter = reading.voters[-1].cells[0] if reading.voters else voter
    parts = [f"{counted(box.n_cast, 'voter')}{such_as(voter)} {'ranks' if box.n_cast == 1 else 'rank'} {candidates}"]
    parts += [] if reading.table.sheet.is_whole else ["in the first rows"]
    parts += [_direction(reading)] if reading.numbers else []
    parts += [f"but {trial.doubt}"] if trial.doubt else []
    if reading.layout == "rank-columns" and _may_be_rank_words(reading, box):
        parts.append("but if those are ranks, give `rank_words`")
    return ", ".join(parts)


def _may_be_rank_words(reading: Reading, box: BallotBox) -> bool:
    """Whether the headings may be the candidates, and the few words below them their ranks."""
    are_plain = reading.table.has_header and not any(column.stated_rank for column in reading.marks)
    return are_plain and len(box.names) <= len(reading.marks) and reading.marks[0].kind == "words"


def no_reading(trials: Sequence[Trial], problems: Sequence[str]) -> InputError:
    """The cell that did not fit, or else why each layout gave no election."""
    if errors := [trial for trial in trials if trial.box is None]:
        likeliest = min(errors, key=lambda trial: "several numbers" not in str(trial.fault))
        return InputError(placed(likeliest.reading.table.sheet, str(likeliest.fault)))
    faults: dict[str, str] = {}
    for reading, _, fault, _ in trials:
        faults.setdefault(LAYOUTS[reading.layout], fault or "there would be one candidate")
    if faults:
        return InputError("no reading gives an election: " + "; ".join(f"with {a}, {b}" for a, b in faults.items()))
    return InputError([*problems, "no sheet holds a table of ballots"][0])


def what_was_seen(table: Table, options: Options) -> str:
    """Why nothing was proposed for a table."""
    for column in table.columns:
        if UNSAVED_FORMULA in column.values:
            return str(table.error_at(UNSAVED_FORMULA, [column], UNSAVED_ADVICE))
    kinds = {"words": "words", "numbers": "numbers", "scores": "numbers", "nothing": "nothing"}
    seen = [
        f"{kind} in {listing(columns, 3)}"
        for kind in ("words", "numbers", "nothing")
        if (columns := [column for column in table.columns if kinds[column.kind] == kind])
    ]
    found = f"{counted(len(table.all_columns[0].cells), 'row')} with {'; '.join(seen) or 'no columns left'}"
    if options.layout:
        return f"no columns fit the layout {options.layout}: there are {found}"
    return (
        f"cannot tell where the ballots are among {found}. Give `rank_words` if the ranks are not in English,"
        f" `layout` ({', '.join(LAYOUTS)}), or `format` if this is no table"
    )


def has_columns(sheet: Sheet) -> bool:
    """Whether a sheet holds more than notes."""
    return any(sum(map(bool, row)) > 1 for row in sheet.sample.values())


def placed(sheet: Sheet, problem: str) -> str:
    return problem if sheet.name is None else f"sheet {shorten(sheet.name)}: {problem}"
