"""`braidvote report`."""

from __future__ import annotations

import argparse
import os
import sys

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.notes import note
from braidvote.cli.options import RULE_HELP, seconds
from braidvote.cli.output import print_json, print_paragraph
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.errors import InputError
from braidvote.files import check_output, write_atomically


def register(commands: Commands) -> None:
    parser = add_command(commands, "report", report)
    parser.add_argument("-o", "--output", required=True, metavar="PAGE", help="the HTML file to write; - prints it")
    parser.add_argument("--weights", metavar="W", help=f"the rule that was used: {RULE_HELP}")
    parser.add_argument(
        "--seconds", type=seconds, default=10, metavar="S", help="time for the counts and the places (default: 10)"
    )
    add_cone_options(parser)


def report(options: argparse.Namespace) -> None:
    from braidvote.views.page.build import build_page

    _check_output(options)
    title = "Ballots" if options.file == "-" else os.path.basename(options.file)
    page = build_page(load_cone(options), title, options.seconds, note, options.weights)
    if options.output == "-":
        sys.stdout.write(page.html.encode("ascii", "xmlcharrefreplace").decode())
        return
    write_atomically(options.output, page.html)
    if options.json:
        print_json({"file": options.output, "finding": page.finding} | ({"result": page.result} if page.result else {}))
    else:
        print_paragraph(f"{page.result} {page.finding}".strip())
        note(f"Wrote {options.output}.")


def _check_output(options: argparse.Namespace) -> None:
    """Refuse before the work what could only fail after it, or would lose the ballots."""
    path = options.output
    if path == "-":
        if options.json:
            raise InputError("-o - prints the page, so it cannot go with --json")
    else:
        check_output(path, source=options.file)
