"""What a user can say about how a file is to be read."""

from __future__ import annotations

from typing import Any, NamedTuple

from braidvote.errors import InputError
from braidvote.exact import shorten, to_integer, to_tuple
from braidvote.voting.tally import TIED_POINTS, UNRANKED_POINTS

TABLE_FORMATS = ("csv", "tsv", "whitespace", "xlsx")
CHOICES = {
    "format": ("preflib", "blt", "abif", "lines", "json", *TABLE_FORMATS),
    "layout": ("rank-columns", "candidate-columns", "judge-columns", "ranking-column", "long", "matrix"),
    "numbers": ("ranks", "ranks-from-0", "scores"),
    "overvote": ("skip", "stop"),
    "tied_points": TIED_POINTS,
    "unranked_points": UNRANKED_POINTS,
}


class Options(NamedTuple):
    """Each field is a keyword of `read`, and a flag of the commands."""

    format: str | None = None
    encoding: str | None = None
    overvote: str | None = None
    drop: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    tied_points: str | None = None
    unranked_points: str | None = None
    # The rest are for tables.
    layout: str | None = None
    numbers: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    contest: str | None = None
    count_column: str | None = None
    ignore_column: tuple[str, ...] = ()
    voter_column: tuple[str, ...] = ()
    candidate_column: str | None = None
    rank_column: str | None = None

    def refuse_table_options(self, kind: str) -> None:
        for name in self._fields[self._fields.index("layout") :]:
            if getattr(self, name) not in (None, ()):
                raise InputError(f"--{name.replace('_', '-')} is for tables, and this is {kind} (or give --format csv)")


def checked_options(given: dict[str, Any]) -> Options:
    return Options(**{name: _checked(name, value) for name, value in given.items() if value is not None})


def _checked(name: str, value: Any) -> Any:
    if name not in Options._fields:
        raise InputError(f"unknown option {shorten(name)}; the options are {', '.join(Options._fields)}")
    if name == "header_row":
        return to_integer(value, "the header row", 0, 1000)
    if Options._field_defaults[name] == ():
        return tuple(map(str, [value] if isinstance(value, (str, int)) else to_tuple(value, f"names for {name}")))
    if name in CHOICES and value not in CHOICES[name]:
        raise InputError(f"{name} must be one of {', '.join(CHOICES[name])}, not {shorten(value)}")
    return str(value)
