"""What listing costs beside counting, and a family with a constraint beside all rules. Start-up is included.

python benchmarks/listing.py FILE [WIDE_FILE]

FILE should have a million rankings or so, and WIDE_FILE hundreds of candidates. Each figure is the best of a few turns.
"""

from __future__ import annotations

import functools
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

from measure import Cost, command, peak_megabytes

import braidvote as bv

TURNS = 3


def whole(*words: object) -> Callable[[], Cost]:
    return functools.partial(command, Path(os.devnull), *words)


def chambers(file: str) -> Cost:
    """In this process, so that only the reading of the file is added."""
    start = time.perf_counter()
    for _ in bv.read(file).outcome_cone().chambers():
        pass
    return Cost(time.perf_counter() - start, peak_megabytes())


def compare(work: dict[str, Callable[[], Cost]]) -> None:
    """Each piece of work against the first. They take turns, so that a busy spell of the machine slows them alike."""
    turns = [[run() for run in work.values()] for _ in range(TURNS)]
    best = [min(costs) for costs in zip(*turns)]
    for name, cost in zip(work, best):
        print(f"{name:28}{cost.seconds:6.2f} s{cost.seconds / best[0].seconds:6.1f} times{cost.megabytes:6.0f} MB")


def main(file: str, wide_file: str | None = None) -> None:
    work = {"count --jobs 1": whole("count", file, "--jobs", 1)}
    for form in ("--json", "--csv"):
        work |= {f"rankings {form} --jobs {jobs}": whole("rankings", file, form, "--jobs", jobs) for jobs in (1, 2)}
    compare(work | {"cone.chambers()": functools.partial(chambers, file)})
    if wide_file:
        print()
        winners = ("winners", wide_file)
        compare({"winners": whole(*winners), 'winners --where "w2<=1/2"': whole(*winners, "--where", "w2<=1/2")})


if __name__ == "__main__":
    main(*sys.argv[1:])
