"""`braidvote convert`."""

from __future__ import annotations

import argparse

from braidvote.cli.commands import Commands, add_parser
from braidvote.cli.notes import note
from braidvote.cli.reading import add_ballot_options, load_profile
from braidvote.files import check_output, is_same_file
from braidvote.io.writer import WRITTEN_FORMATS, check_rewrite, write


def register(commands: Commands) -> None:
    parser = add_parser(commands, "convert")
    parser.set_defaults(run=convert)
    parser.add_argument("-o", "--output", default="-", metavar="OUT", help="the file to write (default: print it)")
    parser.add_argument("--to", choices=WRITTEN_FORMATS, help="the format (default: by OUT's ending, else preflib)")
    add_ballot_options(parser)


def convert(options: argparse.Namespace) -> None:
    if options.output == "-":
        write(load_profile(options), "-", options.to)
        return
    check_output(options.output)
    profile = load_profile(options)
    if is_same_file(options.output, options.file):
        check_rewrite(profile, options.output, options.to)
    write(profile, options.output, options.to)
    note(f"Wrote {options.output}.")
