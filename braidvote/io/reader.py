"""From a file to a profile."""

from __future__ import annotations

import gc
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from braidvote.errors import BraidvoteWarning, FileError, InputError
from braidvote.exact import shorten
from braidvote.files import PathLike
from braidvote.io.options import Options, Undecided, checked_options
from braidvote.text import counted, printable
from braidvote.voting.profile import Profile

if TYPE_CHECKING:
    from braidvote.io.box import BallotBox
    from braidvote.io.source import Source

Report = Callable[[str], object]

_MOST_WARNINGS = 8


def read(path: PathLike, *, report: Report | None = None, **options: Any) -> Profile:
    """The ballots in a file, or on standard input for "-": PrefLib, a table, BLT, ABIF, CEF, lines or our JSON.

    The format and a table's layout are found from the content. `report`, such as `print`, is called with a line on
    how the file was read, and with one on irregular marks if there were any.

    The options are the commands' flags with underscores, and docs/formats.md explains them: `format`, `encoding`,
    `overvote`, `drop`, `keep`, `rename` (a mapping), `tied_points` and `unranked_points`, and for tables `layout`,
    `numbers`, `sheet`, `header_row`, `contest`, `count_column`, `ignore_column`, `voter_column`, `candidate_column`,
    `rank_column`, `lower_is_better` and `rank_words`.

    Raises `FileError` if the file cannot be opened, and `InputError` if it is malformed or can be read several ways.
    The error then lists them.

    >>> read("examples/paper.soc", report=print).candidates
    Read examples/paper.soc as PrefLib: 38 voters, 4 candidates.
    ('Ann', 'Bo', 'Cy', 'Di')
    """
    from braidvote.io.source import open_source

    settings, location = checked_options(options), path_text(path)
    name = "standard input" if location == "-" else printable(location)
    try:
        with _collector_paused(), open_source(location, settings.encoding) as source:
            box = _fill_box(source, settings)
            box.doubts += source.doubts
            return hand_over(box, name, report)
    except Undecided as error:
        raise InputError(f"{name} {error}") from None
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise FileError(f"cannot read {name}: {error.strerror or error}") from error


def path_text(path: PathLike) -> str:
    if not isinstance(path, (str, os.PathLike)) or "\0" in os.fsdecode(path):
        raise InputError(f"expected the path of a file, found {shorten(path)}")
    return os.fsdecode(path)


def hand_over(box: BallotBox, name: str, report: Report | None) -> Profile:
    """The profile in a full box, after telling the user how it came about."""
    profile = box.profile()
    profile.origin = box.origin
    if report:
        size = counted(profile.n_candidates, "candidate")
        if not profile.is_partial():  # A partial tally does not say how many voted.
            size = f"{counted(profile.n_voters, 'voter')}, {size}"
        for line in filter(None, [f"Read {name} as {box.kind}: {size}.", box.marks_report()]):
            report(line)
    doubts = box.doubts[:_MOST_WARNINGS]
    if len(box.doubts) > len(doubts):
        doubts.append(f"and {counted(len(box.doubts) - len(doubts), 'more warning')}")
    for doubt in doubts:
        warnings.warn(doubt, BraidvoteWarning, stacklevel=3)
    return profile


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Ballots hold no cycles, and looking for some among millions of new tuples can double the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _fill_box(source: Source, options: Options) -> BallotBox:
    # The readers are imported on first use, so that the commands start fast.
    from braidvote.io import abif, blt, cef, detect, document, lines, preflib

    readers = {
        "preflib": preflib.read_preflib,
        "blt": blt.read_blt,
        "abif": abif.read_abif,
        "cef": cef.read_cef,
        "lines": lines.read_lines,
        "json": document.read_document,
    }
    kind = options.format or detect.detect_format(source)
    if kind in readers:
        box = readers[kind](source, options)
        options.refuse_table_options(box.kind)
        if options.overvote and box.ready:
            box.doubts.append(f"--overvote has no effect on {box.kind}")
        return box
    from braidvote.io.tables.cells import delimited
    from braidvote.io.tables.choice import read_table

    if kind != "xlsx":
        return read_table([delimited.text_sheet(source, options)], options)
    from braidvote.io.tables.cells.workbook import workbook_sheets

    with workbook_sheets(source, options.sheet) as sheets:
        box = read_table(sheets, options)
    if options.encoding:
        box.doubts.append("--encoding has no effect on a workbook")
    return box
