"""`braidvote line`: every outcome along a path of rules."""

from __future__ import annotations

import argparse

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import add_among_option
from braidvote.cli.output import print_result
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.views.words import describe_rule


def register(commands: Commands) -> None:
    parser = add_command(commands, "line", line, csv=True)
    parser.add_argument("--from", dest="first", metavar="W", help="default: plurality")
    parser.add_argument("--to", dest="second", metavar="W", help="default: veto")
    add_among_option(parser, "only the order of the candidates so named")
    add_cone_options(parser)


def line(options: argparse.Namespace) -> None:
    cone = load_cone(options)
    stretches = cone.procedure_line(options.first, options.second, among=options.among)
    listed = [{"start": s.start, "end": s.end, "ranking": s.outcome, "weights": s.weights} for s in stretches]
    table = [("t", "ranking")]
    table += [(f"{s.start}" if s.start == s.end else f"{s.start} to {s.end}", str(s.outcome)) for s in stretches]
    first, last = (describe_rule(stretches[end].weights, cone.profile) for end in (0, -1))
    ends = f"t = 0 is {first}, and t = 1 is {last}."
    print_result(options, {"stretches": listed}, table, closing=ends)
