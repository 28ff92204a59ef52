"""Geometric objects, for people and for other programs: `cone`, `region` and `graph`."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.options import RANKING_HELP, whole_number
from braidvote.cli.output import names, print_long_json, print_matrix, print_paragraph, print_result
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.errors import TooLargeError
from braidvote.polyhedra.cone import Cone
from braidvote.scores.questions import GRAPH_LIMIT
from braidvote.text import counted, listing


def register(commands: Commands) -> None:
    parser = add_command(commands, "cone", cone)
    parser.add_argument("--ranking", help="only the part in the closure of this ranking's face")
    _add_export(parser)
    add_cone_options(parser)

    parser = add_command(commands, "region", region)
    outcome = parser.add_mutually_exclusive_group(required=True)
    outcome.add_argument("--ranking", help=RANKING_HELP)
    outcome.add_argument("--winner", metavar="NAME", help="who is to win alone")
    parser.add_argument("--vertices", action="store_true", help="list them too; wide fields have very many")
    _add_export(parser)
    add_cone_options(parser)

    parser = add_command(commands, "graph", graph, csv=True)
    parser.add_argument("--with-ties", action="store_true", help="the covers in the poset of all achievable faces")
    parser.add_argument("--limit", type=whole_number(1), default=GRAPH_LIMIT, metavar="K", help="refuse more rankings")
    add_cone_options(parser)


@contextlib.contextmanager
def _pointing_to_smaller_questions() -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        cause = error if isinstance(error, TooLargeError) else "out of memory"
        raise TooLargeError(f"{cause}. For a wide field, use rankings with --first K or --among NAME") from None


@_pointing_to_smaller_questions()
def cone(options: argparse.Namespace) -> None:
    whole = load_cone(options)
    part = whole if options.ranking is None else whole.intersection(options.ranking)
    if options.cdd:
        return _export(options, part)
    # The facets come first, since a cone with too many is refused at once.
    constraints = {"inequalities": part.inequalities(), "equations": part.equations()}
    candidates, dimension = whole.profile.candidates, part.ambient_dimension() - len(part.equations())
    heading = f"A cone of dimension {dimension}, with coordinates for {listing(candidates)}."
    lists = {"rays": part.rays(), "lines": part.lines()} | constraints
    _print_lists(options, {"candidates": names(candidates), "dimension": dimension}, heading, lists)


@_pointing_to_smaller_questions()
def region(options: argparse.Namespace) -> None:
    whole = load_cone(options)
    found = whole.winner_region(options.winner) if options.ranking is None else whole.region(options.ranking)
    if options.cdd:
        return _export(options, found.cone())
    lists: dict[str, Sequence[Any]] = {"inequalities": found.inequalities(), "equations": found.equations()}
    if options.vertices:
        lists["vertices"] = found.vertices()
    inside = found.interior_point()
    heading = f"A polytope of dimension {found.dimension()}, of weights from 1 down to 0. Well inside it lies {inside}."
    document = {"dimension": found.dimension(), "interior_point": inside}
    _print_lists(
        options, document, heading if inside else "No rule gives that.", lists if inside or options.json else {}
    )


@_pointing_to_smaller_questions()
def graph(options: argparse.Namespace) -> None:
    whole = load_cone(options)
    found = (whole.face_poset if options.with_ties else whole.chamber_graph)(limit=options.limit)
    number = {face: k for k, face in enumerate(found)}
    document = {
        "nodes": [{"ranking": face, "weights": weights} for face, weights in found.nodes(data="weights")],
        "edges": [(number[a], number[b]) for a, b in found.edges],
    }
    table = [("ranking", "covered by" if options.with_ties else "neighbour"), *(map(str, edge) for edge in found.edges)]
    closing = f"{counted(len(found), 'ranking')} and {counted(len(found.edges), 'edge')}."
    print_result(options, document, [tuple(row) for row in table], closing=closing)


def _add_export(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--cdd", choices=("ine", "ext"), help="print inequalities or generators in cdd's format")


def _export(options: argparse.Namespace, exported: Cone) -> None:
    print(exported.to_ine() if options.cdd == "ine" else exported.to_ext(), end="")


def _print_lists(
    options: argparse.Namespace, document: dict[str, Any], heading: str, lists: Mapping[str, Sequence[Any]]
) -> None:
    if options.json:
        return print_long_json(document, lists)
    print_paragraph(heading)
    meaning = {"inequalities": " (rows a with a·x ≥ 0)", "equations": " (rows a with a·x = 0)"}
    for name, rows in lists.items():
        if rows:
            print(f"\n{name.capitalize()}{meaning.get(name, '')}")
            print_matrix(rows)
