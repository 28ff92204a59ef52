"""`braidvote line`: every outcome along a path of rules."""

from __future__ import annotations

import argparse

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import add_among_option
from braidvote.cli.output import print_json, print_result
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.errors import InputError
from braidvote.views.words import describe_rule


def register(commands: Commands) -> None:
    parser = add_command(commands, "line", line, csv=True)
    parser.add_argument("--from", dest="first", metavar="W", help="default: plurality")
    parser.add_argument("--to", dest="second", metavar="W", help="default: veto")
    parser.add_argument(
        "--geometric", action="store_true", help="follow the gaps 1, p, p², … from plurality through Borda to veto"
    )
    add_among_option(parser, "only the order of the candidates so named")
    add_cone_options(parser)


def line(options: argparse.Namespace) -> None:
    if options.geometric:
        return _geometric(options)
    cone = load_cone(options)
    stretches = cone.procedure_line(options.first, options.second, among=options.among)
    listed = [{"start": s.start, "end": s.end, "ranking": s.outcome, "weights": s.weights} for s in stretches]
    table = [("t", "ranking")]
    table += [(f"{s.start}" if s.start == s.end else f"{s.start} to {s.end}", str(s.outcome)) for s in stretches]
    first, last = (describe_rule(stretches[end].weights, cone.profile) for end in (0, -1))
    ends = f"t = 0 is {first}, and t = 1 is {last}."
    print_result(options, {"stretches": listed}, table, closing=ends)


def _geometric(options: argparse.Namespace) -> None:
    from braidvote.theory.geometric.line import geometric_line
    from braidvote.theory.geometric.roots import Root, as_texts

    if options.first is not None or options.second is not None:
        raise InputError("--geometric follows a curve of its own, so it takes neither --from nor --to")
    cone = load_cone(options)
    found = geometric_line(cone.profile, among=options.among, family=cone.family)
    if options.json:
        return print_json(found.to_json())
    points = [0, *(tie.p for tie in found.ties)]
    texts, ties = dict(zip(points, as_texts(points))), list(reversed(found.ties))
    table = [("p", "ranking")]
    for start, end, outcome, _ in found.stretches:
        table.append((f"{texts[start]} to {texts[end]}" if end in texts else f"over {texts[start]}", str(outcome)))
        while ties and ties[-1].p <= end:
            p, tied = ties.pop()
            table.append((texts[p] if p == end else f"but at {texts[p]}", str(tied)))
    first, middle, last = (describe_rule(found.weights(p), cone.profile) for p in (0, 1, found.stretches[-1].end))
    closing = (
        f"The gaps between the points of neighbouring places are 1, p, p², …. At p = 1 that is {middle}. It tends to "
        f"{first} as p falls to 0, and to {last} as p grows."
    )
    if any(isinstance(point, Root) for point in points):
        closing += " The decimals stand for irrational numbers, which --json gives exactly."
    print_result(options, None, table, closing=closing)
