"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from braidvote.braid.labels import fold
from braidvote.errors import InputError
from braidvote.exact import shorten
from braidvote.io.box import BallotBox
from braidvote.io.limits import MAX_SHEET_ROWS, MAX_UNPACKED_BYTES, check_size
from braidvote.io.options import Options
from braidvote.io.source import Source
from braidvote.io.tables.header import Row
from braidvote.io.tables.layouts import read_table
from braidvote.io.tables.table import Table
from braidvote.text import listing


def read_workbook(source: Source, options: Options) -> BallotBox:
    """The one sheet that holds ballots."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # They concern styles and drawings.
        with closing(_open(source)) as workbook:
            return _read_only_table(_sheets(workbook, options.sheet), options)


def _open(source: Source) -> Any:
    import openpyxl

    with _damage_reported():
        with zipfile.ZipFile(source.stream) as archive:
            check_size(sum(part.file_size for part in archive.infolist()), MAX_UNPACKED_BYTES, "the unpacked workbook")
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError("this is an archive but no Excel workbook: unpack it, or save it as .xlsx or CSV")
        return openpyxl.load_workbook(source.stream, read_only=True, data_only=True, keep_links=False)


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file, and lets any kind through.
        raise InputError(f"the workbook is damaged ({shorten(str(error))})") from None


def _sheets(workbook: Any, name: str | None) -> list[Any]:
    sheets = workbook.worksheets
    if name is None:
        return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    named = [sheet for sheet in sheets if fold(sheet.title) == fold(name)]
    named += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == name]
    if not named:
        raise InputError(f"no sheet is named {shorten(name)}; there are {_titles(sheets)}")
    return named[:1]


def _titles(sheets: list[Any]) -> str:
    return listing((shorten(sheet.title) for sheet in sheets), 8)


def _read_only_table(sheets: list[Any], options: Options) -> BallotBox:
    boxes, problems = {}, []
    for sheet in sheets:
        try:
            table = Table(lambda sheet=sheet: _rows(sheet), f"xlsx, sheet {shorten(sheet.title)}", options)  # type: ignore[misc]
            boxes[sheet] = read_table(table)
        except InputError as error:
            problems.append((sheet, f"sheet {shorten(sheet.title)}: {error}"))
        if len(boxes) > 1:
            raise InputError(f"the sheets {_titles(list(boxes))} both hold ballots: choose one with --sheet")
    serious = [problem for sheet, problem in problems if len(sheets) == 1 or _has_columns(sheet)]
    if not boxes:
        raise InputError([*serious, "no sheet holds a table of ballots"][0])
    (box,) = boxes.values()
    box.doubts += [f"passed over {problem}" for problem in serious]
    return box


def _has_columns(sheet: Any) -> bool:
    """Whether a sheet holds more than notes."""
    return any(sum(map(bool, row)) > 1 for row in _rows(sheet))


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Many programs write a wrong size, which would cut rows off.
    with _damage_reported():
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > MAX_SHEET_ROWS:
                raise InputError(f"there are more rows than the limit of {MAX_SHEET_ROWS:,}")
            yield ["" if value is None else str(value) for value in values]
