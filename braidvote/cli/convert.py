"""`braidvote convert`."""

from __future__ import annotations

import argparse

from braidvote.cli.commands import Commands, add_parser
from braidvote.cli.notes import note
from braidvote.cli.reading import add_ballot_options, load_profile
from braidvote.io.writer import WRITTEN_FORMATS, write


def register(commands: Commands) -> None:
    parser = add_parser(commands, "convert")
    parser.set_defaults(run=convert)
    parser.add_argument("-o", "--output", default="-", metavar="OUT", help="the file to write (default: print it)")
    parser.add_argument("--to", choices=WRITTEN_FORMATS, help="the format (default: by OUT's ending, else preflib)")
    add_ballot_options(parser)


def convert(options: argparse.Namespace) -> None:
    write(load_profile(options), options.output, options.to)
    if options.output != "-":
        note(f"Wrote {options.output}.")
