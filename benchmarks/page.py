"""`report` against `winners` on the same ballots, start-up included: the ratio, peak memory, and the page's size.

python benchmarks/page.py [FILE ...]

The target is 20 times `winners` on 133 candidates, as in PrefLib's 00045-00000005.soi.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import cases
from measure import command

import braidvote as bv

RUNS = 3


def election(name: str, path: Path, folder: Path) -> None:
    out, page = folder / "out", folder / "page.html"
    winners = min(command(out, "winners", path) for _ in range(RUNS))
    print(f"\n{name}: {bv.read(path).n_candidates:,} candidates\n  {'winners':24}{winners.seconds:6.2f} s")
    for flags in ((), ("--weights", "borda")):
        cost = min(command(out, "report", path, "-o", page, *flags) for _ in range(RUNS))
        figures = f"{cost.seconds:6.2f} s{cost.seconds / winners.seconds:6.1f} times{cost.megabytes:6.0f} MB"
        print(f"  {' '.join(['report', *flags]):24}{figures}, a page of {page.stat().st_size / 1000:,.0f} kB")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in sys.argv[1:]:
            election(Path(file).name, Path(file), folder)
        if not sys.argv[1:]:
            bv.write(cases.season(133, 52, 1, 10), folder / "ballots.json")
            election("a seeded season", folder / "ballots.json", folder)


if __name__ == "__main__":
    main()
