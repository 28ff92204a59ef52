"""Reading and writing ballots, and exchanging them with other libraries."""

from braidvote.io.frames import from_table
from braidvote.io.libraries import (
    from_pref_voting,
    from_preflibtools,
    from_votekit,
    to_pref_voting,
    to_preflibtools,
    to_votekit,
)
from braidvote.io.reader import read
from braidvote.io.writer import write

__all__ = [
    "from_pref_voting",
    "from_preflibtools",
    "from_table",
    "from_votekit",
    "read",
    "to_pref_voting",
    "to_preflibtools",
    "to_votekit",
    "write",
]
