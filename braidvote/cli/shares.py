"""`braidvote shares`: the fraction of rules that gives each winner, ranking, pair or place."""

from __future__ import annotations

import argparse
from collections.abc import Iterable, Sequence
from typing import Any

from braidvote.cli.commands import Commands, add_command
from braidvote.cli.notes import hold
from braidvote.cli.options import add_among_option, add_seed_option, whole_number
from braidvote.cli.output import by_name, print_result
from braidvote.cli.running import add_cone_options, load_cone
from braidvote.errors import InputError
from braidvote.exact import Rational
from braidvote.outcomes.cone import OutcomeCone
from braidvote.scores.results import Estimate
from braidvote.scores.shares.outcomes import SAMPLES, Share, share_value
from braidvote.views.words import family_hint, percent

_MEANING = "These are volumes among rules, not chances about voters."
_MOST_COLUMNS = 12

Table = list[Sequence[object]]


def register(commands: Commands) -> None:
    parser = add_command(commands, "shares", shares, csv=True)
    subject = parser.add_mutually_exclusive_group()
    subject.add_argument("--rankings", action="store_true", help="the share of each ranking too")
    subject.add_argument("--pairs", action="store_true", help="for each pair, the share with one above the other")
    subject.add_argument("--places", action="store_true", help="each candidate's share of each place")
    parser.add_argument(
        "--first", type=whole_number(1), metavar="K", help="with --rankings or --places: only the first K places"
    )
    add_among_option(parser, "with --rankings, --pairs or --places: only the candidates so named")
    method = parser.add_mutually_exclusive_group()
    method.add_argument("--exact", action="store_true", help="be exact, however long it takes")
    method.add_argument("--samples", type=whole_number(1, 10**8), metavar="K", help="estimate from K random rules")
    add_seed_option(parser)
    add_cone_options(parser)


def shares(options: argparse.Namespace) -> None:
    if options.first and not (options.rankings or options.places):
        raise InputError("--first goes with --rankings or --places")
    if options.among and not (options.rankings or options.pairs or options.places):
        raise InputError("--among goes with --rankings, --pairs or --places")
    if options.pairs and options.samples:
        raise InputError("the shares of pairs are always exact, so --samples does not apply")
    cone = load_cone(options)
    if hint := family_hint(cone.profile, cone.family):
        hold(hint)
    (_pairs if options.pairs else _places if options.places else _winners)(options, cone)


def _winners(options: argparse.Namespace, cone: OutcomeCone) -> None:
    part = {"first": options.first, "among": options.among}
    by_ranking = cone.ranking_shares(**part, **_method(options)) if options.rankings else {}
    by_winner = {} if options.rankings and not options.json else cone.winner_shares(**_method(options))
    document, remarks = _sampling(options, [*by_winner.values(), *by_ranking.values()])
    document = {"winners": by_name({c: share_value(share) for c, share in by_winner.items()})} | document
    if intervals := {c: share.interval for c, share in by_winner.items() if isinstance(share, Estimate)}:
        document["intervals"] = by_name(intervals)
    if options.rankings:
        document["rankings"] = [
            {"ranking": face, "share": share_value(share), "interval": getattr(share, "interval", None)}
            for face, share in by_ranking.items()
        ]
    elif any(by_winner[group[0]] for group in cone.inseparable()):
        remarks.append("Inseparable candidates win together, so their share is listed for each of them.")
    listed = by_ranking.items() or sorted(by_winner.items(), key=lambda item: -share_value(item[1]))
    table: Table = [("ranking" if options.rankings else "winner", "share of rules", "exactly")]
    table += [(str(key), *_cells(share, options)) for key, share in listed if share != 0]
    print_result(options, document, table, "<><", " ".join(remarks))


def _pairs(options: argparse.Namespace, cone: OutcomeCone) -> None:
    found = cone.pair_shares(among=options.among)
    if len(found) < 2 <= cone.profile.n_candidates:
        raise InputError("a pair takes two candidates: repeat --among")
    table: Table = [("candidate", "above", "share of rules", "exactly")]
    closing = _MEANING
    if not options.json:
        listed = [(a, b, share) for a, row in found.items() for b, share in row.items()]
        if not (options.csv or options.among):
            listed = [(a, b, share) for a, b, share in listed if 0 < share < 1]
            closing = f"Pairs whose order no rule reverses are left out: see braidvote beats. {closing}"
        table += [(str(a), str(b), *_cells(share, options)) for a, b, share in listed]
    document = {"pairs": by_name({a: by_name(row) for a, row in found.items()}), "exact": True}
    print_result(options, document, table, "<<><", closing)


def _places(options: argparse.Namespace, cone: OutcomeCone) -> None:
    found = cone.place_shares(among=options.among, first=options.first, **_method(options))
    document, remarks = _sampling(options, (share for row in found.values() for share in row))
    document["places"] = by_name({c: list(map(share_value, row)) for c, row in found.items()})
    if not document["exact"]:
        document["intervals"] = by_name({c: list(map(_interval, row)) for c, row in found.items()})
    if any(any(found.get(c, ())) for group in cone.inseparable() for c in group):
        remarks.append("Inseparable candidates all take the first of the places that they share.")

    reaching = [c for c, row in found.items() if any(row)]
    reaching.sort(key=lambda c: -sum(float(share_value(s)) * (len(found[c]) - k) for k, s in enumerate(found[c])))
    width = len(next(iter(found.values())))
    if not reaching:
        remarks.insert(0, "No rule puts any of these candidates in those places.")
    table: Table
    if options.json:
        table = []
    elif document["exact"] and width <= _MOST_COLUMNS and not options.csv:
        table = [("candidate", *range(1, width + 1))]
        table += [(str(c), *(percent(share) if share else "-" for share in found[c])) for c in reaching]
    else:
        table = [("candidate", "place", "share of rules", "exactly")]
        entries = ((c, k, share) for c in reaching for k, share in enumerate(found[c], 1) if share_value(share))
        table += [(str(c), k, *_cells(share, options)) for c, k, share in entries]
        remarks += [] if document["exact"] else ["Places that no sample hit are left out."]
    print_result(options, document, table, "<>><" if table and table[0][-1] == "exactly" else "<>", " ".join(remarks))


def _method(options: argparse.Namespace) -> dict[str, Any]:
    exact = options.exact or (False if options.samples else None)
    return {"exact": exact, "samples": options.samples or SAMPLES, "seed": options.seed}


def _sampling(options: argparse.Namespace, found: Iterable[Share]) -> tuple[dict[str, Any], list[str]]:
    """Whether the shares are exact, as keys for JSON and as remarks."""
    if not any(isinstance(share, Estimate) for share in found):
        return {"exact": True}, [_MEANING]
    samples = options.samples or SAMPLES
    remark = f"Estimates are from {samples:,} random rules, with 95% intervals."
    return {"exact": False, "samples": samples, "seed": options.seed}, [_MEANING, remark]


def _interval(share: Share) -> tuple[Rational, Rational] | None:
    return share.interval if isinstance(share, Estimate) else (share, share)


def _cells(share: Share, options: argparse.Namespace) -> tuple[str, object]:
    if isinstance(share, Estimate):
        return percent(share), "(an estimate)"
    return percent(share), share if options.csv or share.denominator < 10**18 else "(long: see --json)"
