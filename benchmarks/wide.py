"""Whole commands on fields of hundreds, start-up included: time, peak memory, and what came of it.

python benchmarks/wide.py [FILE ...]
"""

from __future__ import annotations

import json
import random
import sys
import tempfile
import time
from pathlib import Path

import cases
from measure import command

import braidvote as bv

SEEDED = {
    "few voters, 120": lambda: cases.season(120, 40, 1, 10),
    "few voters, 500": lambda: cases.season(500, 20, 1, 25),
    "short ballots, 423": lambda: cases.short_ballots(423, 30, 1),
}
MOST_FOR_PLACES = 500
MOST_FOR_THE_CONE = 300
MOST_TO_ESTIMATE = 140
SEEDS = 5


def election(name: str, path: Path, out: Path) -> None:
    def run(*words: object) -> dict:
        cost = command(out, words[0], path, "--json", *words[1:])
        print(f"  {' '.join(map(str, words[:3])):28}{cost.seconds:6.1f} s{cost.megabytes:6.0f} MB", end="  ")
        return json.loads(out.read_text())

    cone = bv.read(path).outcome_cone()
    n = cone.profile.n_candidates
    print(f"\n{name}: {n:,} candidates")
    cone.sole_winners()  # As in `analyze`, the table of scores is there before the count.
    start = time.perf_counter()
    cone.count_within(5, forecast=True)
    print(f"  {'a count with a forecast':28}{time.perf_counter() - start:6.2f} s")
    print(f"{len(run('winners')['sole'])} can win alone")
    podiums = run("analyze")["podiums"]
    print(f"{podiums:,} podiums" if podiums else "too many podiums")
    if podiums and podiums < 10:  # Otherwise the first tens are millions, and the time is theirs.
        print(f"{run('count', '--first', 10)['generic']:,} first tens")
    print(f"{len(run('beats')['pairs']):,} pairs")
    if n <= MOST_FOR_PLACES:
        print("exact" if run("places")["exact"] else "bounds only")
    cost = command(out, "report", path, "-o", out.with_suffix(".html"))
    print(f"  {'report':28}{cost.seconds:6.1f} s{cost.megabytes:6.0f} MB")
    if n <= MOST_FOR_THE_CONE:
        print(f"dimension {run('cone')['dimension']}")
    for seed in range(SEEDS if n <= MOST_TO_ESTIMATE else 0):
        found = run("count", "--estimate", f"--seed={seed}")
        print("{:.3g} ({:.3g} to {:.3g})".format(found["generic_estimate"], *found["interval"]))


def charts(n: int, voters: int, length: int) -> bv.Profile:
    """Ballots that name a few of very many candidates, as the charts of several countries do."""
    source = random.Random(1)

    def ballot() -> list[int]:
        ranked = sorted(range(n), key=lambda c: (c + 20) ** 0.5 / source.lognormvariate(0, 1.5))
        return ranked[: length - source.randrange(3)]

    return bv.Profile([(ballot(), 1) for _ in range(voters)], range(n))


def thousands(path: Path, out: Path) -> None:
    bv.write(charts(3000, 54, 200), path)
    print("\nballots of 200: 3,000 candidates")
    for words in (["winners"], ["analyze"], ["places", "--seconds", "10"]):
        cost = command(out, words[0], path, *words[1:])
        print(f"  {' '.join(words):28}{cost.seconds:6.1f} s{cost.megabytes:6.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        out, ballots = Path(folder, "out"), Path(folder, "ballots.json")
        for file in sys.argv[1:]:
            election(Path(file).name, Path(file), out)
        for name, make in SEEDED.items():
            bv.write(make(), ballots)
            election(name, ballots, out)
        thousands(ballots, out)


if __name__ == "__main__":
    main()
