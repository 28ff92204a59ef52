"""From a profile to a file."""

from __future__ import annotations

from braidvote.files import PathLike, write_atomically
from braidvote.voting.profile import Profile


def write(profile: Profile, path: PathLike, format: str | None = None) -> None:
    """Save a profile as a PrefLib file."""
    lines = [f"# NUMBER ALTERNATIVES: {profile.n_candidates}", f"# NUMBER VOTERS: {profile.n_voters}"]
    lines += [f"# ALTERNATIVE NAME {number}: {name}" for number, name in enumerate(profile.candidates, 1)]
    for ballot, count in profile._ballots.items():
        blocks = [",".join(str(c + 1) for c in block) for block in ballot]
        lines.append(f"{count}: " + ",".join(f"{{{block}}}" if "," in block else block for block in blocks))
    write_atomically(path, "\n".join(lines) + "\n")
