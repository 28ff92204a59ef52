"""The flags of every command that reads ballots."""

from __future__ import annotations

import argparse

from braidvote.cli.output import note
from braidvote.io import read
from braidvote.voting.profile import Profile
from braidvote.voting.tally import TIED_POINTS, UNRANKED_POINTS


def add_ballot_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the ballots, or - for standard input")
    parser.add_argument("--tied-points", choices=TIED_POINTS, default="average")
    parser.add_argument("--unranked-points", choices=UNRANKED_POINTS, default="average")


def load_profile(options: argparse.Namespace) -> Profile:
    profile = read(options.file, tied_points=options.tied_points, unranked_points=options.unranked_points)
    note(f"Read {options.file} as PrefLib.")
    return profile
