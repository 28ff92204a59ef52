"""Our own JSON, which holds a profile exactly."""

from __future__ import annotations

import json
import numbers
from typing import Any

from braidvote.braid.labels import Label, distinct_labels
from braidvote.errors import InputError
from braidvote.exact import Rational, shorten, to_integer, to_json, to_rational, to_rows
from braidvote.files import MAX_DOCUMENT_BYTES, check_header, document_header
from braidvote.io.box import BallotBox, checked_denominator
from braidvote.io.limits import check_candidates, check_size
from braidvote.io.names import clean_name
from braidvote.io.options import Options
from braidvote.io.source import Source, at_line
from braidvote.text import printable
from braidvote.voting.origin import Origin
from braidvote.voting.profile import Profile, from_indexed
from braidvote.voting.tally import Ballot

_NEWEST_VERSION = 2
# The parts of a profile's origin that are saved with it. They change no score, so older releases may ignore them.
_DESCRIPTION = {
    "title": (str, "text"),
    "seats": (int, "a number"),
    "voter_noun": (str, "text"),
    "literal_places": (bool, "true or false"),
    "best": (int, "a number"),
}


def read_document(source: Source, options: Options) -> BallotBox:
    check_size(source.stream.seek(0, 2), MAX_DOCUMENT_BYTES, "the JSON")
    box = BallotBox(options, "braidvote's JSON")
    try:
        document = json.loads("".join(source.pieces()), parse_int=to_rational, parse_float=to_rational)
        box.ready = _profile(document)
    except json.JSONDecodeError as error:
        raise at_line(error.lineno, f"this is not JSON ({error.msg})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    box.origin = _origin(document)
    if options.best and (box.origin.literal_places or box.origin.best):
        box.doubts.append(
            "in a saved tally, bonuses and half or double points look like any other result, and dropped results are"
            " gone; give `best=N` when you read the table itself"
        )
    return box


def _origin(document: dict[str, Any]) -> Origin:
    described: dict[str, Any] = {}
    for key, (kind, what) in _DESCRIPTION.items():
        if (value := document.get(key)) in (None, ""):
            continue
        if kind is int:
            value = to_integer(value, f'"{key}"', 1)
        if not isinstance(value, kind):
            raise InputError(f'expected {what} for "{key}", found {shorten(value)}')
        described[key] = clean_name(printable(value)) if key == "voter_noun" else value
    return Origin(**described)


def _profile(document: Any) -> Profile:
    check_header(document, "profile", _NEWEST_VERSION)
    names = distinct_labels([_label(name) for name in _listed(document.get("candidates"), '"candidates"')])
    check_candidates(len(names))
    if ("matrix" in document) == ("ballots" in document):
        raise InputError('expected either "ballots" or "matrix"')
    if "matrix" in document:
        rows = to_rows([_listed(row, "a row of the matrix") for row in _listed(document["matrix"], '"matrix"')])
        partial = document.get("partial", False) if document["version"] > 1 else False
        if not isinstance(partial, bool):
            raise InputError(f'expected true or false for "partial", found {shorten(partial)}')
        profile = Profile.from_position_matrix(rows, names, partial=partial)
    else:
        profile = from_indexed(_ballots(_listed(document["ballots"], '"ballots"'), names), names)
    return profile.with_conventions(
        tied_points=document.get("tied_points"), unranked_points=document.get("unranked_points")
    )


def _ballots(entries: list[Any], names: tuple[Label, ...]) -> list[tuple[Ballot, Rational]]:
    index = {name: position for position, name in enumerate(names)}
    ballots, denominator = [], 1
    for number, entry in enumerate(entries, 1):
        try:
            if not isinstance(entry, dict):
                raise InputError(f'expected an object with "count" and "ranking", found {shorten(entry)}')
            count = to_rational(entry.get("count"), 'a number for "count"')
            denominator = checked_denominator(denominator, count)
            ballots.append((_ballot(_listed(entry.get("ranking"), '"ranking"'), index), count))
        except InputError as error:
            raise InputError(f"ballot {number}: {error}") from None
    return ballots


def _ballot(ranking: list[Any], index: dict[Label, int]) -> Ballot:
    blocks = [[_label(name) for name in _listed(block, "a block of tied candidates")] for block in ranking]
    for name in distinct_labels([name for block in blocks for name in block]):
        if name not in index:
            raise InputError(f'{shorten(name)} is not among the "candidates"')
    return tuple(tuple(sorted(index[name] for name in block)) for block in blocks if block)


def _listed(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"expected a list for {what}, found {shorten(value)}")
    return value


def _label(value: Any) -> Label:
    if isinstance(value, list):
        return tuple(map(_label, value))
    if type(value) not in (str, int):
        raise InputError(f"expected a candidate's name, found {shorten(value)}")
    label: Label = value
    return label


def written_label(label: Label) -> Label:
    """A label as JSON can hold it: text, whole numbers and tuples of these stay, and the rest become text."""
    if isinstance(label, tuple):
        return tuple(map(written_label, label))
    return int(label) if isinstance(label, numbers.Integral) else str(label)


def document_text(profile: Profile) -> str:
    """The JSON of a profile, with a line for each ballot."""
    names = distinct_labels([written_label(label) for label in profile.candidates])
    # Version 1 wherever it will do, so that older releases read the file.
    version = 2 if profile.is_partial() or profile.unranked_points == "zero" else 1
    described = {key: value for key in _DESCRIPTION if (value := getattr(profile.origin, key)) != getattr(Origin, key)}
    head = document_header("profile", version) | described
    head |= {"candidates": names, "tied_points": profile.tied_points, "unranked_points": profile.unranked_points}
    if profile.is_partial():
        head["partial"] = True
    entries: list[Any]
    if places := profile._known_places:
        key, entries = "matrix", [list(map(to_json, row)) for row in places]
    else:
        key = "ballots"
        entries = [
            {"count": to_json(count), "ranking": [[names[c] for c in block] for block in ballot]}
            for ballot, count in profile._ballots.items()
        ]
    lines = "".join(f'  "{name}": {json.dumps(value)},\n' for name, value in head.items())
    body = ",\n".join(f"    {json.dumps(entry)}" for entry in entries)
    return f'{{\n{lines}  "{key}": [\n{body}\n  ]\n}}\n'
