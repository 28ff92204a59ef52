"""Writing files so that a failure loses nothing, and reading our own JSON documents."""

from __future__ import annotations

import json
import os
import shutil
from pathlib import Path
from typing import Any

from braidvote.errors import FileError, InputError
from braidvote.exact import shorten

PathLike = str | os.PathLike[str]

MAX_DOCUMENT_BYTES = 256 * 2**20
MAX_DOCUMENT_DIGITS = 100_000


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file at `path` in one step, so that it is always either the old file or the new one."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # A pipe or a device cannot be replaced, and holds nothing to lose.
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".braidvote-{os.urandom(6).hex()}.part")
        try:
            with open(draft, "xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from error


def read_json(path: PathLike) -> Any:
    """The content of a JSON file."""
    name = os.fspath(path)
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_DOCUMENT_BYTES + 1)
    except OSError as error:
        raise FileError(f"cannot read {name}: {error.strerror or error}") from error
    if len(data) > MAX_DOCUMENT_BYTES:
        raise InputError(f"{name} is over the limit of {MAX_DOCUMENT_BYTES >> 20} MB")
    try:
        return json.loads(data, parse_int=_bounded_int)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not JSON: {error}") from None


def _bounded_int(digits: str) -> int:
    if len(digits) > MAX_DOCUMENT_DIGITS:
        raise ValueError(f"it has a number of over {MAX_DOCUMENT_DIGITS:,} digits")
    return int(digits)


def document_header(kind: str, version: int) -> dict[str, Any]:
    """The two keys with which each of our JSON formats begins."""
    return {"format": f"braidvote-{kind}", "version": version}


def check_header(document: Any, kind: str, newest: int) -> int:
    """The version of one of our documents, refusing another kind of document or a version that is too new."""
    if not isinstance(document, dict) or document.get("format") != f"braidvote-{kind}":
        raise InputError(f'this is no braidvote {kind}: it lacks "format": "braidvote-{kind}"')
    version = document.get("version")
    if type(version) is not int or not 1 <= version <= newest:
        raise InputError(f"the {kind} has version {shorten(version)}, and this braidvote reads up to {newest}")
    return version
