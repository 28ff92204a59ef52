"""From a file to a profile."""

from __future__ import annotations

import re
from pathlib import Path

from braidvote.errors import FileError
from braidvote.files import PathLike
from braidvote.voting.profile import Profile


def read(path: PathLike, *, tied_points: str = "average", unranked_points: str = "average") -> Profile:
    """The ballots in a PrefLib file."""
    try:
        lines = Path(path).read_text(encoding="utf-8-sig").splitlines()
    except OSError as error:
        raise FileError(f"cannot read {path}: {error.strerror}") from error
    names = {m[1]: m[2].strip() for line in lines if (m := re.match(r"# ALTERNATIVE NAME (\d+):(.*)", line))}
    index = {key: position for position, key in enumerate(names)}
    ballots = []
    for line in lines:
        if line.strip() and not line.startswith("#"):
            count, order = line.split(":")
            blocks = (re.findall(r"\d+", block) for block in re.findall(r"\{[^}]*\}|\d+", order))
            ballots.append((tuple(tuple(sorted(index[c] for c in block)) for block in blocks if block), int(count)))
    profile = Profile._from_indexed(ballots, names.values())
    return profile.with_conventions(tied_points=tied_points, unranked_points=unranked_points)
