"""Reading and writing ballots."""

from braidvote.io.reader import read
from braidvote.io.writer import write

__all__ = ["read", "write"]
