"""`braidvote count` and `braidvote rankings`."""

from __future__ import annotations

import argparse
import itertools
import json
import sys
from collections.abc import Callable, Iterator
from typing import Any

from braidvote.braid.notation import format_label
from braidvote.cli.commands import Commands, add_command
from braidvote.cli.notes import note
from braidvote.cli.options import add_among_option, add_seed_option, whole_number
from braidvote.cli.output import names, print_json, print_paragraph, print_table
from braidvote.cli.running import add_cone_options, add_run_options, load_cone, progress_bar, run_options
from braidvote.io.results import print_csv
from braidvote.outcomes.bounds import family_bound
from braidvote.outcomes.cone import OutcomeCone
from braidvote.search.forms import Vector
from braidvote.search.selection import EVERYTHING, Selection
from braidvote.text import counted, number
from braidvote.views.words import describe_bound

Cells = Iterator[tuple[list[Vector], Vector]]


def register(commands: Commands) -> None:
    parser = add_command(commands, "count", count)
    parser.add_argument("--with-ties", action="store_true", help="count the rankings with ties too")
    parser.add_argument("--estimate", action="store_true", help="only estimate the count, from random samples")
    add_seed_option(parser)
    add_run_options(parser, cluster=True, checkpoint=True)
    _add_part_options(parser)
    add_cone_options(parser)

    parser = add_command(commands, "rankings", rankings, csv=True)
    parser.add_argument("--with-ties", action="store_true", help="list the rankings with ties too")
    parser.add_argument("--limit", type=whole_number(0, sys.maxsize), metavar="K", help="stop after K")
    add_run_options(parser)
    _add_part_options(parser)
    add_cone_options(parser)


def _add_part_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("which part of each ranking (default: all of it; the flags combine)")
    group.add_argument("--first", type=whole_number(1), metavar="K", help="only the first K places")
    group.add_argument("--any-order", action="store_true", help="with --first: only who holds those places")
    add_among_option(group, "only the order of the candidates so named")
    group.add_argument("--given", metavar="RANKING", help="only the outcomes that order some candidates so")


def _part(options: argparse.Namespace) -> dict[str, Any]:
    return {"first": options.first, "any_order": options.any_order, "among": options.among, "given": options.given}


def _note_why_none(cone: OutcomeCone, options: argparse.Namespace) -> None:
    if not cone.meets(options.given):
        note("no rule gives the ranking in --given: braidvote explain proves it")
    elif not options.with_ties:
        note("only rules on a boundary give the tie in --given: add --with-ties for their outcomes")


def count(options: argparse.Namespace) -> None:
    cone, part = load_cone(options), _part(options)
    selection = cone._model.selection(**part)
    result: dict[str, Any] = {"candidates": names(cone.profile.candidates)}
    if options.estimate:
        _print_estimate(cone, options, result, _noun(selection))
        return
    with run_options(options, "rankings") as run:
        if options.with_ties:
            result["faces"] = cone.n_faces(**part, **run)
        else:
            cone.n_generic_faces(**part, **run)
    if options.with_ties and not selection.any_order:
        result["f_vector"] = cone.f_vector(**part)
    result |= {"chambers": cone.n_chambers(**part), "generic": cone.n_generic_faces(**part)}
    if not result["generic"]:
        _note_why_none(cone, options)
    if options.json:
        print_json(result)
    else:
        _print_counts(cone, selection, result)


def _print_estimate(cone: OutcomeCone, options: argparse.Namespace, document: dict[str, Any], noun: str) -> None:
    if options.checkpoint or options.scheduler:
        note("warning: an estimate uses neither --checkpoint nor --scheduler")
    estimate = cone.estimate_count(with_ties=options.with_ties, seed=options.seed, jobs=options.jobs, **_part(options))
    if options.json:
        key = "faces_estimate" if options.with_ties else "generic_estimate"
        print_json(document | {key: estimate.value, "interval": estimate.interval})
    else:
        ties = " with or without ties" if options.with_ties else ""
        print_paragraph(f"Estimate from random samples, with a 95% interval: {estimate} {noun}{ties}.")


def _noun(selection: Selection, count: int = 0) -> str:
    s = "" if count == 1 else "s"
    if selection.first:
        places = "the first place" if selection.first == 1 else f"the first {selection.first} places"
        return f"set{s} that can hold {places}" if selection.any_order else f"way{s} to fill {places}"
    return f"order{s} of these {len(selection.among)}" if selection.among else f"ranking{s}"


def _print_counts(cone: OutcomeCone, selection: Selection, counts: dict[str, Any]) -> None:
    lines = {key: _noun(selection, counts[key]) for key in ("chambers", "generic", "faces") if key in counts}
    if selection == EVERYTHING:
        bound = family_bound(cone.family, cone.profile.n_candidates, cone.profile.n_places)
        lines["chambers"] = f"strict {lines['chambers']} (the bound is {describe_bound(bound)})"
    else:
        lines["chambers"] += " without a tie"
    lines["generic"] += " in which only inseparable candidates tie"
    if counts["generic"] == counts["chambers"]:
        del lines["generic"]
    if "faces" in lines:
        lines["faces"] += " with or without ties"
    print_table(([number(counts[key]), line] for key, line in lines.items()), "><")


def rankings(options: argparse.Namespace) -> None:
    """Lines are built from row numbers: a Face for each would take longer than finding it."""
    cone = load_cone(options)
    model, labels = cone._model, cone.profile.candidates
    every = model.cells(options.with_ties, options.jobs, model.selection(**_part(options)))
    first = list(itertools.islice(every, 1))
    if not first:
        _note_why_none(cone, options)
    every = itertools.chain(first, every)
    cells = _with_progress(itertools.islice(every, options.limit))
    heading = "leaders" if options.any_order else "ranking"
    if options.json:
        ranking = _joiner([json.dumps(str(label)) for label in labels], ", ", "], [")
        opening, closing = ("[", "]") if options.any_order else ("[[", "]]")
        _print_lines(f'{{"{heading}": {opening}{ranking(b)}{closing}, "weights": {list(w)}}}\n' for b, w in cells)
    else:
        ranking = _joiner(list(map(format_label, labels)), ", " if options.any_order else " = ", " > ")
        if options.csv:
            header = [heading, *(f"w{place + 1}" for place in range(cone.profile.n_places))]
            print_csv(itertools.chain([header], ([ranking(b), *w] for b, w in cells)))
        else:
            _print_lines(f"{ranking(b)}   with {','.join(map(str, w))}\n" for b, w in cells)
    if next(every, None):
        sys.stdout.flush()
        note(f"stopped after {counted(options.limit, 'ranking')}: there are more")


def _print_lines(lines: Iterator[str]) -> None:
    """In batches, since stdout may be unbuffered. The first are small, so that something shows at once."""
    size = 1
    while batch := "".join(itertools.islice(lines, size)):
        sys.stdout.write(batch)
        size = min(size + 1, 200)


def _joiner(texts: list[str], tied: str, above: str) -> Callable[[list[Vector]], str]:
    def join(blocks: list[Vector]) -> str:
        if len(blocks) == len(texts):
            return above.join([texts[c] for (c,) in blocks])
        return above.join([texts[b[0]] if len(b) == 1 else tied.join([texts[c] for c in sorted(b)]) for b in blocks])

    return join


def _with_progress(cells: Cells) -> Cells:
    with progress_bar("rankings") as show:
        for done, cell in enumerate(cells, 1):
            yield cell
            if show and not done % 20_000 and not sys.stdout.isatty():
                show(done, None)
